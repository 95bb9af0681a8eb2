"""Seeded random programs of the user's gates and ours, against simulators that open them apart."""

import random
from collections import Counter

import numpy as np
import pytest
import qrisp
from qrisp import (
    Measurement,
    QuantumFloat,
    QuantumVariable,
    Reset,
    U3Gate,
    h,
    mcx,
    merge,
    multi_measurement,
    x,
)

from qrisp_nrsqrt import SparseBackend, less_scope, q_sqrt, simulate, sqrt_scope
from qrisp_nrsqrt.simulation.decomposition import Decomposer
from tests.harness.probabilities import assert_same_probabilities
from tests.harness.random_gates import angles, place_gates


@pytest.mark.sampled(13)
@pytest.mark.parametrize("seed", range(60))
def test_unitary_programs_against_qrisp(seed):
    draw, a, b = random.Random(seed), QuantumFloat(3), QuantumFloat(2)
    merge(a, b)
    place_gates(draw, a[:] + b[:], 12)
    with draw.choice([sqrt_scope(a, prec=1), less_scope(a, b)]) as held:
        qrisp.cp(0.7, held[0], b[0])
    place_gates(draw, a[:] + b[:], 8)
    measured = [a, b, q_sqrt(b, prec=1)]
    wanted = multi_measurement(measured)
    assert_same_probabilities(simulate(measured), wanted)
    assert_same_probabilities(multi_measurement(measured, backend=SparseBackend()), wanted)


def embedded(matrix, wires, width=3):
    """The matrix on those wires, the first of which is its highest bit."""
    order = [*wires, *(wire for wire in range(width) if wire not in wires)]
    whole = np.kron(matrix, np.eye(2 ** (width - len(wires)))).reshape([2] * 2 * width)
    back = np.argsort(order)
    return whole.transpose([*back, *(back + width)]).reshape(2**width, -1)


def by_branches(circuit):
    """A dense vector for each history of outcomes. Qrisp's simulator mistakes some of these."""
    branches = [({}, np.eye(8)[0])]
    for step in circuit.data:
        if step.op.name == "qb_alloc":
            continue
        wires, after = [circuit.qubits.index(qubit) for qubit in step.qubits], []
        operation = getattr(step.op, "base_op", step.op)
        wanted = getattr(step.op, "ctrl_state", "") if step.op is not operation else ""
        for bits, vector in branches:
            if any(
                bits.get(bit, 0) != int(on) for bit, on in zip(step.clbits, wanted, strict=False)
            ):
                after.append((bits, vector))
            elif operation.name in ("measure", "reset"):
                for value in (0, 1):
                    is_reset, matrix = operation.name == "reset", np.zeros((2, 2))
                    matrix[0 if is_reset else value, value] = 1
                    record = {} if is_reset else {step.clbits[-1]: value}
                    after.append((bits | record, embedded(matrix, wires) @ vector))
            else:
                after.append((bits, embedded(operation.get_unitary(), wires) @ vector))
        branches = after
    found = Counter()
    for _, vector in branches:
        found.update({f"{index:03b}": abs(each) ** 2 for index, each in enumerate(vector)})
    return found


@pytest.mark.parametrize("seed", range(40))
def test_measurements_on_the_way_against_dense_branches(seed):
    draw, a = random.Random(seed), QuantumVariable(3)
    bits = [a.qs.add_clbit() for _ in range(2)]
    for _ in range(6):
        place_gates(draw, a[:], 3)
        operation = draw.choice(
            [
                Measurement(),
                Measurement(),
                Reset(),
                qrisp.YGate(),
                qrisp.SwapGate(),
                qrisp.MCXGate(2),
            ]
            + [U3Gate(*angles(draw, 3))] * 2
        )
        if operation.name not in ("measure", "reset") or draw.random() < 0.3:
            count = draw.randint(1, 2 - operation.num_clbits)
            operation = operation.c_if(count, draw.randrange(2**count))
        on = draw.sample(a[:], operation.num_qubits), draw.sample(bits, operation.num_clbits)
        a.qs.append(operation, *on)
    place_gates(draw, a[:], 3)
    assert_same_probabilities(simulate(a), by_branches(a.qs), 1e-5)


def test_teleportation_against_qrisp():
    a, pair = QuantumVariable(1), QuantumVariable(1)
    far = QuantumVariable(1)
    qrisp.ry(1, a), h(pair), qrisp.cx(pair, far), qrisp.cx(a, pair), h(a)
    a.qs.append(qrisp.XGate().c_if(), far[:], qrisp.measure(pair))
    a.qs.append(qrisp.ZGate().c_if(), far[:], qrisp.measure(a))
    qrisp.reset(a), h(far)
    assert_same_probabilities(simulate(far), far.get_measurement())
    assert simulate([a, far])["0", "0"] == pytest.approx((1 + np.sin(1)) / 2, abs=1e-11)


def test_a_toffoli_with_a_relative_phase_keeps_it():
    def after(method):
        a = QuantumVariable(3)
        h(a), mcx(a[:2], a[2], method=method), h(a)
        return a

    relative = after("gray_pt")
    assert simulate(after("gray")) == {"000": 1} != simulate(relative)
    assert_same_probabilities(simulate(relative), relative.get_measurement())


