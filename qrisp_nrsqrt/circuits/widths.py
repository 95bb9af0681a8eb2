"""The number of qubits that a difference, a sum of squares or a root needs.

A width follows from the largest value that the formats allow. Under Jasp that value has to be found
with 64-bit integers, however wide the variables are. So this module bounds each value by its
leading bits alone.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Literal, NamedTuple, TypeAlias

import jax

from qrisp_nrsqrt.primitives.constants import FAR_POSITION, FLOOR_BITS, Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, choose

Rounding: TypeAlias = Literal["floor", "ceil", "nearest"]

#: How many leading bits a bound keeps. If the numbers span no more bits than this, a bound is
#: exact. Otherwise a width can be one too large, but is never too small.
_LEADING_BITS = 20


class _Bound(NamedTuple):
    """An upper bound, in units of ``2**(top - _LEADING_BITS)``.

    The functions below take ``top`` as an argument. It is the highest ``number.top`` of all the
    numbers involved, so their bounds have the same unit and can be added.
    """

    units: Size
    #: Whether the true value is known to be strictly below the bound.
    is_strict: Condition

    def plus(self, other: "_Bound") -> "_Bound":
        return _Bound(self.units + other.units, self.is_strict | other.is_strict)


def difference_format(a: Format, b: FormatOrConstant) -> Format:
    """Return the signed format that holds ``a - b`` for all values of ``a`` and ``b``."""
    top, exponent = at_least(a.top, b.top), at_most(a.exponent, b.exponent)
    up, down = _highest_difference(a, b, top), _highest_difference(b, a, top)
    # A signed format of n value bits reaches up to 2**n - 1, and down to -2**n.
    largest = at_least(at_least(up.units - up.is_strict, down.units - 1), 0)
    return Format(
        at_least(_bit_length(largest) + top - _LEADING_BITS - exponent, 0), exponent, True
    )


def top_of_squares(pairs: Sequence[tuple[Format, FormatOrConstant]], softening: Constant) -> Size:
    """Return the position just above the highest bit that a sum of squares can have.

    The sum is ``softening**2`` plus ``(a - b)**2`` for each pair of a coordinate ``a`` and its
    origin ``b``.
    """
    top = reduce(
        at_least, [number.top for pair in pairs for number in (*pair, softening) if number]
    )
    bounds = [_highest_distance(a, b, top) for a, b in pairs]
    if softening:
        bounds.append(_highest(abs(softening), top))
    total = reduce(_Bound.plus, [_Bound(units * units, is_strict) for units, is_strict in bounds])
    return _bit_length(total.units - total.is_strict) + 2 * (top - _LEADING_BITS)


def min_log2_of_squares(
    pairs: Sequence[tuple[Format, FormatOrConstant]], softening: Constant
) -> Size:
    """Return a position ``p`` such that a sum of squares is always at least ``2**p``.

    The arguments describe the sum as in ``top_of_squares``. Two things can keep it above 0: the
    softening, and a constant origin that its coordinate can never equal. If the sum can be 0, the
    result is ``-FAR_POSITION``.
    """
    gaps = [_smallest_distance(a, b) for a, b in pairs if b and isinstance(b, Constant)]
    if softening:
        unit = softening.top - FLOOR_BITS
        gaps.append((abs(softening).floor(unit), unit))
    if not gaps:
        return -FAR_POSITION
    top = reduce(
        at_least, [choose(gap > 0, _bit_length(gap) + unit, -FAR_POSITION) for gap, unit in gaps]
    )
    total: Size = 0
    for gap, unit in gaps:
        shift = top - _LEADING_BITS - unit
        leading = gap << at_most(at_least(-shift, 0), _LEADING_BITS) >> _clamped_shift(shift)
        total = total + leading * leading
    return choose(total > 0, _bit_length(total) - 1 + 2 * (top - _LEADING_BITS), -FAR_POSITION)


def root_width(bits: Size) -> Size:
    """Return the width that holds the integer root of any ``bits``-bit number. It is at least 1."""
    return at_least((bits + 1) >> 1, 1)


def rounded_root_width(bits: Size, shift: Size, rounding: Rounding) -> Size:
    """Return the width that holds the rounded ``sqrt(N * 2**shift)`` for any ``bits``-bit ``N``.

    Rounding can carry into one bit more than the floor's ``w`` bits. If ``bits + shift`` equals
    ``2w``, the largest radicand is ``4**w - 2**shift``. Its root rounds to ``2**w`` if the radicand
    exceeds ``(2**w - 1/2)**2`` for "nearest", or ``(2**w - 1)**2`` for "ceil". The only other case
    is a radicand between 1 and 2, whose root "ceil" rounds up to 2.
    """
    floor_width = root_width(bits + shift)
    if rounding == "floor":
        return floor_width
    full_top_pair = bits + shift == 2 * floor_width
    if rounding == "nearest":
        return floor_width + (full_top_pair & (shift < floor_width))
    just_below_two = (bits + shift == 1) & (shift < 0)
    return floor_width + ((full_top_pair & (shift <= floor_width)) | just_below_two)


def reciprocal_width(shift: Size, rounding: Rounding) -> Size:
    """Return the width that holds the rounded ``sqrt(2**shift / N)`` for any ``N >= 1``.

    The largest value is ``sqrt(2**shift)``. Rounding adds a bit only when "ceil" takes ``sqrt(2)``
    to 2.
    """
    floor_width = at_least((shift >> 1) + 1, 1)
    return floor_width + (shift == 1) if rounding == "ceil" else floor_width


def _highest_distance(a: Format, b: FormatOrConstant, top: Size) -> _Bound:
    """Return an upper bound on ``|a - b|``."""
    if not b:
        return _negated_lowest(a, top) if a.signed else _highest(a, top)
    up, down = _highest_difference(a, b, top), _highest_difference(b, a, top)
    is_strict = (up.is_strict | (up.units < down.units)) & (
        down.is_strict | (down.units < up.units)
    )
    return _Bound(at_least(up.units, down.units), is_strict)


def _highest_difference(a: FormatOrConstant, b: FormatOrConstant, top: Size) -> _Bound:
    """Return an upper bound on ``a - b``."""
    return _highest(a, top).plus(_negated_lowest(b, top))


def _highest(number: FormatOrConstant, top: Size) -> _Bound:
    """Return an upper bound on the number."""
    if isinstance(number, Constant):
        return _negated_lowest(-number, top)
    step = _power_in_units(number.exponent, top)
    return _Bound(at_least(_power_in_units(number.top, top), 1) - step, step == 0)


def _negated_lowest(number: FormatOrConstant, top: Size) -> _Bound:
    """Return an upper bound on the negative of the number."""
    if isinstance(number, Constant):
        return _Bound(-number.floor(top - _LEADING_BITS), number.exponent < top - _LEADING_BITS)
    if not number.signed:
        return _Bound(0, False)
    power = _power_in_units(number.top, top)
    return _Bound(at_least(power, 1), power == 0)


def _power_in_units(position: Size, top: Size) -> Size:
    """Return ``2**position`` in the units of a ``_Bound``, rounded down."""
    return (1 << _LEADING_BITS) >> (top - position)


def _smallest_distance(form: Format, constant: Constant) -> tuple[Size, int]:
    """Return ``(gap, unit)``: the format stays at least ``gap * 2**unit`` from the constant."""
    unit = constant.top - FLOOR_BITS
    value = constant.floor(unit)
    step, limit = (1 << _clamped_shift(position - unit) for position in (form.exponent, form.top))
    highest = limit - choose(form.exponent < unit, 0, step)
    nearest = at_least(at_most((value + (step >> 1)) & -step, highest), -limit * form.signed)
    gap = at_least(value - nearest, nearest - value)
    return at_least(gap - (constant.exponent < unit), 0), unit


def _clamped_shift(shift: Size) -> Size:
    """Limit a shift to the range that is safe for a 64-bit integer."""
    return at_most(at_least(shift, 0), FLOOR_BITS + 2)


def _bit_length(value: Size) -> Size:
    return value.bit_length() if isinstance(value, int) else 64 - jax.lax.clz(value)
