"""Suggesting a constant in place of one that has no short binary form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from qrisp_nrsqrt.primitives.constants import Constant

#: The relative error of a suggestion, and the largest one for which ``out`` is kept.
_NEAR, _NEAR_ENOUGH_FOR_OUT = Fraction(1, 100), Fraction(1, 10)
#: How many bits shorter or longer than the best one a suggestion may be.
_SPREAD = 24


@dataclass(frozen=True)
class Suggestions:
    """The constants near a value."""

    value: Fraction
    #: The exponent of the finest resolution in the call, if the value is added to something.
    resolution: int | None

    def advice(
        self,
        is_accepted: Callable[[Fraction], bool] = lambda _: True,
        fits_out: Callable[[Fraction], bool] = lambda _: True,
    ) -> str:
        """The sentences that name the best one which the call accepts."""
        candidates = self._candidates()
        near = (each for each in candidates if self._error(each) <= _NEAR_ENOUGH_FOR_OUT)
        chosen, proviso = next(filter(fits_out, near), None), ""
        if chosen is None:
            chosen = next(filter(is_accepted, candidates), candidates[0])
            proviso = ", and leave out unset" * (is_accepted(chosen) and not fits_out(chosen))
        if not chosen:
            return f"Pass 0{proviso}, as the values near it make the circuit too large."
        return (
            f"Pass {as_code(chosen)}, which is off by {float(100 * self._error(chosen)):.2g}%"
            f"{proviso}. Any Fraction(n, 2**k) is taken exactly, but more bits cost more gates."
        )

    def _candidates(self) -> list[Fraction]:
        """First the shortest that is near, then those of about its length, and 0 last."""
        allowed = abs(self.value) * _NEAR
        if self.resolution is not None:
            allowed = min(allowed, Fraction(2) ** (self.resolution - 1))
        exponent = self.value.numerator.bit_length() - self.value.denominator.bit_length() + 1
        while abs(self._neighbours(exponent)[0] - self.value) > allowed:
            exponent -= 1
        offsets = sorted(range(-_SPREAD, _SPREAD + 1), key=abs)
        found = [each for offset in offsets for each in self._neighbours(exponent + offset)]
        return [*dict.fromkeys(each for each in found if self._error(each) < 1), Fraction(0)]

    def _neighbours(self, exponent: int) -> list[Fraction]:
        """The multiples of ``2**exponent`` on either side, the nearer one first."""
        step = Fraction(2) ** exponent
        below = math.floor(self.value / step) * step
        return sorted([below, below + step], key=self._error)

    def _error(self, candidate: Fraction) -> Fraction:
        return abs(candidate / self.value - 1)


def as_code(value: Fraction) -> str:
    """Python that gives a multiple of a power of two exactly, in a form that counts as short."""
    constant = Constant.of(value)
    if value.denominator == 1:
        return str(value) if abs(value) < 2**64 else f"{constant.mantissa}*2**{constant.exponent}"
    power = value.denominator if value.denominator <= 2**16 else f"2**{-constant.exponent}"
    is_short_float = constant.mantissa.bit_length() <= 32 and constant.exponent > -1000
    return (
        f"{value.numerator}/{power}" if is_short_float else f"Fraction({value.numerator}, {power})"
    )
