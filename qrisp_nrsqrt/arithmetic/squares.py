"""The sum of squares, with no AND for any partial product.

For ``b`` value bits ``x_j``, in two's complement if ``x`` is signed,

    x*x  =  2**b * |x|  -  sum over j < b of  2**j * (((x mod 2**j) XOR x_j) + x_j)

Row ``j`` is one addition, with the low bits flipped by ``x_j`` as operand and ``x_j`` as carry in.
The rows of all coordinates are added from the smallest up, so that each adder can stop just above
its operand. Then the total is taken from a constant, 0 or the softening's square, and each
``|x|`` is added at bit ``b``. Exponents count from the finest coordinate's.
"""

from collections.abc import Sequence
from functools import reduce

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add, add_operand_or_complement
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.primitives.gates import Register, length, when
from qrisp_nrsqrt.primitives.sizes import Size, at_least, at_most, triangular_number


def add_rows(total: Register, coordinates: Sequence[Operand], carries: Carries) -> None:
    """Add the sums over ``j`` to the clean ``total``: ``row_ands`` ANDs at most."""
    end = length(total)
    longest = reduce(at_least, [each.form.top for each in coordinates])
    for row in jrange(longest):
        own_carries = carries
        for index, coordinate in enumerate(coordinates):
            bits, j = coordinate.value, row - coordinate.form.exponent
            headroom = _headroom(index, len(coordinates))
            start = row + coordinate.form.exponent
            for _ in when((j >= 0) & (j < length(bits)) & (start < end)):
                window = total[start : at_most(2 * row + headroom, end)]
                row_carries = own_carries.after(_ands_of_rows, j, headroom)
                add_operand_or_complement(window, bits[0:j], bits[j : j + 1], row_carries)
            own_carries = own_carries.after(_ands_of_rows, length(bits), headroom)


def row_ands(coordinates: Sequence[Operand]) -> Size:
    return sum(
        _ands_of_rows(coordinate.form.bits, _headroom(index, len(coordinates)))
        for index, coordinate in enumerate(coordinates)
    )


def widest_row(coordinates: Sequence[Operand]) -> Size:
    """The most carries that one adder of ``add_rows`` takes."""
    longest = reduce(at_least, [each.form.bits for each in coordinates])
    return at_least(longest + (_headroom(len(coordinates) - 1, len(coordinates)) - 2), 0)


def add_magnitude(
    window: Register, coordinate: Operand, ancilla: Register | None, carries: Carries
) -> None:
    """``window += |x|``: ``len(window) - 1`` ANDs, or none. Unsigned, it takes a clean spare."""
    for _ in when(length(window) > 0):
        if (sign := coordinate.sign) is not None:
            add_operand_or_complement(window, coordinate.value, sign, carries)
        elif ancilla is not None:
            add(window, coordinate.value, ancilla, carries)


def _headroom(index: int, count: int) -> int:
    """The columns above row ``j``'s operand, for this coordinate of ``count``.

    A row adds at most ``4**j``, so the total is then below ``4**j * (count/3 + place + 1)``.
    """
    return ((count + 3 * index + 2) // 3).bit_length()


def _ands_of_rows(rows: Size, headroom: int) -> Size:
    return triangular_number(rows - 1) + rows * (headroom - 1)
