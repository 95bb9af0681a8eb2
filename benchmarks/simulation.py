"""How fast ``simulate`` runs a Grover search for one point of a square grid."""

import contextlib
import io
import math
import time

from qrisp import QuantumFloat, multi_measurement, z
from qrisp.grover import grovers_alg

from benchmarks.processes import in_own_process
from qrisp_nrsqrt import hypot_scope, less_scope, simulate

POINT = (22, 7)


def mark_point(point):
    with hypot_scope(*point, origin=POINT) as distance, less_scope(distance, 1) as found:
        z(found)


def search(bits, iterations):
    point = [QuantumFloat(bits), QuantumFloat(bits)]
    grovers_alg(point, mark_point, iterations=iterations)
    return point


def error_of(found, bits, iterations):
    """How far the point's probability is from the theory's. The point has to be the most likely."""
    if max(found, key=found.get) != POINT:
        raise AssertionError("The search has not found the point.")
    return abs(found[POINT] - math.sin((2 * iterations + 1) * math.asin(2**-bits)) ** 2)


def timed(run, point):
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        found = dict(run(point))
    return time.perf_counter() - start, found


def best_seconds(point):
    return min(timed(simulate, point)[0] for _ in range(3))


def baseline_table():
    """``simulators.csv``: Qrisp's simulator runs once after a warm-up, and ours three times.

    The best run of ``simulate`` counts, because a run is so short that its time varies almost
    twofold. The times leave out building the search, and include decoding the outcomes.
    """
    bits, iterations = 5, 8
    # Qrisp's simulator compiles its kernels on the first run.
    timed(multi_measurement, search(bits, 1))
    rows = []
    for name, run, repeats in (("Qrisp's", multi_measurement, 1), ("simulate", simulate, 3)):
        runs = [timed(run, search(bits, iterations)) for _ in range(repeats)]
        seconds, found = min(runs, key=lambda each: each[0])
        rows.append((name, seconds, error_of(found, bits, iterations)))
    return [["Simulator", "Time", "Speed", "Error"]] + [
        [name, f"{seconds:.2g} s", f"{rows[0][1] / seconds:.0f}x", f"{error:.0e}"]
        for name, seconds, error in rows
    ]


def whole_search(bits, iterations):
    if error_of(simulate(search(bits, iterations)), bits, iterations) > 1e-9:
        raise AssertionError("The search does not follow the theory.")


def whole_search_table():
    """``simulated_search.csv``: each row is one run in a new process, with its peak memory."""
    return [["Iterations", "Build and run", "Memory"]] + [
        [iterations, *in_own_process(whole_search, 8, iterations)] for iterations in (20, 200)
    ]


def growth_table():
    """``basis_states.csv``: the time of ``simulate`` on grids with coordinates of 5 to 9 bits.

    Each point of a grid is one basis state. The times for 2 and for 20 iterations are each the
    best of three runs, and leave out building the search. "Growth" is the ratio of the two times.
    """
    table = [["Basis states", "2 iterations", "20 iterations", "Growth"]]
    for bits in (5, 6, 7, 8, 9):
        few, many = (best_seconds(search(bits, count)) for count in (2, 20))
        table.append([4**bits, f"{few:.2f} s", f"{many:.2f} s", f"{many / few:.1f}x"])
    return table
