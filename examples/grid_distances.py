"""Search an 8 by 8 grid for the points closer than 2 to (3, 1.5), with and without Jasp."""

from qrisp import QuantumArray, QuantumFloat, multi_measurement, terminal_sampling, z
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import less_scope, sumsq_scope

CENTRE, RADIUS = (3, 1.5), 2


def mark_near(point):
    with sumsq_scope(point, origin=CENTRE) as squared, less_scope(squared, RADIUS**2) as near:
        z(near)


def search():
    point = QuantumArray(QuantumFloat(3), shape=(2,))
    grovers_alg(point, mark_near, iterations=1)
    return point[0], point[1]


static = multi_measurement(search())
traced = terminal_sampling(search)()
for name, probabilities in (("static", static), ("Jasp", traced)):
    # The search has found the points that are now more likely than in a uniform superposition.
    found = sorted((int(x), int(y)) for (x, y), p in probabilities.items() if p > 1 / 64)
    print(f"{name}: {len(found)} points, with probability {sum(map(probabilities.get, found)):.3f}")
print(found)
