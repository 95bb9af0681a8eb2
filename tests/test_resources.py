import dataclasses
import gc
import itertools
from contextlib import nullcontext
from math import pi

import jax.numpy as jnp
import numpy as np
import pytest
import sympy
from qrisp import (
    Measurement,
    Operation,
    QuantumArray,
    QuantumBool,
    QuantumCircuit,
    QuantumFloat,
    TGate,
    combine_single_qubit_gates,
    control,
    h,
    make_jaspr,
    q_divmod,
    z,
)

from qrisp_nrsqrt import Resources, count_resources, isqrt_scope, q_isqrt


def test_the_compiler_cancels_neighbouring_fourier_transforms():
    total, term = QuantumFloat(6), QuantumFloat(6)
    h(total), h(term)
    for _ in range(4):
        total += term
    assert count_resources(total, compile=False).rotations == 240
    # Qrisp 0.9.10 leaves 136 rotations, and 0.9.1 leaves 158.
    assert count_resources(total).rotations in (136, 158)


def test_a_small_circuit_counted_by_eye():
    circuit = QuantumCircuit(3, 1)
    circuit.t([0, 1])
    circuit.cx(0, 1)
    circuit.t_dg(1)
    circuit.cz(1, 2)
    circuit.cy(1, 2)
    circuit.rz(0.1, 2)
    circuit.measure(0, 0)
    circuit.append(TGate().c_if(), [2], [0])
    circuit.reset(0)
    assert count_resources(circuit) == Resources(
        qubits=3, t_count=4, t_depth=3, cnot_count=3, measurements=1, rotations=1
    )


@pytest.mark.parametrize(
    ("gate", "angles", "t_count", "rotations"),
    [
        *((name, (), 0, 0) for name in ("x", "y", "z", "h", "s", "s_dg", "sx", "sx_dg", "id")),
        ("gphase", (0.3,), 0, 0),
        *((name, (pi / 2,), 0, 0) for name in ("p", "rx", "ry", "rz")),
        *((name, (-3 * pi / 4,), 1, 0) for name in ("p", "rx", "ry", "rz")),
        *((name, (pi / 8,), 0, 1) for name in ("p", "rx", "ry", "rz")),
        ("p", (pi / 2**60,), 0, 1),
        ("p", (np.float32(pi / 4),), 1, 0),
        ("rx", (jnp.float32(pi) / 4 * 7,), 1, 0),
        ("rz", (np.float32(-pi / 2),), 0, 0),
        ("u3", tuple(np.float32([pi, pi / 4, pi / 2])), 1, 0),
        ("p", (np.float32(pi / 4 + 1e-5),), 0, 1),
        ("p", (np.float32(pi / 2**60),), 0, 1),
        ("p", (pi / 4 + 1e-8,), 0, 1),
        ("p", (2.0**24,), 0, 1),
        ("p", (sympy.Symbol("angle"),), 0, 1),
        ("u3", (pi / 2, pi / 4, pi / 4), 2, 0),
        ("u3", (0, 0.1, pi / 4 - 0.1), 1, 0),
        ("u3", (pi, 0.1, 0.1), 0, 0),
        ("u3", (pi / 2, 0, 0.1), 0, 1),
    ],
)
def test_a_gate_is_classed_by_its_angles(gate, angles, t_count, rotations):
    circuit = QuantumCircuit(1)
    getattr(circuit, gate)(*angles, 0)
    counted = count_resources(circuit)
    assert (counted.t_count, counted.t_depth, counted.rotations) == (t_count, t_count, rotations)


@pytest.mark.parametrize(
    ("angle", "t_count", "rotations"), [(pi / 2, 0, 0), (pi / 4, 1, 0), (1e-4, 0, 1)]
)
def test_gates_that_qrisp_has_merged(angle, t_count, rotations):
    for before, *after in itertools.product(["h", "s", "x", "sx"], repeat=3):
        circuit = QuantumCircuit(1)
        getattr(circuit, before)(0)
        circuit.p(angle, 0)
        for gate in after:
            getattr(circuit, gate)(0)
        counted = count_resources(combine_single_qubit_gates(circuit))
        assert (counted.t_count, counted.rotations) == (t_count, rotations)


def test_a_classically_controlled_measurement():
    circuit = QuantumCircuit(1, 2)
    circuit.measure(0, 0)
    circuit.append(Measurement().c_if(), [0], [0, 1])
    counted = count_resources(circuit)
    assert (counted.measurements, counted.rotations) == (2, 0)


