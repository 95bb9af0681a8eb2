"""The point of a 4 by 4 grid whose summed distance to three sites is less than the centroid's."""

from qrisp import QuantumFloat, conjugate, gidney_adder, multi_measurement, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import count_resources, hypot_scope, less_scope

SITES = [(0, 0), (0, 1), (3, 3)]
BOUND = 5.25  # The centroid (1, 1) has 5.5, in distances that are rounded to halves.


def add_distances(point, total):
    for site in SITES:
        with hypot_scope(*point, origin=site, prec=1, rounding="nearest") as distance:
            gidney_adder(distance, total)


def mark_better(point):
    total = QuantumFloat(5, -1)
    with conjugate(add_distances)(point, total), less_scope(total, BOUND) as is_better:
        z(is_better)
    total.delete()


point = [QuantumFloat(2), QuantumFloat(2)]
grovers_alg(point, mark_better, iterations=1)
found = sorted(xy for xy, p in multi_measurement(point).items() if p > 1 / 16)
search = count_resources(point[0], compile_mcm=True)
print(f"better than the centroid: {found}")
print(f"the search: {search.t_count} T, {search.rotations} rotations, {search.qubits} qubits")
