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
    control,
    h,
    invert,
    mcx,
    merge,
    multi_measurement,
    x,
)

from qrisp_nrsqrt import SparseBackend, less_scope, q_sqrt, simulate, sqrt_scope
from qrisp_nrsqrt.simulation.opening import Opener
from tests.harness.probabilities import assert_same_probabilities

#: The angles and the qubits that each takes.
GATES = dict.fromkeys(["x", "y", "z", "h", "s", "t", "s_dg", "t_dg", "sx", "sx_dg"], (0, 1))
GATES |= dict.fromkeys(["p", "rx", "ry", "rz", "gphase"], (1, 1))
GATES |= dict.fromkeys(["cx", "cy", "cz", "swap"], (0, 2))
GATES |= dict.fromkeys(["cp", "crz", "rzz", "rxx"], (1, 2)) | {"u3": (3, 1), "xxyy": (2, 2)}


def angles(draw, count):
    return [draw.choice([np.pi, draw.uniform(-4, 4), draw.uniform(-4, 4)]) for _ in range(count)]


def place_gates(draw, qubits, count):
    for _ in range(count):
        free = draw.sample(qubits, len(qubits))
        kind, state = draw.random(), draw.randrange(4)
        if kind < 0.15 and len(free) > 2:
            method = draw.choice(["auto", "gray", "gray_pt", "gray_pt_inv", "balauca"])
            mcx(free[:2], free[2], method=method, ctrl_state=state)
        elif kind < 0.2 and len(free) > 2:
            qrisp.mcz(free[:3], ctrl_state=state)
        elif kind < 0.35 and len(free) > 3:
            with control(free[:1], ctrl_state=state % 2):
                place_gates(draw, free[1:4], 2)
        elif kind < 0.4:
            with invert():
                place_gates(draw, free, 2)
        else:
            name = draw.choice([*GATES])
            getattr(qrisp, name)(*angles(draw, GATES[name][0]), *free[: GATES[name][1]])


@pytest.mark.sampled(3)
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
    steps = Opener().block(a.qs.data, a.qs.qubits).steps
    blocks = [step.detail.block for step in steps if getattr(step.detail, "name", None)]
    assert (len(blocks), len({*map(id, blocks)})) == (10, 2)
