"""The point of a 4 by 4 grid with the least summed distance to three sites."""

import math

from qrisp import QuantumFloat, conjugate, cx, gidney_adder, multi_measurement, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import count_resources, hypot_scope

SITES = [(0, 0), (0, 1), (3, 3)]
PREC = 1


def subtract(point, site, offsets):
    for coordinate, constant, offset in zip(point, site, offsets, strict=True):
        cx(coordinate, offset[:2])
        gidney_adder(-constant % 8, offset)


def add_distances(point, total):
    for site in SITES:
        offsets = [QuantumFloat(2, signed=True) for _ in site]
        with (
            conjugate(subtract)(point, site, offsets),
            hypot_scope(*offsets, prec=PREC, rounding="nearest") as distance,
        ):
            gidney_adder(distance, total)
        for offset in offsets:
            offset.delete()


def mark_below(point, bound):
    """Flip the phase where the summed distance is less than the bound."""
    total = QuantumFloat(4 + PREC, -PREC, signed=True)
    with conjugate(total.encode)(-bound), conjugate(add_distances)(point, total):
        z(total.sign())
    total.delete()


def summed_distance(xy):
    return sum(round(math.dist(xy, site) * 2**PREC) for site in SITES) / 2**PREC


def likeliest_below(bound):
    point = [QuantumFloat(2), QuantumFloat(2)]
    grovers_alg(point, mark_below, kwargs={"bound": bound}, iterations=1)
    probabilities = multi_measurement(point)
    return max(probabilities, key=probabilities.get)


# The centroid has the least summed square, which takes no root. Search on from there.
best = centroid = tuple(round(sum(axis) / len(SITES)) for axis in zip(*SITES, strict=True))
while summed_distance(found := likeliest_below(summed_distance(best))) < summed_distance(best):
    best = found
print(f"centroid {centroid} at {summed_distance(centroid)}, best {best} at {summed_distance(best)}")

point = [QuantumFloat(2), QuantumFloat(2)]
mark_below(point, summed_distance(best))
oracle = count_resources(point[0], compile_mcm=True)
print(f"the oracle: {oracle.t_count} T, {oracle.rotations} rotations, {oracle.qubits} qubits")
