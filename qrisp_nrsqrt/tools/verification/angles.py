"""The angles that a ``phase`` model returns, and the rounding error that is allowed for each."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from qrisp_nrsqrt.tools.verification.columns import FLOAT_BITS, Array
from qrisp_nrsqrt.tools.verification.exact import (
    exact_value,
    modulo_two_pi,
    significant_bits,
    without_arrays,
)

#: Two phases are equal if they differ by no more than this.
PHASE_ROUNDING = 1e-10
#: A difference of more than this many radians is never accepted as rounding without a warning.
MAX_PHASE_ROUNDING = 1e-3
#: A bound on the relative error of a few floating-point operations.
_FLOAT_ROUNDING = 1e-15
#: The magnitude that is assumed for an exact angle that is too large for a float.
_LARGEST = 10**300


class Angles(NamedTuple):
    """The angles that a model has returned, with an entry for each row."""

    #: The angle as a float. An exact angle has been reduced modulo 2 pi first.
    radians: Array
    #: The difference from the oracle's phase that rounding could explain.
    rounding: Array
    #: Whether the model returned a float, and not an exact number.
    is_float: Array

    @classmethod
    def of(cls, returned: list[Any]) -> "Angles":
        kinds = {*map(type, returned)}
        for kind in kinds:
            if not hasattr(kind, "__float__") or issubclass(kind, complex | np.complexfloating):
                raise TypeError(
                    f"phase has returned a {kind.__name__}. Return an angle in radians."
                )
        # An integer from -pi to pi needs no reduction modulo 2 pi, so it is treated as a float.
        is_plain = all(issubclass(kind, int | float) for kind in kinds)
        if is_plain and all(isinstance(each, float) or abs(each) <= math.pi for each in returned):
            radians = np.array(returned, float)
            return cls(radians, _FLOAT_ROUNDING * abs(radians), np.ones(len(radians), bool))
        return cls(*map(np.array, zip(*[_angle(each) for each in returned], strict=True)))


def distance(angles: Any, others: Any) -> Any:
    """Return the distance around the circle, or NaN for an angle that is not finite."""
    with np.errstate(invalid="ignore"):
        return abs((angles - others + math.pi) % math.tau - math.pi)


def _angle(returned: Any) -> tuple[float, float, bool]:
    """Return the three fields of ``Angles`` for one number."""
    number = without_arrays(returned)
    value = None if isinstance(number, float | np.floating) else exact_value(number)
    if value is None:
        radians = _as_float(returned)
        return radians, _FLOAT_ROUNDING * abs(radians), True
    size = float(abs(value)) if abs(value) < _LARGEST else float(_LARGEST)
    # The oracle's gates have float angles, so even an exact model can differ from it by rounding.
    rounding = _FLOAT_ROUNDING * size
    if rounding > MAX_PHASE_ROUNDING:
        # Cap the allowance, unless the model's number is itself rounded more coarsely than the cap.
        own = rounding * 2.0 ** min(FLOAT_BITS - significant_bits(number), 0)
        rounding = max(own, MAX_PHASE_ROUNDING)
    return float(value) if size <= math.pi else modulo_two_pi(value), rounding, False


def _as_float(returned: Any) -> float:
    try:
        return math.nan if isinstance(returned, Decimal) else float(returned)
    except TypeError:
        raise TypeError(
            f"phase has returned {returned!r}, which is not real. Return an angle in radians."
        ) from None
