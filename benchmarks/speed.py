"""Time and memory: ratios to ``qrisp.q_isqrt``, and growth with the width."""

import contextlib
import gc
import io
import subprocess
import sys
import timeit
import tracemalloc
from functools import partial

import qrisp
from qrisp import QuantumFloat, h, multi_measurement

from qrisp_nrsqrt import q_isqrt

REPEATS = 5


def build_and_compile(function, n=32):
    radicand = QuantumFloat(n)
    function(radicand)
    return radicand.qs.compile()


def simulate(function):
    radicand = QuantumFloat(10)
    h(radicand)
    with contextlib.redirect_stdout(io.StringIO()):
        return multi_measurement([function(radicand), radicand])


def simulate_and_decode(function):
    """Qrisp decodes the outcomes when they are first read, at the same cost for any circuit."""
    return dict(simulate(function))


def seconds(task, setup="pass"):
    """The best of several runs after a warm-up. ``timeit`` turns the garbage collector off."""
    task()
    return min(timeit.repeat(task, setup, repeat=REPEATS, number=1))


def peak_bytes(task):
    gc.collect()
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def ratio_table():
    """``speed.csv``: our ``q_isqrt`` against ``qrisp.q_isqrt``, where n is the radicand's width.

    Both run on Qrisp's simulator. Each time is the best of five runs after a warm-up, with the
    garbage collector off. The last row also decodes the outcomes, which costs the same for both
    circuits, so that row shows a smaller speed-up.
    """
    table = [["Task", "ours", "Qrisp", "Speed-up"]]
    for name, task in (
        ("Build and compile, n = 32", build_and_compile),
        ("Build, compile and simulate a 10-bit superposition", simulate),
        ("The same, and decode its 1024 outcomes", simulate_and_decode),
    ):
        ours, theirs = (seconds(partial(task, function)) for function in (q_isqrt, qrisp.q_isqrt))
        table.append([name, f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}x"])
    return table


def growth_table():
    """``growth.csv``: building and compiling ``q_isqrt`` at two widths, and the ratio of the two.

    The time and the memory should grow in proportion to the gates. With the garbage collector on,
    as it is by default, the time grows faster. Each time is the best of five runs after a warm-up,
    and ``tracemalloc`` measures the memory.
    """
    tasks = [partial(build_and_compile, q_isqrt, n) for n in (16, 160)]
    table = [["Build and compile", "n = 16", "n = 160", "Growth"]]
    for name, measure, digits in (
        ("Compiled gates", lambda task: sum(task().count_ops().values()), 0),
        ("Seconds", seconds, 3),
        ("Seconds, garbage collector on", partial(seconds, setup=gc.enable), 3),
        ("Peak memory in MB", lambda task: peak_bytes(task) / 1e6, 1),
    ):
        small, large = map(measure, tasks)
        table.append([name, f"{small:.{digits}f}", f"{large:.{digits}f}", f"{large / small:.0f}x"])
    return table


def command_table():
    """``command.csv``: the time of a ``qrisp-nrsqrt`` command, most of which is importing Qrisp.

    Each command is a whole process, and its time is the best of five runs after a warm-up. The
    last column divides that time by the time of the import.
    """

    def command_seconds(*arguments):
        command = [sys.executable, *arguments]
        return seconds(partial(subprocess.run, command, check=True, capture_output=True))

    importing = command_seconds("-c", "import qrisp")
    table = [["Command", "Time", "Against the import"], ["import qrisp", f"{importing:.1f} s", ""]]
    for typed in ("run 3 4 --function hypot", "run 2 --prec 200"):
        running = command_seconds("-m", "qrisp_nrsqrt", *typed.split())
        table.append([typed, f"{running:.1f} s", f"{running / importing:.1f}x"])
    return table
