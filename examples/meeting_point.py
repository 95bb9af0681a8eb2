"""Search a 64 by 64 grid for better meeting points than the centroid of three sites.

A point is better if the sum of its distances to the sites is smaller.
"""

from qrisp import QuantumFloat, conjugate, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import count_resources, hypot_scope, less_scope, q_iadd, simulate

SITES = [(5, 8), (14, 50), (58, 40)]
BOUND = 86.5  # The sum for the centroid (26, 33), with each distance rounded to a multiple of 0.5.


def add_distances(point, total):
    for site in SITES:
        with hypot_scope(*point, origin=site, prec=1, rounding="nearest") as distance:
            q_iadd(total, distance)


def mark_better(point):
    total = QuantumFloat(9, -1)
    with conjugate(add_distances)(point, total), less_scope(total, BOUND) as is_better:
        z(is_better)
    total.delete()


point = [QuantumFloat(6), QuantumFloat(6)]
grovers_alg(point, mark_better, iterations=4)
probabilities = simulate(point)
found = sorted(xy for xy, p in probabilities.items() if p > 1 / 64**2)
success = sum(probabilities[xy] for xy in found)
print(f"{len(found)} points are better than the centroid, and have the probability {success:.3f}")

# Count one call of the oracle, on new variables.
trial = [QuantumFloat(6), QuantumFloat(6)]
mark_better(trial)
oracle = count_resources(trial, compile=False, compile_mcm=True)
print(f"the oracle: {oracle.t_count} T, {oracle.rotations} rotations, {oracle.qubits} qubits")
