"""Time and memory at the static limits, each in a process of its own. It takes a quarter hour."""

from pathlib import Path

from qrisp import QuantumFloat

from benchmarks import report
from benchmarks.processes import in_own_process
from qrisp_nrsqrt import q_hypot, q_rsqrt, q_sqrt

#: Each limit, and a call just under it.
CALLS = {
    ("512 working bits", "q_sqrt, 512 bits and a sign, ceil"): (
        lambda: q_sqrt(QuantumFloat(512, signed=True), rounding="ceil")
    ),
    ("34000 ANDs per pass", "q_rsqrt, 126 bits, prec=125"): lambda: q_rsqrt(QuantumFloat(126), 125),
    ("2048 input qubits", "q_hypot, 128 x 16 bits"): (
        lambda: q_hypot(*(QuantumFloat(16) for _ in range(128)))
    ),
    ("5000 ancillas with low_t", "q_rsqrt, 47 bits, prec=46"): (
        lambda: q_rsqrt(QuantumFloat(47), 46, method="low_t")
    ),
}


def compile_call(names):
    CALLS[names]().qs.compile(compile_mcm=True)


if __name__ == "__main__":
    rows = [[*names, *in_own_process(compile_call, names)] for names in CALLS]
    path = Path(__file__).parents[1] / "docs" / "benchmark" / "limits.csv"
    report.write_table(path, [["Limit", "Largest call", "Build and compile", "Memory"], *rows])
