"""The hardware benchmark and its page. Counts that depend on Qiskit's transpiler have a margin."""

import dataclasses
import math
import sys
from pathlib import Path

import pytest
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator
from qrisp import QuantumFloat

from benchmarks import __main__ as command
from benchmarks import hardware, report
from benchmarks.hardware_circuits import CALLS, ROOTS, Program, compile_program, root_program
from benchmarks.hardware_device import Routed, device, route
from benchmarks.hardware_plot import plot_roots
from benchmarks.hardware_simulation import (
    check_every_input,
    noise_model,
    simulated_fidelity,
    simulated_success,
)
from qrisp_nrsqrt import q_sqrt
from tests.harness.examples import assert_examples_hold

DOCS = Path(__file__).parents[2] / "docs"


def committed(name):
    headings, *rows = report.read_table(DOCS / "benchmark" / f"{name}.csv")
    return [dict(zip(headings, row, strict=True)) for row in rows]


def committed_root(width, name):
    (row,) = (r for r in committed("hardware") if (r["Bits"], r["Circuit"]) == (str(width), name))
    return row


def figures(cell):
    return [float(figure) for figure in cell.replace("±", "/").split("/")]


@pytest.fixture(scope="module")
def our_root():
    return route(compile_program(root_program("ours", 4)))


def test_the_manuals_page(monkeypatch):
    # The page sets this variable, and monkeypatch restores it afterwards.
    monkeypatch.setenv("QISKIT_TRANSPILER_SEED", "0")
    assert_examples_hold("hardware.rst", (DOCS / "hardware.rst").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ROOTS)
def test_the_qubits_of_every_root(name):
    for width in hardware.WIDTHS:
        qubits = compile_program(root_program(name, width)).circuit.num_qubits
        assert qubits == int(committed_root(width, name)["Qubits"])


def test_the_qubits_of_every_call():
    counted = {name: compile_program(call).circuit.num_qubits for name, call in CALLS.items()}
    assert counted == {row["Call"]: int(row["Qubits"]) for row in committed("hardware_calls")}


@pytest.mark.parametrize("name", ROOTS)
def test_the_costs_of_a_4_bit_root(name):
    routed = hardware.checked_route(compile_program(root_program(name, 4)))
    row = committed_root(4, name)
    assert routed.count("cz") == pytest.approx(int(row["CZ gates"]), rel=0.2)
    assert routed.two_qubit_depth() == pytest.approx(int(row["Two-qubit depth"]), rel=0.3)
    assert routed.estimated_success() == pytest.approx(float(row["Estimated success"]), abs=0.1)


def test_the_simulated_success_of_our_root(our_root):
    success = simulated_success(our_root, [(2,), (13,)], 150, idling=False)
    shown, _ = figures(committed_root(4, "ours")["Simulated success"])
    assert success == pytest.approx(shown, abs=0.1)


def test_measurement_based_uncomputation_saves_few_gates_and_takes_longer(our_root):
    measured = hardware.checked_route(compile_program(root_program("ours", 4), compile_mcm=True))
    assert measured.count("measure") == 5
    assert measured.count("cz") > 0.8 * our_root.count("cz")
    assert measured.schedule()[0] > 2 * our_root.schedule()[0]


def test_a_row_of_calls_has_the_order_of_its_headings():
    name = "q_iadd, 3 and 3 bits"
    (shown,) = (row for row in committed("hardware_calls") if row["Call"] == name)
    assert list(shown) == hardware.CALL_HEADINGS
    for row in (shown, dict(zip(shown, hardware.call_row(name), strict=True))):
        measurement_based, unitary = figures(row["Duration in µs (measurement-based / unitary)"])
        assert measurement_based > 1.5 * unitary


def test_no_input_qubit_is_lent_out():
    # The coarse root never reads the two lowest bits.
    program = Program((6,), lambda a: [q_sqrt(a, prec=-1)], lambda a: (a, math.isqrt(a) // 2))
    compiled = compile_program(program)
    assert compiled.circuit.num_qubits > q_sqrt(QuantumFloat(6), prec=-1).qs.compile().num_qubits()
    check_every_input(route(compiled, seeds=[0]))


@pytest.mark.parametrize("fault", ["value", "phase", "ancilla"])
def test_the_check_finds_a_fault(our_root, fault):
    check_every_input(our_root)
    remainder, root = our_root.outputs
    circuit = our_root.circuit.copy()
    # Only the radicand 15 leaves these bits set.
    controls = [*remainder[1:3], *root]
    if fault == "phase":
        circuit.mcp(0.1, controls[1:], controls[0])
    else:
        ancilla = min(set(range(circuit.num_qubits)) - {*remainder, *root})
        circuit.mcx(controls, remainder[0] if fault == "value" else ancilla)
    with pytest.raises(AssertionError, match="wrong even without noise"):
        check_every_input(dataclasses.replace(our_root, circuit=circuit.decompose(reps=4)))


def test_twirling_leaves_the_success_as_it_is(our_root):
    def success(twirled):
        circuit = our_root.circuit.copy()
        circuit.save_probabilities()
        model = noise_model(our_root, twirled)
        simulator = AerSimulator(method="density_matrix", noise_model=model, max_parallel_threads=1)
        return simulator.run(circuit, shots=1).result().data()["probabilities"][0]

    assert success(twirled=False) < 0.97
    assert success(twirled=True) == pytest.approx(success(twirled=False), abs=0.01)


def test_a_qubit_dephases_while_another_is_measured():
    target, waits = device().target, 40
    circuit = QuantumCircuit(2, 1)
    circuit.cz(0, 1)
    for _ in range(waits):
        circuit.measure(1, 0)
    physical = min(target["cz"], key=lambda pair: target["cz"][pair].error)
    identity = Program((1,), lambda _: [], lambda a: (a,))
    routed = Routed(identity, circuit, [[0]], [[0]], list(physical))
    idle = waits * target["measure"][physical[1:]].duration
    assert routed.schedule()[0] == pytest.approx(idle + target["cz"][physical].duration)
    coherence = math.exp(-idle / target.qubit_properties[physical[0]].t2)
    assert coherence < 0.85
    assert simulated_fidelity(routed, 1000, idling=False) > 0.98
    assert simulated_fidelity(routed, 1000, idling=True) == pytest.approx(
        (1 + coherence) / 2, abs=0.04
    )


def test_the_plot_has_every_circuit(tmp_path):
    plot_roots(tmp_path / "plot.svg", report.read_table(DOCS / "benchmark" / "hardware.csv"))
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert all(name in drawn for name in ROOTS)


def test_the_part_names_a_missing_package(monkeypatch, capfd, tmp_path):
    monkeypatch.setitem(sys.modules, "qiskit_ibm_runtime", None)
    monkeypatch.setattr(sys, "argv", ["benchmarks", "--only", "hardware", "--out", str(tmp_path)])
    with pytest.raises(SystemExit):
        command.main()
    assert "pip install qiskit-ibm-runtime" in capfd.readouterr().err
