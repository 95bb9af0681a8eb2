"""The fixed-point roots as whole oracles, which mark the odd results and then uncompute."""

import time
from functools import partial

from qrisp import z

from benchmarks import qrisp_arithmetic
from benchmarks.calls import scope_of
from benchmarks.gate_costs import session_cost, with_phase_and_uncomputation
from benchmarks.inputs import live_inputs

#: The value bits of each input. The headline width is the third.
WIDTHS = {
    "sqrt": (4, 8, 16, 32),
    "hypot": (4, 6, 8, 16, 24),
    "rsqrt": (8, 12, 16, 20),
    "rhypot": (3, 4, 6, 8),
}


def inputs_of(job, n):
    count = {"hypot": 2, "rhypot": 3}.get(job, 1)
    return live_inputs(*[n] * count, signed=job == "rhypot")


def prec_of(job, n):
    return {"rsqrt": n - 1, "rhypot": 4 * n - 1}.get(job, 0)


def our_oracle(n, job, method="compact"):
    scope = scope_of(job)
    inputs = inputs_of(job, n)
    with scope(*inputs, prec=prec_of(job, n), method=method) as result:
        z(result[0])
    return inputs[0].qs


def qrisp_oracle(n, job):
    return with_phase_and_uncomputation(
        qrisp_arithmetic.result(job, inputs_of(job, n), prec_of(job, n))
    )


def our_cost(n, job, method):
    return session_cost(our_oracle(n, job, method))


def qrisp_cost(n, job):
    try:
        return session_cost(qrisp_oracle(n, job))
    except OverflowError:
        return None


CONTENDERS = {
    "ours": partial(our_cost, method="compact"),
    "ours, low_t": partial(our_cost, method="low_t"),
    "Qrisp": qrisp_cost,
}


def speed_table():
    """``family_speed.csv``: each time is from a single run after a warm-up."""

    def seconds(oracle, n, job):
        start = time.perf_counter()
        oracle(n, job).compile(compile_mcm=True)
        return time.perf_counter() - start

    table = [["Build and compile", "ours", "ours, low_t", "Qrisp", "Speed-up"]]
    oracles = (our_oracle, partial(our_oracle, method="low_t"), qrisp_oracle)
    # Qrisp's first compile in a process also compiles its own Numba functions.
    for oracle in oracles:
        seconds(oracle, 4, "hypot")
    for job in ("hypot", "rsqrt", "rhypot"):
        n = WIDTHS[job][2]
        times = [seconds(oracle, n, job) for oracle in oracles]
        cells = [f"{each:.1f} s" for each in times]
        table.append([f"{job}, n = {n}", *cells, f"{times[2] / times[0]:.0f}x"])
    return table
