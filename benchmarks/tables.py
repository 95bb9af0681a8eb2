"""How fast ``oracle_table`` runs a threshold on the pair potential."""

import importlib.util
import timeit

import numpy as np
from qrisp import QuantumFloat, h, z

from benchmarks import pairs
from benchmarks.inputs import live_inputs
from qrisp_nrsqrt import less_scope, oracle_table, rhypot_scope, simulate
from qrisp_nrsqrt.cli.kmx import kickmix_text
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.registers import named_registers

ROWS, SUPERPOSED_QUBITS = 2**20, 17
#: kickmix gets the fastest of these.
BATCHES = 2**10, 2**12, 2**14, 2**16, 2**18


def mark_near(v):
    with (
        rhypot_scope(*v[:3], origin=v[3:], prec=pairs.PREC) as potential,
        less_scope(1 / 64, potential) as near,
    ):
        z(near)


def points():
    return [QuantumFloat(pairs.BITS) for _ in range(6)]


def best_seconds(task):
    return min(timeit.repeat(task, number=1, repeat=3))


def tabulated(rows):
    return oracle_table(mark_near, points(), samples=rows)


def simulated():
    v = points()
    h([each[i] for i in range(pairs.BITS) for each in v][-SUPERPOSED_QUBITS:])
    mark_near(v)
    assert len(simulate(v)) == 2**SUPERPOSED_QUBITS


def in_kickmix(table):
    """The function from a batch's size to each row's mark. Circuit and inputs are made before."""
    import kickmix

    v = live_inputs(*[pairs.BITS] * 6)
    mark_near(v)
    compiled, names = v[0].qs.compile(compile_mcm=True), [f"v_{i}" for i in range(len(v))]
    registers = named_registers(compiled, dict(zip(names, v, strict=True)))
    circuit = kickmix.Circuit(kickmix_text(compiled, registers, []))
    bits = [np.array([codes >> i & 1 for i in range(pairs.BITS)], bool) for codes in table.inputs]

    def run(batch):
        simulator, marks = kickmix.Simulator(batch, seed=0), []
        simulator.use_same_registers_as(circuit)
        for first in range(0, len(table.marked), batch):
            simulator.clear_for_shot()
            for name, own in zip(names, bits, strict=True):
                simulator.write_across_shots(name, own[:, first : first + batch].copy())
            simulator.do(circuit)
            marks.append(simulator.read_phase_flipped_across_shots())
        return np.concatenate(marks)

    return run


def kickmix_seconds():
    table = tabulated(ROWS)
    run = in_kickmix(table)
    if not np.array_equal(run(BATCHES[0]), table.marked):
        raise AssertionError("kickmix marks other rows than the table does.")
    return min(best_seconds(lambda batch=batch: run(batch)) for batch in BATCHES)


def speed_table():
    """``oracle_table.csv``: each time is the best of three runs.

    ``simulate`` gets its inputs from a superposition of 17 of the 48 bits. kickmix runs the same
    gates with measurement-based uncomputation, and has to mark the same inputs as ``oracle_table``.
    Its time leaves out building the oracle, compiling it and drawing the inputs.
    """
    runs = [("simulate", 2**SUPERPOSED_QUBITS, best_seconds(simulated))]
    for rows in (ROWS, 10 * ROWS):
        runs.append(("oracle_table", rows, best_seconds(lambda rows=rows: tabulated(rows))))
    if importlib.util.find_spec("kickmix"):
        runs.append(("kickmix, the run alone", ROWS, kickmix_seconds()))
    else:
        progress("Leaving out kickmix, which the benchmark extra installs")
    slowest = runs[0][1] / runs[0][2]
    return [["Runner", "Inputs", "Time", "Relative rate"]] + [
        [name, rows, f"{seconds:.2g} s", f"{rows / seconds / slowest:.0f}x"]
        for name, rows, seconds in runs
    ]
