"""Suggesting a replacement for a constant that has no short binary form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from qrisp_nrsqrt.primitives.constants import Constant

#: The largest relative error of the preferred suggestion.
_TOLERANCE = Fraction(1, 100)
#: The relative error may grow to this if the result would otherwise not fit the call's ``out``.
_TOLERANCE_FOR_OUT = Fraction(1, 10)
#: How many bits shorter or longer than the preferred suggestion the other candidates may be.
_LENGTH_RANGE = 24


@dataclass(frozen=True)
class Suggestions:
    """The constants with a short binary form that could replace ``value``."""

    value: Fraction
    #: The lowest exponent in the call. The preferred suggestion is off by at most half of
    #: ``2**finest_exponent``. The exponent is ``None`` for a factor, where only the relative error
    #: matters.
    finest_exponent: int | None

    def advice(
        self, is_accepted: Callable[[Fraction], bool], fits_out: Callable[[Fraction], bool]
    ) -> str:
        """Return the sentences of an error message that suggest the best candidate.

        ``is_accepted`` tells whether the call accepts a candidate if ``out`` is omitted, and
        ``fits_out`` whether it accepts the candidate with the ``out`` that was given.
        """
        candidates = self._candidates()
        near = (each for each in candidates if self._relative_error(each) <= _TOLERANCE_FOR_OUT)
        chosen, about_out = next(filter(fits_out, near), None), ""
        if chosen is None:
            chosen = next(filter(is_accepted, candidates), candidates[0])
            about_out = ", and omit out" * (is_accepted(chosen) and not fits_out(chosen))
        if not chosen:
            return f"Pass 0{about_out}, as any closer value makes the circuit too large."
        return (
            f"Pass {as_python_expression(chosen)}, which is off by "
            f"{self.error_text(chosen)}{about_out}. "
            "Any Fraction(n, 2**k) is used without rounding, but more bits cost more gates."
        )

    def preferred(self) -> Fraction:
        """Return the shortest constant within the tolerance."""
        return self._candidates()[0]

    def error_text(self, candidate: Fraction) -> str:
        """Write the relative error of a candidate as a percentage."""
        return f"{float(100 * self._relative_error(candidate)):.2g}%"

    def _candidates(self) -> list[Fraction]:
        """List the candidates in order of preference.

        The first is the shortest constant within the tolerance. Constants of a similar length
        follow, and 0 comes last.
        """
        allowed = abs(self.value) * _TOLERANCE
        if self.finest_exponent is not None:
            allowed = min(allowed, Fraction(2) ** (self.finest_exponent - 1))
        exponent = self.value.numerator.bit_length() - self.value.denominator.bit_length() + 1
        while abs(self._neighbours(exponent)[0] - self.value) > allowed:
            exponent -= 1
        offsets = sorted(range(-_LENGTH_RANGE, _LENGTH_RANGE + 1), key=abs)
        found = [each for offset in offsets for each in self._neighbours(exponent + offset)]
        better_than_zero = (each for each in found if self._relative_error(each) < 1)
        return [*dict.fromkeys(better_than_zero), Fraction(0)]

    def _neighbours(self, exponent: int) -> list[Fraction]:
        """Return the multiples of ``2**exponent`` on either side of the value, the nearer first."""
        step = Fraction(2) ** exponent
        below = math.floor(self.value / step) * step
        return sorted([below, below + step], key=self._relative_error)

    def _relative_error(self, candidate: Fraction) -> Fraction:
        return abs(candidate / self.value - 1)


def as_python_expression(value: Fraction) -> str:
    """Write a value whose denominator is a power of two as an exact Python expression.

    The user may paste the expression into a call. A value with many bits is therefore written as a
    ``Fraction``, because as a float it would be refused for having no short binary form.
    """
    constant = Constant.of(value)
    if value.denominator == 1:
        return str(value) if abs(value) < 2**64 else f"{constant.mantissa}*2**{constant.exponent}"
    denominator = value.denominator if value.denominator <= 2**16 else f"2**{-constant.exponent}"
    is_short_float = constant.mantissa.bit_length() <= 32 and constant.exponent > -1000
    if is_short_float:
        return f"{value.numerator}/{denominator}"
    return f"Fraction({value.numerator}, {denominator})"
