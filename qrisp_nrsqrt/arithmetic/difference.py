"""The exact difference of two numbers of any formats, onto a clean register.

The borrow into each column stands on that column's own qubit, and both numbers are then XORed in.
That is one AND a column, and the inverse computes none.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.operands import Number, xor_bit, xor_bits
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, length, when, x
from qrisp_nrsqrt.primitives.sizes import Condition, Size, at_least, at_most


def _first_quantum_column(a: FormatOrConstant, b: FormatOrConstant) -> Size:
    """The lowest position of ``a - b`` whose borrow out depends on a qubit."""
    return at_least(a.exponent, b.exponent) if isinstance(b, Constant) else b.exponent


def subtract(a: Number, b: Number, lowest: Size, result: Register, ancilla: Qubit) -> None:
    """Write the bits of ``a - b`` from the position ``lowest`` up: 1 AND for each open column.

    Below ``lowest``, the borrow depends on no qubit. The numbers may share qubits, as each is
    only ever copied. The clean ``spare`` ends clean.
    """
    top = length(result) - 1
    formats = (each if isinstance(each, Constant) else each.form for each in (a, b))
    start = at_most(at_least(_first_quantum_column(*formats) - lowest, 0), top)
    if isinstance(b, Constant) and b:
        # Below its open columns, a constant borrows from its lowest bit on.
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
    """``subtract``, or unless it ``is_open``, the one sign that the constant's own sign gives."""
    for _ in when(depends_on_qubits):
        subtract(a, b, lowest, result, ancilla)
    if a.signed if isinstance(a, Constant) else isinstance(b, Constant) and not b.signed:
        for _ in when(depends_on_qubits ^ True):
            x(result[0])
