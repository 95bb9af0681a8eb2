"""Checks of the plain numbers in a call.

Such a number is an entry of an origin, a softening, a factor, a term, or a *bound*, which is the
constant side of a comparison.

A circuit can only use a number whose denominator is a power of two. Every float is such a number,
but the float 0.1 needs 52 bits, and a user who writes 0.1 hardly means to pay for all of them. So a
constant that the call does not round must have a *short binary form*, which ``_has_short_form``
defines.
"""

import math
import numbers
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, Literal

import jax
import numpy as np

from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.suggestions import Suggestions, as_python_expression
from qrisp_nrsqrt.primitives.constants import FAR_POSITION, Constant
from qrisp_nrsqrt.primitives.sizes import Size, is_traced

#: The exponent that is assumed in place of a traced one, to approximate a number such as 1/3. It is
#: below the exponent of the smallest float.
_FINEST_EXPONENT = -1100
#: A ``prec`` above this does not make a suggested constant any more precise.
_MOST_SUGGESTED_FRACTION_BITS = 64


@dataclass(eq=False)
class NoShortFormError(ValueError):
    """The error for a constant that has no short binary form.

    ``Request`` catches it, and writes a message that suggests a value which also passes the call's
    other checks, such as the size limits.
    """

    role: str
    #: The sentences of the message that come before and after the suggestion.
    problem: str
    postscript: str
    suggestions: Suggestions


def checked_constant(
    number: object,
    role: str,
    variable_exponent: Size,
    *,
    use: Literal["origin", "softening", "factor"] = "origin",
    prec: object = None,
) -> Constant:
    """Return ``number`` as an exact constant, or raise ``NoShortFormError``.

    ``variable_exponent`` is the exponent of the variables that the number is combined with. A
    multiple of ``2**variable_exponent`` is accepted, however many bits it has. If the number is
    refused, ``use`` and the call's ``prec`` decide how close the suggested replacement has to be.
    """
    plain, value = _checked_finite(number, role)
    exponent = 0 if is_traced(variable_exponent) else int(variable_exponent)
    step = Fraction(2) ** exponent
    if value % step == 0 or _has_short_form(plain, value):
        return Constant.of(value)
    finest_exponent = exponent
    if isinstance(prec, numbers.Integral):
        finest_exponent = min(exponent, -min(int(prec), _MOST_SUGGESTED_FRACTION_BITS))
    postscript = ""
    # Only an entry of the origin is offered the nearest multiples of the resolution. They mean
    # nothing for a factor, and one of them could be 0, which would switch a softening off.
    if use == "origin" and not is_traced(variable_exponent):
        postscript = f" The nearest multiples of 2**{exponent} are {neighbours_text(value, step)}."
    problem = f"{role.capitalize()} is {plain!s}, which has no short binary form."
    suggestions = Suggestions(value, None if use == "factor" else finest_exponent)
    raise NoShortFormError(role, problem, postscript, suggestions)


def checked_bound(number: object, role: str, exponent: Size) -> Constant:
    """Return a constant to compare with in place of ``number``, which may be any real number.

    For every multiple ``x`` of ``2**exponent``, comparing ``x`` with the constant gives the same
    answer as comparing it with ``number``. An infinity becomes a constant beyond the range of every
    variable.
    """
    plain = _checked_real(number, role)
    value = as_fraction(plain)
    if value is None:
        if plain != plain:
            raise ValueError(
                f"{role.capitalize()} is NaN and cannot be compared. Pass a real number."
            )
        return Constant(1 if plain > 0 else -1, FAR_POSITION)
    return _dyadic_stand_in(value, exponent)


def checked_term(number: object, role: str, exponent: Size, rounding: Rounding | None) -> Constant:
    """Return ``number`` rounded to a multiple of ``2**exponent``, the resolution of the total.

    If the exponent is traced, the circuit has to do the rounding. The constant is then one that
    rounds to the same value as ``number``.
    """
    plain, value = _checked_finite(number, role)
    if is_traced(exponent):
        return _dyadic_stand_in(value, exponent - 1)
    step = Fraction(2) ** int(exponent)
    # Without a rounding, the nearest multiple is computed for the error message.
    steps = value / step + Fraction(rounding in ("nearest", None), 2)
    rounded = step * (math.ceil(steps) if rounding == "ceil" else math.floor(steps))
    if rounding is None and rounded != value:
        remedy = f"To keep more of its bits, also give the total an exponent below {exponent}."
        if _has_short_form(plain, value):
            exact_exponent = Constant.of(value).exponent
            remedy = f"To add it exactly, give the total the exponent {exact_exponent}."
        raise ValueError(
            f"{role.capitalize()} is {plain!s}, which has bits below the total's resolution of "
            f'2**{exponent}. Pass rounding="nearest", which adds '
            f"{as_python_expression(rounded)}, or "
            f'"floor" or "ceil". {remedy}'
        )
    return Constant.of(rounded)


