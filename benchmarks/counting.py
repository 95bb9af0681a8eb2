"""How fast ``count_resources`` is with and without Qrisp's compiler, and how its cost grows."""

import gc
import runpy
import time
import tracemalloc
from functools import partial
from pathlib import Path

from qrisp import QuantumBool

from benchmarks.searches import WHOLE_SEARCH, by_scope, search
from qrisp_nrsqrt import count_resources
from qrisp_nrsqrt.tools.adapter.live_inputs import make_live

_HESTON_EXAMPLE = Path(__file__).parents[1] / "examples" / "heston_path.py"


def heston_oracle(steps, prec):
    example = runpy.run_path(str(_HESTON_EXAMPLE))
    noises = example["new_noises"](steps)
    make_live(noises)
    return example["flag_payout"](noises, QuantumBool(), prec).qs


def grover_search(iterations):
    return search(by_scope, "hypot", "compact", iterations)


def timed_count(session, compile):
    """Processor time is measured, so that other work on the machine cannot flatter a ratio."""
    gc.collect()
    start = time.process_time()
    counted = count_resources(session, compile=compile, compile_mcm=True)
    return time.process_time() - start, counted


def best_count_as_written(session):
    return min((timed_count(session, compile=False) for _ in range(3)), key=lambda run: run[0])


def peak_bytes(session):
    tracemalloc.start()
    count_resources(session, compile=False, compile_mcm=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def speed_table():
    """``counting.csv``: the processor time of a count, which leaves out building the program.

    ``compile=True`` runs once after a warm-up, and ``compile=False`` takes the best of three runs.
    "Speed" is relative to ``compile=True`` on the same program.
    """
    programs = {
        "Heston oracle, 3 steps, 8 fraction bits": partial(heston_oracle, 3, 8),
        "Heston oracle, 4 steps, 14 fraction bits": partial(heston_oracle, 4, 14),
        f"Grover search, {WHOLE_SEARCH} iterations": partial(grover_search, WHOLE_SEARCH),
    }
    # Qrisp's compiler prepares its own kernels on the first run.
    timed_count(grover_search(1), compile=True)
    table = [["Program", "compile", "T gates", "T-depth", "Qubits", "Time", "Speed"]]
    for name, build in programs.items():
        session = build()
        runs = {False: best_count_as_written(session), True: timed_count(session, compile=True)}
        for compile, (seconds, counted) in sorted(runs.items(), reverse=True):
            counts = counted.t_count, counted.t_depth, counted.qubits
            speed = f"{runs[True][0] / seconds:.0f}x"
            table.append([name, compile, *counts, f"{seconds:.3g} s", speed])
    return table


def growth_table():
    """``counting_growth.csv``: each program is counted at one length, and at ten times that length.

    A row gives the factors by which the T gates, the time and the memory of a count with
    ``compile=False`` grow. The time is processor time, and the best of three runs. The memory is
    the peak of Python's allocations during the count, as ``tracemalloc`` measures it.
    """
    programs = {
        "Heston oracle, 8 fraction bits, 1 and 10 steps": (partial(heston_oracle, prec=8), 1),
        "Grover search, 200 and 2000 iterations": (grover_search, WHOLE_SEARCH),
    }
    table = [["Program", "Growth of the T gates", "Growth of the time", "Growth of the memory"]]
    for name, (build, length) in programs.items():
        figures = []
        for session in (build(length), build(10 * length)):
            seconds, counted = best_count_as_written(session)
            figures.append((counted.t_count, seconds, peak_bytes(session)))
        table.append(
            [name, *(f"{long / short:.1f}x" for short, long in zip(*figures, strict=True))]
        )
    return table
