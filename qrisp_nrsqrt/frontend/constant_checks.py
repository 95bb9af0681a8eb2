"""Checking the plain numbers of a call: an origin, a softening, a bound, a factor or a term."""

import math
import numbers
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, Literal

import jax
import numpy as np

from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.suggestions import Suggestions, as_code
from qrisp_nrsqrt.primitives.constants import FAR_POSITION, Constant
from qrisp_nrsqrt.primitives.sizes import Size, is_traced

#: Stands in for a traced exponent, where a number has no binary form. No float is as fine.
_FINEST_GRID = -1100
_MOST_SUGGESTED_FRACTION_BITS = 64


class NoShortFormError(ValueError):
    """A constant that would need too many bits. ``Request`` fits the advice to the whole call."""

    def __init__(self, role: str, fault: str, suggestions: Suggestions, aside: str) -> None:
        super().__init__(role, fault, suggestions, aside)
        self.role, self.fault, self.suggestions, self.aside = role, fault, suggestions, aside

    def __str__(self) -> str:
        return self.with_advice(self.suggestions.advice())

    def with_advice(self, advice: str) -> str:
        return f"{self.fault} {advice}{self.aside}"


def checked_constant(
    number: object,
    role: str,
    grid: Size,
    *,
    use: Literal["position", "softening", "factor"] = "position",
    prec: object = None,
) -> Constant:
    """The number, exactly. ``grid`` is the exponent of the variables that it goes with.

    ``use`` and the call's ``prec`` say how near a suggestion has to be, if the number is refused.
    """
    plain, value = _finite(number, role)
    exponent = 0 if is_traced(grid) else int(grid)
    step = Fraction(2) ** exponent
    if value % step == 0 or _is_short(plain, value):
        return Constant.of(value)
    finest_exponent = exponent
    if isinstance(prec, numbers.Integral):
        finest_exponent = min(exponent, -min(int(prec), _MOST_SUGGESTED_FRACTION_BITS))
    aside = ""
    # A factor has no use for the other's resolution, and a softening of 0 would be none at all.
    if use == "position" and not is_traced(grid):
        below = value - value % step
        aside = (
            f" The nearest multiples of 2**{exponent} are {exact_decimal(below)} and "
            f"{exact_decimal(below + step)}."
        )
    fault = f"{role.capitalize()} is {plain!s}, which has no short binary form."
    suggestions = Suggestions(value, None if use == "factor" else finest_exponent)
    raise NoShortFormError(role, fault, suggestions, aside)


def checked_bound(number: object, role: str, grid: Size) -> Constant:
    """A constant that compares with each multiple of ``2**grid`` as the number does."""
    plain = _plain(number, role)
    value = _fraction(plain)
    if value is None:
        if plain != plain:
            raise ValueError(f"{role.capitalize()} is NaN, which has no order. Pass a real number.")
        return Constant(1 if plain > 0 else -1, FAR_POSITION)
    return _stand_in(value, grid)


def checked_term(number: object, role: str, grid: Size, rounding: Rounding | None) -> Constant:
    """The number, rounded to a multiple of ``2**grid``. Or else one that rounds as it does."""
    plain, value = _finite(number, role)
    if is_traced(grid):
        return _stand_in(value, grid - 1)
    step = Fraction(2) ** int(grid)
    steps = value / step + Fraction(rounding in ("nearest", None), 2)
    rounded = step * (math.ceil(steps) if rounding == "ceil" else math.floor(steps))
    if rounding is None and rounded != value:
        remedy = f"To hold more of it, give the total an exponent below {grid} as well."
        if _is_short(plain, value):
            lowest = Constant.of(value).exponent
            remedy = f"To add it exactly, give the total the exponent {lowest}."
        raise ValueError(
            f"{role.capitalize()} is {plain!s}, which has bits below the total's grid of "
            f'2**{grid}. Pass rounding="nearest", which adds {as_code(rounded)}, or "floor" or '
            f'"ceil". {remedy}'
        )
    return Constant.of(rounded)


def checked_number(number: object, role: str) -> Fraction:
    return _finite(number, role)[1]


def exact_decimal(value: Fraction) -> str:
    """All the digits of a value whose denominator is a power of two."""
    digits = value.numerator.bit_length() + value.denominator.bit_length()
    return f"{Context(prec=digits).divide(value.numerator, value.denominator):f}"


def _stand_in(value: Fraction, grid: Size) -> Constant:
    """The value if it has a binary form, or else one between the same multiples of ``2**grid``."""
    if value.denominator.bit_count() == 1:
        return Constant.of(value)
    step = Fraction(2) ** (_FINEST_GRID if is_traced(grid) else int(grid))
    return Constant.of(value - value % step + step / 2)


def _finite(number: object, role: str) -> tuple[Any, Fraction]:
    """As a plain number, and exactly."""
    plain = _plain(number, role)
    value = _fraction(plain)
    if value is None:
        raise ValueError(f"{role.capitalize()} is {plain}. Pass a finite number.")
    return plain, value


def _plain(number: Any, role: str) -> Any:
    if is_traced(number):
        raise TypeError(
            f"{role.capitalize()} is traced, and a constant must be known while tracing. Pass a "
            "Python number, from a lambda if the call is cached or under <<. For a run-time value, "
            "encode it in a QuantumFloat: a softening is then one more coordinate."
        )
    if isinstance(number, jax.Array | np.ndarray) and number.shape == ():
        number = np.asarray(number)[()]
    is_real = isinstance(number, numbers.Rational | float | np.floating | Decimal)
    if not is_real or isinstance(number, bool):
        raise TypeError(
            f"{role.capitalize()} is of type {type(number).__name__}. Pass a real number, such as "
            "an int, a float or a Fraction. A QuantumFloat may be a coordinate, an entry of the "
            "origin, a side of a comparison, a factor or a term."
        )
    return number


def _fraction(plain: Any) -> Fraction | None:
    """``None`` for an infinity or NaN."""
    if isinstance(plain, numbers.Rational):
        return Fraction(int(plain.numerator), int(plain.denominator))
    try:
        return Fraction(*plain.as_integer_ratio())
    except (OverflowError, ValueError):
        return None


def _is_short(plain: object, value: Fraction) -> bool:
    return value.denominator.bit_count() == 1 and not _is_rounded(plain, value)


def _is_rounded(plain: object, value: Fraction) -> bool:
    """Whether it is a float that uses most of its bits, and is not the decimal that it prints."""
    if not isinstance(plain, float | np.floating) or Fraction(str(plain)) == value:
        return False
    precision = np.finfo(type(plain)).nmant + 1
    return Constant.of(value).mantissa.bit_length() > math.ceil(0.6 * precision)
