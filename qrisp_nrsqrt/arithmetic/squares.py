"""The sum of squares, with no AND for any partial product.

For ``b`` value bits ``x_j``, in two's complement if ``x`` is signed,

    x*x  =  2**b * |x|  -  sum over j < b of  2**j * (((x mod 2**j) XOR x_j) + x_j)

Row ``j`` is one addition, with the low bits flipped by ``x_j`` as operand and ``x_j`` as carry in.
The rows of all coordinates are added from the smallest up, so that each adder can stop just above
its operand. Then the total is negated once, and each ``|x|`` is added at bit ``b``.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from jax.tree_util import register_dataclass
from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add, add_flipped
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.masking import flip_register
from qrisp_nrsqrt.gates import Register, length, when
from qrisp_nrsqrt.sizes import Format, Size, at_least, at_most, bit_length, choose, triangle

#: ``sum_width`` works with this many leading bits, so that Jasp's 64-bit integers suffice.
_LEADING_BITS = 20


@register_dataclass
@dataclass(frozen=True)
class Coordinate:
    """The integer ``value * 2**scale``, less ``2**(len(value) + scale)`` where the sign is 1."""

    value: Register
    #: One qubit, or ``None`` if it is unsigned.
    sign: Register | None
    scale: Size


def sum_width(formats: Sequence[Format]) -> Size:
    """The bits of the largest sum of squares, for exponents from 0 up.

    It is exact up to 20 bits a coordinate. Beyond, it can be one too many, and is never too few.
    """
    unit = reduce(at_least, [form.bits + form.exponent for form in formats]) - _LEADING_BITS

    def in_units(power: Size) -> Size:
        return choose(power >= unit, 1 << at_least(power - unit, 0), 0)

    bound: Size = 0
    overstated: Size = 0
    for form in formats:
        top = form.bits + form.exponent
        magnitude = at_least(in_units(top), 1) - (0 if form.signed else in_units(form.exponent))
        bound = bound + magnitude * magnitude
        overstated = choose((top if form.signed else form.exponent) < unit, 1, overstated)
    return at_least(bit_length(bound - overstated) + 2 * unit, 1)


def add_rows(total: Register, coordinates: Sequence[Coordinate], carries: Carries) -> None:
    """Add the sums over ``j`` to the clean ``total``: ``row_ands`` ANDs at most."""
    end = length(total)
    longest = reduce(at_least, [length(each.value) + each.scale for each in coordinates])
    for row in jrange(longest):
        own_carries = carries
        for place, coordinate in enumerate(coordinates):
            bits, j = coordinate.value, row - coordinate.scale
            headroom = _headroom(place, len(coordinates))
            start = row + coordinate.scale
            for _ in when((j >= 0) & (j < length(bits)) & (start < end)):
                window = total[start : at_most(2 * row + headroom, end)]
                free = own_carries.after(_ands_of_rows(j, headroom))
                add_flipped(window, bits[0:j], bits[j : j + 1], free)
            own_carries = own_carries.after(_ands_of_rows(length(bits), headroom))


def row_ands(coordinates: Sequence[Coordinate]) -> Size:
    return sum(
        _ands_of_rows(length(coordinate.value), _headroom(place, len(coordinates)))
        for place, coordinate in enumerate(coordinates)
    )


def negate(total: Register, carries: Carries) -> None:
    """``total -> -total`` modulo ``2**n``: ``n - 2`` ANDs, as the lowest bit stays."""
    end = length(total)
    for _ in when(end > 1):
        flip_register(total)
        add(total[1:end], total[0:0], total[0:1], carries)
        flip_register(total[0:1])


def add_magnitude(window: Register, value: Register, sign: Register, carries: Carries) -> None:
    """``window += |x|``, for a ``sign`` of one qubit: ``len(window) - 1`` ANDs, or none."""
    for _ in when(length(window) > 0):
        add_flipped(window, value, sign, carries)


def _headroom(place: int, count: int) -> int:
    """The columns above row ``j``'s operand, for this coordinate of ``count``.

    A row adds at most ``4**j``, so the total is then below ``4**j * (count/3 + place + 1)``.
    """
    return ((count + 3 * place + 2) // 3).bit_length()


def _ands_of_rows(rows: Size, headroom: int) -> Size:
    return triangle(rows - 1) + rows * (headroom - 1)