def test_an_unknown_gate_is_not_dropped():
    circuit = QuantumCircuit(2)
    circuit.append(Operation("black_box", 2), [0, 1])
    assert count_resources(circuit).rotations == 1


@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("method", ["compact", "reference"])
def test_it_agrees_with_qrisps_own_counters(method, compile_mcm):
    a = QuantumFloat(6)
    q_isqrt(a, method=method)
    circuit = a.qs.compile(compile_mcm=compile_mcm)
    names = circuit.transpile().count_ops()
    assert (
        count_resources(circuit)
        == count_resources(a, compile_mcm=compile_mcm)
        == count_resources(a.qs, compile_mcm=compile_mcm)
        == Resources(
            qubits=circuit.num_qubits(),
            t_count=names["t"] + names["t_dg"],
            t_depth=circuit.t_depth(),
            cnot_count=circuit.cnot_count(),
            measurements=names.get("measure", 0),
            rotations=0,
        )
    )


def test_fourier_arithmetic_shows_its_rotations():
    a = QuantumFloat(4)
    h(a)
    assert count_resources(a * a).rotations > 0


def test_an_array_and_an_empty_circuit():
    array = QuantumArray(QuantumFloat(2), shape=3)
    h(array)
    assert count_resources(array) == Resources(6, 0, 0, 0, 0, 0)
    assert count_resources(QuantumCircuit(0)) == Resources(0, 0, 0, 0, 0, 0)


def test_the_record_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        count_resources(QuantumCircuit(1)).qubits = 0


def test_bad_arguments():
    with pytest.raises(TypeError, match="Cannot count a str"):
        count_resources("circuit")
    with pytest.raises(ValueError, match="finished circuit"):
        count_resources(QuantumCircuit(1), compile_mcm=True)
    flag = QuantumBool()
    with control(flag), pytest.raises(ValueError, match="open environment"):
        count_resources(flag)
    with pytest.raises(ValueError, match="count_ops"):
        make_jaspr(lambda: count_resources(QuantumFloat(2)))()


@pytest.mark.parametrize("was_enabled", [False, True])
@pytest.mark.parametrize("fails", [False, True])
def test_the_garbage_collector_is_paused_and_restored(fails, was_enabled):
    states = []

    class Watched(QuantumCircuit):
        def transpile(self):
            states.append(gc.isenabled())
            if fails:
                raise KeyboardInterrupt
            return self

    (gc.enable if was_enabled else gc.disable)()
    try:
        with pytest.raises(KeyboardInterrupt) if fails else nullcontext():
            count_resources(Watched(1))
        assert (states, gc.isenabled()) == ([False], was_enabled)
    finally:
        gc.enable()


@pytest.mark.parametrize("compile", [False, True])
def test_a_list_counts_each_session_once_and_merges_none(compile):
    a, b = QuantumFloat(6), QuantumArray(QuantumFloat(4), shape=1)
    root = q_isqrt(a)
    q_isqrt(b[0])
    large, small = (count_resources(each, compile=compile) for each in (a, b))
    assert count_resources([a, root], compile=compile) == large
    assert count_resources((a, b, root), compile=compile) == Resources(
        qubits=large.qubits + small.qubits,
        t_count=large.t_count + small.t_count,
        t_depth=large.t_depth,
        cnot_count=large.cnot_count + small.cnot_count,
        measurements=0,
        rotations=0,
    )
    assert count_resources(a, compile=compile) == large


@pytest.mark.parametrize("compile", [False, True])
def test_a_deleted_variable_stands_for_its_session(compile):
    a = QuantumFloat(4)
    with isqrt_scope(a) as (root, _):
        z(root[0])
    assert count_resources(root, compile=compile) == count_resources(a, compile=compile)


@pytest.mark.slow
def test_a_variable_whose_qubits_lie_in_another_session():
    numerator, divisor = QuantumFloat(2), QuantumFloat(2)
    results = q_divmod(numerator, divisor)
    for result in results:
        assert count_resources(result, compile=False).cnot_count > 0


def test_bad_lists():
    with pytest.raises(ValueError, match="list is empty"):
        count_resources([])
    for entry in (QuantumCircuit(1), [QuantumBool()], 3):
        with pytest.raises(TypeError, match="flat list"):
            count_resources([QuantumBool(), entry])
