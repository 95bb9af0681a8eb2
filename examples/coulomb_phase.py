"""The phase exp(-i t / r) on an 8 by 8 grid, read out by a Hadamard test."""

import numpy as np
from qrisp import QuantumBool, QuantumFloat, control, h, multi_measurement, p

from qrisp_nrsqrt import rhypot_scope

TIME, PREC = 1.5, 4


def evolve(x, y):
    with rhypot_scope(x, y, prec=PREC, rounding="nearest") as potential:
        for i, qubit in enumerate(potential):
            p(-TIME * 2 ** (i - PREC), qubit)


def cosines(shift):
    """cos(phase - shift) at each point."""
    x, y, probe = QuantumFloat(2, signed=True), QuantumFloat(2, signed=True), QuantumBool()
    h([*x, *y, *probe])
    with control(probe):
        evolve(x, y)
    p(-shift, probe)
    h(probe)
    found = multi_measurement([x, y, probe])
    return np.array([[128 * found.get((a, b, False), 0) - 1 for a in AXIS] for b in AXIS])


AXIS = range(-4, 4)
phases = np.arctan2(cosines(np.pi / 2), cosines(0))
r = np.hypot(*np.meshgrid(AXIS, AXIS))
error = abs(phases[r > 0] + TIME / r[r > 0]).max()
print(f"largest error {error:.3f}, of the {TIME * 2 ** -(PREC + 1):.3f} that rounding allows")
print(f"at the origin, where 1/r saturates: {phases[r == 0][0]:.3f}")
