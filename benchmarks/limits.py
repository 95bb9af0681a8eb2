"""Time and memory at the static limits, each in a process of its own. It takes a quarter hour."""

import multiprocessing
import resource
import time
from pathlib import Path

from qrisp import QuantumFloat

from benchmarks import report
from qrisp_nrsqrt import q_hypot, q_rsqrt, q_sqrt

#: Each limit, and a call just under it.
CALLS = {
    ("512 working bits", "q_sqrt, 512 bits and a sign, ceil"): (
        lambda: q_sqrt(QuantumFloat(512, signed=True), rounding="ceil")
    ),
    ("34000 ANDs a pass", "q_rsqrt, 126 bits, prec=125"): lambda: q_rsqrt(QuantumFloat(126), 125),
    ("1024 qubits in a vector", "q_hypot, 20 x 51 bits"): (
        lambda: q_hypot(*(QuantumFloat(51) for _ in range(20)))
    ),
    ("2500 scratch qubits with low_t", "q_rsqrt, 33 bits, prec=32"): (
        lambda: q_rsqrt(QuantumFloat(33), 32, method="low_t")
    ),
}


def measured_row(names):
    start = time.perf_counter()
    CALLS[names]().qs.compile(compile_mcm=True)
    seconds = time.perf_counter() - start
    kibibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [*names, f"{seconds:.0f} s", f"{kibibytes * 1024 / 1e9:.1f} GB"]


if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.map(measured_row, CALLS, chunksize=1)
    path = Path(__file__).parents[1] / "docs" / "benchmark" / "limits.csv"
    report.write_table(path, [["Limit", "Largest call", "Build and compile", "Memory"], *rows])