def checked_number(number: object, role: str) -> Fraction:
    """Return a finite real number as an exact fraction."""
    return _checked_finite(number, role)[1]


def exact_decimal(value: Fraction) -> str:
    """Write out all the decimal digits of a value whose denominator is a power of two."""
    digits = value.numerator.bit_length() + value.denominator.bit_length()
    return f"{Context(prec=digits).divide(value.numerator, value.denominator):f}"


def neighbours_text(value: Fraction, step: Fraction) -> str:
    """Write the multiples of ``step`` on either side of ``value``, as in "0 and 0.25"."""
    below = value - value % step
    return f"{exact_decimal(below)} and {exact_decimal(below + step)}"


def _dyadic_stand_in(value: Fraction, exponent: Size) -> Constant:
    """Return ``value`` as a constant if its denominator is a power of two.

    Otherwise return the midpoint of the two multiples of ``2**exponent`` that enclose it.
    """
    if value.denominator.bit_count() == 1:
        return Constant.of(value)
    step = Fraction(2) ** (_FINEST_EXPONENT if is_traced(exponent) else int(exponent))
    return Constant.of(value - value % step + step / 2)


def _checked_finite(number: object, role: str) -> tuple[Any, Fraction]:
    """Return the number as a scalar to quote in messages, and as an exact fraction."""
    plain = _checked_real(number, role)
    value = as_fraction(plain)
    if value is None:
        raise ValueError(f"{role.capitalize()} is {plain}. Pass a finite number.")
    return plain, value


def _checked_real(number: Any, role: str) -> Any:
    """Check that ``number`` is a real number that is not traced, and unwrap a scalar array."""
    if is_traced(number):
        raise TypeError(
            f"{role.capitalize()} is traced, but a constant must be known while Jasp traces. Pass "
            "a Python number. Both qache and the injection operator << trace their arguments, so "
            "there put the number inside a lambda. If the value is known only at run time, encode "
            "it in a QuantumFloat. If it is a softening, pass that variable as one more coordinate."
        )
    if isinstance(number, jax.Array | np.ndarray) and number.shape == ():
        number = np.asarray(number)[()]
    is_real = isinstance(number, numbers.Rational | float | np.floating | Decimal)
    if not is_real or isinstance(number, bool):
        raise TypeError(
            f"{role.capitalize()} is of type {type(number).__name__}. Pass a real number, such as "
            "an int, a float or a Fraction. A QuantumFloat is accepted as a coordinate, an entry "
            "of the origin, a side of a comparison, a factor or a term."
        )
    return number


def as_fraction(plain: Any) -> Fraction | None:
    """Return the exact value of a Python or NumPy number, or ``None`` unless finite and real."""
    if isinstance(plain, numbers.Rational):
        return Fraction(int(plain.numerator), int(plain.denominator))
    try:
        return Fraction(*plain.as_integer_ratio())
    except (AttributeError, OverflowError, ValueError):
        return None


def _has_short_form(plain: object, value: Fraction) -> bool:
    """Whether the denominator is a power of two, and the number is no rounded float like 0.1."""
    return value.denominator.bit_count() == 1 and not _is_rounded_float(plain, value)


def _is_rounded_float(plain: object, value: Fraction) -> bool:
    """Whether ``plain`` is a float that was probably rounded from another number, as 0.1 is.

    Such a float differs from the decimal that it prints as, and uses most of its mantissa.
    """
    if not isinstance(plain, float | np.floating) or Fraction(str(plain)) == value:
        return False
    precision = np.finfo(type(plain)).nmant + 1
    return Constant.of(value).mantissa.bit_length() > math.ceil(0.6 * precision)
