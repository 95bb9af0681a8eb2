"""The exact value of a number that a model returns, whichever library it comes from."""

import decimal
import math
import numbers
from fractions import Fraction
from functools import cache
from typing import Any

import jax
import mpmath  # type: ignore[import-untyped]
import numpy as np
import sympy  # type: ignore[import-untyped]

from qrisp_nrsqrt.frontend.constant_checks import as_fraction

#: The extra fraction bits to which an irrational number is evaluated, as a margin for rounding.
_GUARD_BITS = 80


def without_arrays(value: Any) -> Any:
    """Convert NumPy and JAX values to Python lists and numbers. A ``longdouble`` is kept."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic | jax.Array) else value


def exact_value(number: Any, fraction_bits: int = 0) -> Fraction | None:
    """Return the number as a ``Fraction``, or ``None`` unless it is finite and real.

    A SymPy expression may be irrational, so it is evaluated to ``fraction_bits + _GUARD_BITS``
    fraction bits.
    """
    if isinstance(number, numbers.Rational):
        return as_fraction(number)
    if isinstance(number, sympy.Expr):
        number = _evaluated_numerically(number, fraction_bits)
    if hasattr(number, "_mpf_"):
        is_negative, mantissa, exponent, _ = number._mpf_
        if exponent and not mantissa:  # This is how mpmath stores NaN and the infinities.
            return None
        return Fraction(2) ** int(exponent) * int(-mantissa if is_negative else mantissa)
    return as_fraction(number)


def significant_bits(number: Any) -> float:
    """Return the precision in bits of a Decimal, mpmath or SymPy number, or infinity if exact."""
    if isinstance(number, decimal.Decimal):
        digits = decimal.getcontext().prec
        # A longer number comes from a context that the model has set for itself.
        return math.inf if len(number.as_tuple().digits) > digits else (digits - 1) * math.log2(10)
    if isinstance(number, sympy.Expr):
        return min((each._prec for each in number.atoms(sympy.Float)), default=math.inf)
    if hasattr(number, "_mpf_"):
        bits: int = getattr(number, "context", mpmath.mp).prec
        return math.inf if number._mpf_[3] > bits else bits
    return math.inf


def modulo_two_pi(angle: Fraction) -> float:
    """Reduce an angle of any size to the range from -pi to pi, with the accuracy of a float."""
    bits = max(angle.numerator.bit_length() - angle.denominator.bit_length(), 0) + _GUARD_BITS
    period = _scaled_two_pi(bits) * angle.denominator
    rest = ((angle.numerator << bits) + period // 2) % period - period // 2
    return rest / (angle.denominator << bits)


@cache
def _scaled_two_pi(fraction_bits: int) -> int:
    with mpmath.workprec(fraction_bits + 8):
        return int(mpmath.ldexp(+mpmath.pi, fraction_bits + 1))


def _evaluated_numerically(expression: Any, fraction_bits: int) -> Any:
    if expression.is_Float or not expression.is_number:
        return expression
    rough = expression.evalf(5)
    if not rough.is_Float:
        return rough
    bits = max(mpmath.mag(rough), 0) + fraction_bits + _GUARD_BITS
    return expression.evalf(math.ceil(bits / math.log2(10)))
