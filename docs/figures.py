"""A Sphinx extension that runs the examples and draws the circuits, into ``_generated``."""

import contextlib
import io
import re
import runpy
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import ControlledGate, Gate

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.root import find_root, root_and_remainder
from qrisp_nrsqrt.arithmetic.step import Recurrence
from qrisp_nrsqrt.circuits import reference
from qrisp_nrsqrt.circuits.wiring import Block, GateList
from qrisp_nrsqrt.primitives.gates import sent_to

DOCS = Path(__file__).parent
GENERATED = DOCS / "_generated"
AND_LABELS = {"compute_and": "∧", "uncompute_and": "∧†"}


def run_example(path):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        results = runpy.run_path(str(path), run_name="__main__")
    without_progress_bars = re.sub(r"[^\n]*\r", "", printed.getvalue())
    (GENERATED / f"{path.stem}.txt").write_text(without_progress_bars, encoding="utf-8")
    return results


def plot_meeting_point(probabilities, sites):
    grid = np.zeros((64, 64))
    for (x, y), probability in probabilities.items():
        grid[y, x] = probability
    figure = Figure(figsize=(4.8, 4), layout="constrained")
    axes = figure.subplots()
    figure.colorbar(axes.imshow(grid, origin="lower", cmap="Blues"), label="probability")
    axes.plot(*np.transpose(sites), "s", color="C1", label="the sites")
    axes.plot(*np.mean(sites, axis=0), "x", color="C3", label="their centroid")
    axes.set(xlabel="x", ylabel="y")
    axes.legend(loc="lower right")
    figure.savefig(GENERATED / "meeting_point.svg")


def plot_coulomb(distances, phases, time, softening):
    figure = Figure(figsize=(4.8, 2.8), layout="constrained")
    axes = figure.subplots()
    smooth = np.linspace(0, distances.max(), 200)
    axes.plot(smooth, -time / np.hypot(smooth, softening), color="C1", label="-t / √(r² + s²)")
    axes.plot(distances, phases, "o", fillstyle="none", label="the circuit")
    axes.set(xlabel="distance r", ylabel="phase")
    axes.legend()
    figure.savefig(GENERATED / "coulomb.svg")


def gates_of(routine, *arguments):
    with sent_to(GateList()) as recorded:
        routine(*arguments)
    return recorded.gates


def draw(name, registers, gates, scale):
    circuit = QuantumCircuit(*registers)
    for gate, qubits in gates:
        if isinstance(gate, Block):
            # The spaces keep the name clear of the wire numbers in the box.
            circuit.append(Gate(gate.name, len(qubits), [], label=f"  {gate.name}  "), qubits)
        elif gate in AND_LABELS:
            box = Gate(AND_LABELS[gate], 1, [])
            circuit.append(ControlledGate(gate, 3, [], num_ctrl_qubits=2, base_gate=box), qubits)
        else:
            getattr(circuit, gate)(*qubits)
    figure = circuit.draw("mpl", fold=-1, scale=scale, style="bw")
    figure.savefig(GENERATED / f"{name}.svg", bbox_inches="tight")


def draw_compact():
    registers = [QuantumRegister(4, "a"), QuantumRegister(1, "spare"), QuantumRegister(2, "root")]
    radicand, spare, root = map(list, registers)
    work = radicand + spare
    recurrence = Recurrence(work, root, width=2, carries=Carries(work), padded=False)
    steps = gates_of(find_root, recurrence)
    whole = gates_of(root_and_remainder, recurrence)
    draw("compact_steps", registers, steps, scale=0.75)
    draw("compact_restoration", registers, whole[len(steps) :], scale=0.75)


def draw_inside(routine, registers, *arguments, scale):
    """Draw the named gate that the routine places, decomposed once."""
    [(block, _)] = gates_of(routine, *arguments)
    draw(routine.__name__, registers, block.gates, scale)


def draw_reference():
    registers = [QuantumRegister(1, name) for name in "abc"]
    draw_inside(reference.peres, registers, *(each[0] for each in registers), scale=0.6)

    # The bits of the two numbers alternate, so that each Peres gate is on neighbouring wires.
    a, b, z = QuantumRegister(4, "a"), QuantumRegister(4, "b"), QuantumRegister(1, "z")
    wires = [qubit for pair in zip(b, a, strict=True) for qubit in pair]
    draw_inside(reference.add, [wires, a, b], a[:], b[:], scale=0.5)
    draw_inside(reference.subtract, [a, b], a[:], b[:], scale=0.5)
    draw_inside(reference.controlled_add, [z, wires, a, b], z[0], a[:], b[:], scale=0.5)

    remainder, trial = QuantumRegister(6, "R"), QuantumRegister(6, "F")
    for part in reference.PARTS:
        draw_inside(part, [remainder, trial, z], remainder[:], trial[:], z[0], scale=0.5)


def generate(_app):
    GENERATED.mkdir(exist_ok=True)
    results = {path.stem: run_example(path) for path in sorted(DOCS.parent.glob("examples/*.py"))}
    plot_meeting_point(*(results["meeting_point"][name] for name in ("probabilities", "SITES")))
    coulomb = results["coulomb_phase"]
    plot_coulomb(*(coulomb[name] for name in ("r", "phases", "TIME", "SOFTENING")))
    draw_compact()
    draw_reference()


def setup(app):
    app.connect("builder-inited", generate)
    return {"parallel_read_safe": True}
