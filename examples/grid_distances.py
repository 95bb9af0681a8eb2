"""The points of an 8 by 8 grid whose distance d from the origin has 5 <= d < 5.5."""

from qrisp import QuantumFloat, auto_uncompute, multi_measurement, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import hypot_scope

NEAR, FAR = 5, 5.5


@auto_uncompute
def mark_ring(point):
    # Rounding down to halves is exact for bounds that are whole halves.
    with hypot_scope(*point, prec=1) as distance:
        z((distance >= NEAR) & (distance < FAR))


point = [QuantumFloat(3), QuantumFloat(3)]
grovers_alg(point, mark_ring, iterations=1)
probabilities = multi_measurement(point)

found = sorted(xy for xy, p in probabilities.items() if p > 1 / 64)
print(f"points: {found}")
print(f"success probability {sum(probabilities[xy] for xy in found):.3f}")
