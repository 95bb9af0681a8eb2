"""The phase exp(-i t / sqrt(r*r + s*s)) of two particles on a 4 by 4 grid, by a Hadamard test."""

import itertools
import math

import numpy as np
from qrisp import QuantumBool, QuantumFloat, control, h, p

from qrisp_nrsqrt import rhypot_scope, simulate

TIME, SOFTENING, PREC = 1.5, 0.5, 4
PLACES = list(itertools.product(range(4), repeat=4))


def evolve(electron, other):
    with rhypot_scope(
        *electron, origin=other, softening=SOFTENING, prec=PREC, rounding="nearest"
    ) as potential:
        for i, qubit in enumerate(potential):
            p(-TIME * 2 ** (i - PREC), qubit)


def cosines(shift):
    """cos(phase - shift) for each place of both particles."""
    coordinates, probe = [QuantumFloat(2) for _ in range(4)], QuantumBool()
    for variable in (*coordinates, probe):
        h(variable)
    with control(probe):
        evolve(coordinates[:2], coordinates[2:])
    p(-shift, probe)
    h(probe)
    found = simulate([*coordinates, probe])
    return np.array([2 * len(PLACES) * found.get((*place, False), 0) - 1 for place in PLACES])


phases = np.arctan2(cosines(np.pi / 2), cosines(0))
r = np.array([math.dist(place[:2], place[2:]) for place in PLACES])
error = abs(phases + TIME / np.hypot(r, SOFTENING)).max()
print(f"largest error {error:.3f}, of the {TIME * 2 ** -(PREC + 1):.3f} that rounding allows")
print(f"where the particles meet: {phases[r == 0][0]:.2f}")
