"""The time that ``boolean_simulation`` takes to trace and compile our calls, and ``x * y``."""

import time

from qrisp import QuantumFloat, boolean_simulation, cx, jrange, measure

from qrisp_nrsqrt import hypot_scope

CALLS = 3


def distance(x, y, copy):
    with hypot_scope(x, y) as result:
        cx(result[0], copy[0])


def product(x, y, copy):
    cx((x * y)[0], copy[0])


def seconds(call, count, loop=range, **options):
    def program():
        x, y, copy = QuantumFloat(8), QuantumFloat(8), QuantumFloat(1)
        for _ in loop(count):
            call(x, y, copy)
        return measure(copy)

    start = time.perf_counter()
    int(boolean_simulation(**options)(program)())
    return time.perf_counter() - start


def table():
    """``jasp.csv``: each time is from a single run after a warm-up."""
    ways = {
        "Qrisp's x * y": (product, {}),
        "hypot_scope": (distance, {}),
        "hypot_scope, in jrange": (distance, {"loop": jrange}),
        "hypot_scope, callback_threshold=500": (distance, {"callback_threshold": 500}),
    }
    # These traces are cached, so that no row pays for them.
    seconds(product, 1), seconds(distance, 1)
    times = {
        name: [seconds(call, count, **options) for count in (1, CALLS)]
        for name, (call, options) in ways.items()
    }
    baseline = times["Qrisp's x * y"][1]
    return [["Call", "1 call", f"{CALLS} calls", "Against x * y"]] + [
        [name, f"{one:.1f} s", f"{several:.1f} s", f"{several / baseline:.1f}x"]
        for name, (one, several) in times.items()
    ]
