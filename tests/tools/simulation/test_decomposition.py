"""The decomposition of Qrisp's gates, compared with simulators that share no code with it."""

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
from qrisp_nrsqrt.tools.simulation import decomposition
from qrisp_nrsqrt.tools.simulation.decomposition import Decomposer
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
    """Extend a matrix on the ``wires`` to all qubits. The first wire is its highest bit."""
    order = [*wires, *(wire for wire in range(width) if wire not in wires)]
    whole = np.kron(matrix, np.eye(2 ** (width - len(wires)))).reshape([2] * 2 * width)
    back = np.argsort(order)
    return whole.transpose([*back, *(back + width)]).reshape(2**width, -1)


def by_branches(circuit):
    """Simulate with a dense vector for each history of outcomes, and return the probabilities.

    Qrisp's simulator cannot be the reference here, because it gets some of these circuits wrong.
    """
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
def test_mid_circuit_measurements_against_dense_branches(seed):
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


def test_an_iteration_is_decomposed_once():
    a = QuantumFloat(4)
    with qrisp.IterationEnvironment(a.qs, 5), sqrt_scope(a):
        x(a[0]), x(a[0])
    steps = Decomposer().decompose(a.qs.data, a.qs.qubits).steps
    subroutines = [step.detail.subroutine for step in steps if getattr(step.detail, "name", None)]
    assert (len(subroutines), len({*map(id, subroutines)})) == (10, 2)


def one_qubit_gates():
    yield from (qrisp.XGate(), qrisp.YGate(), qrisp.ZGate(), qrisp.HGate(), qrisp.SXGate())
    yield from (qrisp.RZGate(1), qrisp.RXGate(np.pi), qrisp.RYGate(np.pi), qrisp.GPhaseGate(1))
    for name in ("x", "z", "s", "measure", "compiled_gidney_mcx"):
        gate = U3Gate(1, 2, 3, global_phase=0.5)
        gate.name, gate.params = name, []
        yield gate


@pytest.mark.parametrize("gate", [*one_qubit_gates()], ids=lambda gate: gate.name)
@pytest.mark.parametrize("inverse", [False, True])
def test_a_one_qubit_gate_is_recognised_by_its_angles(gate, inverse):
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


@pytest.mark.parametrize("conversion", ["inverse", "qiskit"])
def test_a_compiled_and_that_has_lost_its_attributes(conversion):
    gate = qrisp.QuantumCircuit(3)
    gate.append(qrisp.GidneyLogicalAND(ctrl_state="10").recompile(), gate.qubits)
    circuit = qrisp.QuantumCircuit(3, 3)
    circuit.h([0, 1])
    circuit.append(gate.to_gate(), circuit.qubits)
    if conversion == "inverse":
        circuit.append(gate.to_gate().inverse(), circuit.qubits)
    circuit.measure(circuit.qubits, circuit.clbits)
    if conversion == "qiskit":
        circuit = qrisp.QuantumCircuit.from_qiskit(circuit.to_qiskit())
    keys = ["000", "010", "011", "101" if conversion == "qiskit" else "001"]
    assert SparseBackend().run(circuit) == dict.fromkeys(keys, 0.25)


def test_the_bit_of_a_compiled_and_is_random_for_a_gate_that_reads_it():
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
def test_a_random_bit_that_uncomputes_no_and(gate, qubits, bits):
    circuit = qrisp.QuantumCircuit(2, len(bits))
    circuit.h(0), circuit.cx(0, 1), circuit.h(1), circuit.measure(1, 0)
    circuit.append(gate, qubits, bits)
    circuit.reset(1)
    assert SparseBackend().run(circuit) == {bit.zfill(len(bits)): 0.5 for bit in "01"}


@pytest.mark.parametrize("name", ["qb_alloc", "qb_dealloc", "measure", "reset", "barrier"])
def test_a_renamed_operation_without_a_definition_raises(name):
    a = QuantumVariable(1)
    h(a), qrisp.barrier(a), qrisp.measure(a), qrisp.reset(a)
    QuantumVariable(1, qs=a.qs).delete()
    for instruction in a.qs.data:
        if instruction.op.name == name:
            instruction.op = qrisp.Operation("renamed", 1, instruction.op.num_clbits)
    with pytest.raises(ValueError, match="renamed is unknown"):
        simulate(a)