def test_an_iteration_is_opened_once():
    a = QuantumFloat(4)
    with qrisp.IterationEnvironment(a.qs, 5), sqrt_scope(a):
        x(a[0]), x(a[0])
    steps = Decomposer().block(a.qs.data, a.qs.qubits).steps
    blocks = [step.detail.block for step in steps if getattr(step.detail, "name", None)]
    assert (len(blocks), len({*map(id, blocks)})) == (10, 2)


def one_qubit_gates():
    yield from (qrisp.XGate(), qrisp.YGate(), qrisp.ZGate(), qrisp.HGate(), qrisp.SXGate())
    yield from (qrisp.RZGate(1), qrisp.RXGate(np.pi), qrisp.RYGate(np.pi), qrisp.GPhaseGate(1))
    for name in ("x", "z", "s", "measure", "compiled_gidney_mcx"):
        gate = U3Gate(1, 2, 3, global_phase=0.5)
        gate.name, gate.params = name, []
        yield gate


@pytest.mark.parametrize("gate", [*one_qubit_gates()], ids=lambda gate: gate.name)
@pytest.mark.parametrize("inverse", [False, True])
def test_a_one_qubit_gate_goes_by_its_angles(gate, inverse):
    gate, a = gate.inverse() if inverse else gate, QuantumFloat(1)
    qrisp.ry(1, a)
    a.qs.append(gate, a[:])
    wanted = gate.get_unitary() @ [np.cos(0.5), np.sin(0.5)]
    assert simulate(a, amplitudes=True) == pytest.approx(dict(enumerate(wanted)), abs=1e-6)


NAMES = ["x", "measure", "reset", "barrier", "qb_alloc", "qb_dealloc", "compiled_gidney_mcx"]


@pytest.mark.parametrize("name", [*NAMES, "compiled_gidney_mcx_inv", "uncompiled_gidney_mcx"])
def test_a_definition_counts_and_its_name_does_not(name):
    inner, circuit = qrisp.QuantumCircuit(3), qrisp.QuantumCircuit(3, 3)
    inner.x(1)
    circuit.x(2)
    circuit.append(inner.to_op(name), circuit.qubits)
    circuit.measure(circuit.qubits, circuit.clbits)
    assert SparseBackend().run(circuit) == {"110": 1}


def test_a_last_operation_that_is_only_named_measure():
    inner, circuit = qrisp.QuantumCircuit(1, 1), qrisp.QuantumCircuit(1, 1)
    inner.h(0), inner.measure(0, 0)
    circuit.h(0)
    circuit.append(inner.to_op("measure"), [0], [0])
    assert SparseBackend().run(circuit) == {"0": 1}


@pytest.mark.parametrize("name", ["measure", "reset"])
def test_a_known_name_on_the_wrong_number_of_bits(name):
    circuit = qrisp.QuantumCircuit(2, 1)
    circuit.append(qrisp.Operation(name, 2, 1), [0, 1], [0])
    with pytest.raises(ValueError, match=f"{name} is unknown"):
        SparseBackend().run(circuit)


def test_a_phase_tolerant_cnot():
    a = QuantumFloat(2)
    x(a[0])
    a.qs.append(qrisp.PTControlledOperation(qrisp.XGate()), a[:])
    assert simulate(a) == {3: 1}


@pytest.mark.parametrize("way", ["inverse", "qiskit"])
def test_a_compiled_and_that_has_lost_its_attributes(way):
    gate = qrisp.QuantumCircuit(3)
    gate.append(qrisp.GidneyLogicalAND(ctrl_state="10").recompile(), gate.qubits)
    circuit = qrisp.QuantumCircuit(3, 3)
    circuit.h([0, 1])
    circuit.append(gate.to_gate(), circuit.qubits)
    if way == "inverse":
        circuit.append(gate.to_gate().inverse(), circuit.qubits)
    circuit.measure(circuit.qubits, circuit.clbits)
    if way == "qiskit":
        circuit = qrisp.QuantumCircuit.from_qiskit(circuit.to_qiskit())
    keys = ["000", "010", "011", "101" if way == "qiskit" else "001"]
    assert SparseBackend().run(circuit) == dict.fromkeys(keys, 0.25)


def test_the_bit_of_a_compiled_and_is_chance_to_a_gate_that_reads_it():
    circuit = qrisp.QuantumCircuit(4, 2)
    circuit.append(qrisp.GidneyLogicalAND(inv=True).recompile(), [0, 1, 2], [0])
    circuit.append(qrisp.XGate().c_if(), [3], [0])
    circuit.measure(3, 1)
    assert SparseBackend().run(circuit) == {"00": 0.5, "11": 0.5}


@pytest.mark.parametrize(
    ("gate", "qubits", "bits"),
    [
        (qrisp.ZGate().c_if(), [0], [0]),
        (qrisp.ZGate().c_if(2, "10"), [0], [0, 1]),
        (qrisp.GPhaseGate(np.pi).c_if(), [0], [0]),
    ],
)
def test_a_random_bit_that_undoes_no_and(gate, qubits, bits):
    circuit = qrisp.QuantumCircuit(2, len(bits))
    circuit.h(0), circuit.cx(0, 1), circuit.h(1), circuit.measure(1, 0)
    circuit.append(gate, qubits, bits)
    circuit.reset(1)
    assert SparseBackend().run(circuit) == {bit.zfill(len(bits)): 0.5 for bit in "01"}
