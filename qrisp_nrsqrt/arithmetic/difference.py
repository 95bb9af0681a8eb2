"""The exact difference of two numbers of any formats, written onto a clean register.

For the bits ``a`` and ``b`` of one column::

    borrow out     = b XOR (NOT (a XOR b) AND (borrow in XOR b))
    difference bit = a XOR b XOR borrow in

The borrow into each column is computed on that column's own result qubit, and both numbers are then
XORed in. So the borrows need no ancillas and no uncomputation. A column takes one AND, and the
inverse routine computes none.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.operands import Number, xor_bit, xor_bits
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, length, when, x
from qrisp_nrsqrt.primitives.sizes import Condition, Size, at_least, at_most


def _first_quantum_column(a: FormatOrConstant, b: FormatOrConstant) -> Size:
    """Return the lowest position of ``a - b`` whose borrow out depends on a qubit."""
    return at_least(a.exponent, b.exponent) if isinstance(b, Constant) else b.exponent


def subtract(a: Number, b: Number, lowest: Size, result: Register, ancilla: Qubit) -> None:
    """Write the bits of ``a - b`` from the position ``lowest`` up onto the clean ``result``.

    Each column whose borrow out depends on a qubit takes 1 AND. The borrow into the position
    ``lowest`` must not depend on any qubit. The two numbers may share qubits, because their bits
    are only XORed into other qubits. The ``ancilla`` is clean before and after.
    """
    top = length(result) - 1
    formats = (each if isinstance(each, Constant) else each.form for each in (a, b))
    start = at_most(at_least(_first_quantum_column(*formats) - lowest, 0), top)
    if isinstance(b, Constant) and b:
        # Up to the column ``start`` the borrows are known. A column's borrow in is 1 exactly if the
        # column lies above the constant's lowest set bit.
        for i in jrange(start + 1):
            for _ in when(lowest + i > b.exponent):
                x(result[i])
    for i in jrange(start, top):
        position, borrow_in, borrow_out = lowest + i, result[i], result[i + 1]
        # The borrow out is b's bit, unless that equals a's and differs from the borrow in.
        xor_bit(b, position, ancilla, borrow_in)
        xor_bit(a, position, ancilla)
        x(ancilla)
        compute_and(ancilla, borrow_in, borrow_out)
        x(ancilla)
        xor_bit(a, position, ancilla)
        xor_bit(b, position, ancilla, borrow_in, borrow_out)
    xor_bits(a, lowest, result)
    xor_bits(b, lowest, result)


def compare_with_constant(
    a: Number,
    b: Number,
    lowest: Size,
    result: Register,
    ancilla: Qubit,
    depends_on_qubits: Condition,
) -> None:
    """Write ``a - b`` as ``subtract`` does, where one of the two numbers is a constant.

    If the constant lies at or beyond an end of the variable's range, the sign of the difference is
    the same for every input, and ``depends_on_qubits`` is false. Then ``result`` has only one
    qubit, which receives that sign. The sign is 1 if ``a`` is a negative constant, or if ``b`` is a
    constant that is not negative.
    """
    for _ in when(depends_on_qubits):
        subtract(a, b, lowest, result, ancilla)
    if a.signed if isinstance(a, Constant) else isinstance(b, Constant) and not b.signed:
        for _ in when(depends_on_qubits ^ True):
            x(result[0])
