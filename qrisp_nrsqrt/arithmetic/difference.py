"""The exact difference of two numbers of any formats, onto a clean register.

The borrow into each column stands on that column's own qubit, and both numbers are then XORed in.
That is one AND a column, and the inverse computes none.
"""

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.operands import Number, xor_bit, xor_bits
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, compute_and, length, when, x
from qrisp_nrsqrt.primitives.sizes import Condition, Size, at_least, at_most


def _first_open_column(a: FormatOrConstant, b: FormatOrConstant) -> Size:
    """The lowest position of ``a - b`` whose borrow out depends on a qubit."""
    return at_least(a.exponent, b.exponent) if isinstance(b, Constant) else b.exponent


def subtract(a: Number, b: Number, lowest: Size, result: Register, spare: Qubit) -> None:
    """Write the bits of ``a - b`` from the position ``lowest`` up: 1 AND for each open column.

    Below ``lowest``, the borrow depends on no qubit. The numbers may share qubits, as each is
    only ever copied. The clean ``spare`` ends clean.
    """
    top = length(result) - 1
    sides = (each if isinstance(each, Constant) else each.form for each in (a, b))
    start = at_most(at_least(_first_open_column(*sides) - lowest, 0), top)
    if isinstance(b, Constant) and b:
        # Below its open columns, a constant borrows from its lowest bit on.
        for i in jrange(start + 1):
            for _ in when(lowest + i > b.exponent):
                x(result[i])
    for i in jrange(start, top):
        position, borrow_in, borrow_out = lowest + i, result[i], result[i + 1]
        # The borrow out is b's bit, unless that equals a's and differs from the borrow in.
        xor_bit(b, position, spare, borrow_in)
        xor_bit(a, position, spare)
        x(spare)
        compute_and(spare, borrow_in, borrow_out)
        x(spare)
        xor_bit(a, position, spare)
        xor_bit(b, position, spare, borrow_in, borrow_out)
    xor_bits(a, lowest, result)
    xor_bits(b, lowest, result)


def compare_with_bound(
    a: Number, b: Number, lowest: Size, result: Register, spare: Qubit, is_open: Condition
) -> None:
    """``subtract``, or unless it ``is_open``, the one sign that the constant's own sign gives."""
    for _ in when(is_open):
        subtract(a, b, lowest, result, spare)
    if a.signed if isinstance(a, Constant) else isinstance(b, Constant) and not b.signed:
        for _ in when(is_open ^ True):
            x(result[0])
