"""Classifying one elementary gate as T gates, a CNOT gate, a measurement or a rotation."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from qrisp import Operation

from qrisp_nrsqrt.frontend.circuit_checks import check_finite_angle
from qrisp_nrsqrt.tools.adapter import elementary_kinds as kinds

#: An angle counts as a multiple of pi/4 if it is this close to one. The tolerance is relative, so
#: that the tiny angles of a wide Fourier transform do not pass for 0.
_ANGLE_TOLERANCE = 1e-12
#: The relative tolerance for an angle that was once a float32. It allows for a few roundings.
_FLOAT32_TOLERANCE = 4e-7
#: The cap on the tolerance, in units of pi/4. Without the cap, every huge angle would pass for a
#: multiple of pi/4.
_LARGEST_ERROR = 1e-4


class GateCounts(NamedTuple):
    """The fields of ``Resources`` that are sums over the gates, unlike the width and depths."""

    t_count: int = 0
    cnot_count: int = 0
    measurements: int = 0
    rotations: int = 0
    toffolis: int = 0
    t_outside_toffolis: int = 0


def total(repeated_counts: Iterable[tuple[GateCounts, int]]) -> GateCounts:
    """Add up counts, each of which comes with the number of times that it occurs."""
    rows = [[times * count for count in counts] for counts, times in repeated_counts]
    return GateCounts(*map(sum, zip(*rows, strict=True)))


def counts_of(gate: Operation) -> GateCounts:
    """Classify a gate that has no definition."""
    if gate.name in kinds.CNOT_NAMES:
        return GateCounts(cnot_count=1)
    gate = kinds.without_classical_control(gate)
    if gate.name == kinds.MEASUREMENT_NAME:
        return GateCounts(measurements=1)
    t_count = 0 if gate.name in kinds.NAMES_WITHOUT_T else _t_count(gate)
    if t_count is None:
        return GateCounts(rotations=1)
    return GateCounts(t_count, t_outside_toffolis=t_count)


def _t_count(gate: Operation) -> int | None:
    """Return the T count of a one-qubit gate, or ``None`` if the gate is not in Clifford+T."""
    angles = kinds.u3_angles(gate)
    if angles is None:
        return None
    for angle in angles:
        check_finite_angle(gate, angle)
    tolerance = _FLOAT32_TOLERANCE if any(map(_was_float32, angles)) else _ANGLE_TOLERANCE
    noise = kinds.merging_error(gate)
    theta, phi, lam = angles
    tilt = _multiple_of_t_angle(theta, tolerance, noise)
    if tilt is not None and tilt % 4 == 0:
        # When theta is a multiple of pi, the two Z rotations merge into one.
        angles = [phi + (lam if tilt % 8 == 0 else -lam)]
    multiples = [_multiple_of_t_angle(angle, tolerance, noise) for angle in angles]
    return None if None in multiples else sum(each % 2 for each in multiples if each)


def _was_float32(angle: float) -> bool:
    """Guess from the value whether the angle was a float32, as Qrisp does not keep its dtype."""
    return 0 < abs(angle) < 2**100 and float(np.float32(angle)) == angle


def _multiple_of_t_angle(angle: float, tolerance: float, noise: float) -> int | None:
    """Return the angle divided by pi/4, or ``None`` if that is not close to an integer."""
    multiple = angle / (math.pi / 4)
    if math.isinf(multiple):
        return None
    nearest = round(multiple)
    allowed = min(tolerance * abs(nearest) + noise, _LARGEST_ERROR)
    return nearest if abs(multiple - nearest) <= allowed else None
