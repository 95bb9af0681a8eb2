"""Apply the phase exp(-i t / sqrt(r*r + s*s)) to two particles on a 4 by 4 grid.

Here r is the distance between the particles, t is the time and s is the softening.
"""

import numpy as np
from qrisp import QuantumArray, QuantumFloat, p

from qrisp_nrsqrt import oracle_table, rhypot_scope

TIME, SOFTENING, PREC = 1.5, 0.5, 4


def evolve(particles):
    electron, other = particles
    with rhypot_scope(
        *electron, origin=other, softening=SOFTENING, prec=PREC, rounding="nearest"
    ) as potential:
        for i, qubit in enumerate(potential):
            p(-TIME * 2 ** (i - PREC), qubit)


table = oracle_table(evolve, [QuantumArray(QuantumFloat(2), shape=(2,)) for _ in range(2)])
electrons, others = table.inputs
r, phases = np.linalg.norm(electrons - others, axis=1), table.phases
error = abs(phases + TIME / np.hypot(r, SOFTENING)).max()
print(f"largest error {error:.3f}, of the {TIME * 2 ** -(PREC + 1):.3f} that rounding allows")
print(f"where the particles meet: {phases[r == 0][0]:.2f}")