def test_a_deallocation_that_has_gained_a_definition_raises(monkeypatch):
    changed = qrisp.Operation("qb_dealloc", 1, definition=qrisp.QuantumCircuit(1))
    monkeypatch.setattr(decomposition, "QubitDealloc", lambda: changed)
    with pytest.raises(RuntimeError, match="how this version of Qrisp frees a qubit"):
        simulate(QuantumVariable(1))


def test_a_deallocation_of_several_qubits_checks_each():
    circuit = qrisp.QuantumCircuit(2)
    circuit.x(1)
    circuit.append(qrisp.Operation("qb_dealloc", 2), [0, 1])
    with pytest.raises(RuntimeError, match="Qubit 1 of the circuit is freed"):
        SparseBackend().run(circuit)


@pytest.fixture
def renamed_compiled_ands(monkeypatch):
    """Simulate a version of Qrisp whose compiler gives its ANDs other names."""
    recompile = qrisp.GidneyLogicalAND.recompile

    def renamed(self, *arguments):
        operation = recompile(self, *arguments)
        operation.name = f"renamed_{self.inv}"
        return operation

    monkeypatch.setattr(qrisp.GidneyLogicalAND, "recompile", renamed)
    decomposition._compiled_and_names.cache_clear()
    yield
    decomposition._compiled_and_names.cache_clear()


@pytest.mark.usefixtures("renamed_compiled_ands")
@pytest.mark.parametrize("is_uncomputation", [False, True])
def test_a_renamed_compiled_and_is_still_checked(is_uncomputation):
    gate = qrisp.GidneyLogicalAND(is_uncomputation).recompile()
    circuit = qrisp.QuantumCircuit(3, gate.num_clbits)
    circuit.x(2)
    circuit.append(gate, circuit.qubits, circuit.clbits)
    with pytest.raises(RuntimeError, match="target of an AND"):
        SparseBackend().run(circuit)


def test_a_compiled_and_that_is_not_recognised_keeps_its_amplitudes():
    a, bit = QuantumFloat(3), qrisp.Clbit("outcome")
    compute, uncompute = (qrisp.GidneyLogicalAND(inv).recompile() for inv in (False, True))
    compute.name, uncompute.name = "first", "second"
    h(a[:2])
    a.qs.append(compute, a[:])
    qrisp.s(a[2])
    a.qs.append(uncompute, a[:], [a.qs.add_clbit(bit)])
    assert simulate(a, amplitudes=True) == pytest.approx({0: 0.5, 1: 0.5, 2: 0.5, 3: 0.5j})


def test_an_unknown_control_method_keeps_its_relative_phases():
    gate = qrisp.ControlledOperation(qrisp.XGate(), 2, method="gray_pt")
    gate.method = "renamed"
    a = QuantumVariable(3)
    h(a)
    a.qs.append(gate, a[:])
    column = gate.definition.get_unitary().sum(axis=1) / np.sqrt(8)
    assert not np.allclose(column, column[0])
    wanted = {f"{index:03b}": amplitude for index, amplitude in enumerate(column)}
    assert simulate(a, amplitudes=True) == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("ctrl_state", [(True, True), [1, 0], "1", "111"])
@pytest.mark.parametrize(
    "make", [lambda: qrisp.MCXGate(2), qrisp.GidneyLogicalAND, lambda: qrisp.XGate().c_if(2)]
)
def test_a_control_state_in_another_form_raises(make, ctrl_state):
    gate = make()
    gate.ctrl_state = ctrl_state
    circuit = qrisp.QuantumCircuit(gate.num_qubits, gate.num_clbits)
    circuit.append(gate, circuit.qubits, circuit.clbits)
    with pytest.raises(ValueError, match="2 controls has the control state"):
        SparseBackend().run(circuit)
