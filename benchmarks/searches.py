"""How the compile time of a Grover search grows with its iterations, with the collector off."""

import gc
import time

from qrisp import QuantumFloat, invert, z
from qrisp.grover import grovers_alg

from benchmarks.calls import function_of, scope_of
from benchmarks.processes import in_own_process
from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.frontend.operations import METHODS

FEW, MANY, WHOLE_SEARCH = 2, 20, 200
#: The bits of each input, and the options.
JOBS = {
    "isqrt": ([16], {}),
    "sqrt": ([16], {}),
    "rsqrt": ([8], {"prec": 7}),
    "hypot": ([8, 8], {}),
    "rhypot": ([4, 4], {"prec": 7}),
    "sumsq": ([8, 8], {}),
    "less": ([8, 8], {}),
}


def by_scope(inputs, job, options):
    with scope_of(job)(*inputs, **options) as held:
        z((held[0] if job == "isqrt" else held)[0])


def by_function(inputs, job, options):
    function = function_of(job)
    result = function(*inputs, **options)
    z(result[0])
    with invert():
        function(*inputs, out=result, **options)
    result.delete()


def search(oracle, job, method, iterations):
    sizes, options = JOBS[job]
    inputs = [QuantumFloat(size) for size in sizes]
    options = options | ({"method": method} if method else {})
    grovers_alg(inputs, oracle, kwargs={"job": job, "options": options}, iterations=iterations)
    return inputs[0].qs


def compile_seconds(session):
    gc.collect()
    with garbage_collection_paused():
        start = time.perf_counter()
        session.compile(compile_mcm=True)
        return time.perf_counter() - start


def growth_table():
    """``calls.csv``: the time to compile ``grovers_alg`` with 2 and with 20 iterations.

    "Growth" is the ratio of the two times, so 10 means that the time grows in proportion to the
    iterations. The short search takes the best of three runs, and the long one runs once. Both are
    compiled with measurement-based uncomputation and with the garbage collector off. ``JOBS`` has
    the inputs of each oracle. An oracle that uses a function such as ``q_sqrt``, and not a scope,
    uncomputes its result by calling the function again under ``invert``.
    """
    compile_seconds(search(by_scope, "less", None, 1))
    table = [["Oracle", "Method", f"{FEW} iterations", f"{MANY} iterations", "Growth"]]
    for job in JOBS:
        for name, oracle in ((f"{job}_scope", by_scope), (f"q_{job}", by_function)):
            for method in [None] if job == "less" else METHODS:
                session = search(oracle, job, method, FEW)
                few = min(compile_seconds(session) for _ in range(3))
                many = compile_seconds(search(oracle, job, method, MANY))
                table.append([name, method, f"{few:.2f} s", f"{many:.1f} s", f"{many / few:.1f}x"])
    return table


def whole_search(method, iterations):
    with garbage_collection_paused():
        search(by_scope, "hypot", method, iterations).compile(compile_mcm=True)


def whole_search_table():
    """``search.csv``: each row is one run in a new process, with its peak memory."""
    return [["Method", "Iterations", "Build and compile", "Memory"]] + [
        [method, WHOLE_SEARCH, *in_own_process(whole_search, method, WHOLE_SEARCH)]
        for method in METHODS
    ]
