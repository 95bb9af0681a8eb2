"""The names, classes and attributes by which we recognise Qrisp's operations."""

import math
from itertools import product

import numpy as np
import pytest
import sympy
from qiskit.circuit.library import UGate
from qrisp import (
    ClControlledOperation,
    ControlledOperation,
    CXGate,
    GidneyLogicalAND,
    GPhaseGate,
    HGate,
    JonesToffoli,
    Operation,
    PauliGate,
    PGate,
    PTControlledOperation,
    QuantumCircuit,
    QuantumVariable,
    Qubit,
    RXGate,
    RZGate,
    SGate,
    SwapGate,
    TGate,
    U3Gate,
    XGate,
    YGate,
    ZGate,
    combine_single_qubit_gates,
    cx,
    h,
    make_jaspr,
    mcx,
    x,
    z,
)

from tests.contract.probes import circuit_of, names


def unitary_of_definition(gate):
    """The first qubit is the most significant bit of an index."""
    return circuit_of(gate.num_qubits, (gate, *range(gate.num_qubits))).transpile().get_unitary()


def test_a_variable_is_allocated_and_freed_qubit_by_qubit():
    variable = QuantumVariable(2)
    variable.delete()
    steps = [(each.op.name, *each.qubits) for each in variable.qs.data]
    assert steps == [(name, qubit) for name in ("qb_alloc", "qb_dealloc") for qubit in variable[:]]
    assert [each.op.definition for each in variable.qs.data] == [None] * 4


def test_operations_without_a_definition_have_known_names():
    circuit = QuantumCircuit(2, 1)
    circuit.cx(0, 1), circuit.cy(0, 1), circuit.cz(0, 1), circuit.x(0), circuit.gphase(1, 0)
    circuit.u3(1, 2, 3, 0), circuit.barrier(), circuit.measure(0, 0), circuit.reset(0)
    expected = ["cx", "cy", "cz", "x", "gphase", "u3", "barrier", "measure", "reset"]
    assert names(circuit.transpile().data) == expected
    circuit.parity(circuit.clbits)
    assert circuit.data[-1].op.name == "parity"


def test_standard_gates_declare_which_qubits_they_keep():
    register = QuantumVariable(2)
    x(register[0]), z(register[0]), cx(register[0], register[1])
    declared = [each.op.permeability for each in register.qs.data[-3:]]
    assert declared == [{0: False}, {0: True}, {0: True, 1: False}]


def test_the_angles_of_a_one_qubit_gate_give_its_unitary():
    gates = [XGate(), YGate(), ZGate(), HGate(), TGate().inverse(), RXGate(0.3), RZGate(0.3)]
    for gate in [*gates, GPhaseGate(0.3), U3Gate(1, 2, 3)]:
        assert isinstance(gate, U3Gate)
        matrix = UGate(gate.theta, gate.phi, gate.lam).to_matrix() * np.exp(1j * gate.global_phase)
        assert np.allclose(matrix, gate.get_unitary(), atol=1e-6)
        assert not gate.abstract_params
    assert isinstance(XGate(), PauliGate)
    assert (XGate().theta, XGate().phi, XGate().lam) == (math.pi, 0, math.pi)
    assert RZGate(sympy.Symbol("angle")).abstract_params


def test_merged_gates_are_as_accurate_as_the_type_of_a_unitary():
    circuit = circuit_of(1, (SGate(), 0), (HGate(), 0), (TGate(), 0))
    (merged,) = [each.op for each in combine_single_qubit_gates(circuit).transpile().data]
    assert merged.name == "u3"
    multiples = np.array([merged.theta, merged.phi, merged.lam], float) / (math.pi / 4)
    error = abs(multiples - multiples.round()).max()
    assert error <= 16 * np.finfo(HGate().get_unitary().dtype).eps


@pytest.mark.parametrize("method", ["auto", "gray", "gray_pt"])
@pytest.mark.parametrize("base", [XGate(), PGate(0.3)], ids=["x", "p"])
def test_a_controlled_gate_is_exact_unless_its_method_says_otherwise(base, method):
    gate = base.control(2, ctrl_state="10", method=method)
    assert isinstance(gate, PTControlledOperation)
    assert (gate.base_operation, gate.ctrl_state, gate.method) == (base, "10", method)
    assert isinstance(gate, ControlledOperation) == ("pt" not in method)
    exact = np.eye(8, dtype=complex)
    exact[0b100:0b110, 0b100:0b110] = base.get_unitary()
    if isinstance(gate, ControlledOperation):
        assert np.allclose(unitary_of_definition(gate), exact, atol=1e-6)


@pytest.mark.parametrize("method", ["auto", "gray", None])
def test_three_control_methods_add_no_phase(method):
    for base, state in product([XGate(), ZGate(), PGate(0.3)], ["0", "10", "011"]):
        gate = ControlledOperation(base, len(state), ctrl_state=state, method=method)
        assert gate.method == method
        exact, start = np.eye(2**gate.num_qubits, dtype=complex), 2 * int(state, 2)
        exact[start : start + 2, start : start + 2] = base.get_unitary()
        unitary = unitary_of_definition(gate)
        assert np.allclose(unitary, exact, atol=1e-5), (base.name, state)


def test_a_classically_controlled_gate_shows_its_base_and_its_state():
    base = XGate()
    gate = base.c_if(2, ctrl_state="10")
    assert isinstance(gate, ClControlledOperation)
    assert (gate.base_op, gate.ctrl_state, gate.definition) == (base, "10", None)
    circuit = QuantumCircuit(2, 3)
    circuit.x(0), circuit.measure([0, 1], [0, 1])
    circuit.append(gate, [1], [0, 1])
    circuit.measure(1, 2)
    assert [*circuit.run(shots=1)] == ["101"]
    inside = SwapGate().c_if().definition.data
    assert {type(each.op) for each in inside} == {ClControlledOperation}


@pytest.mark.parametrize("ctrl_state", ["11", "10"])
def test_the_logical_and_shows_its_direction_and_leaves_no_phase(ctrl_state):
    register = QuantumVariable(3)
    for method in ("gidney", "gidney_inv"):
        mcx(register[:2], register[2], method=method, ctrl_state=ctrl_state)
    compute, uncompute = gates = [each.op for each in register.qs.data[-2:]]
    assert [type(each) for each in gates] == [GidneyLogicalAND] * 2
    assert [(each.inv, each.ctrl_state) for each in gates] == [
        (False, ctrl_state),
        (True, ctrl_state),
    ]
    clean = [0b000, 0b010, 0b100, 0b110]
    computed = [index | (index >> 1 == int(ctrl_state, 2)) for index in clean]
    assert np.allclose(unitary_of_definition(compute)[computed, clean], 1, atol=1e-6)
    assert np.allclose(unitary_of_definition(uncompute)[clean, computed], 1, atol=1e-6)


@pytest.mark.parametrize("is_uncomputation", [False, True])
def test_recompile_gives_the_name_of_a_compiled_and(is_uncomputation):
    for ctrl_state in ("11", "01"):
        register = QuantumVariable(3)
        register.qs.append(GidneyLogicalAND(is_uncomputation, ctrl_state), register[:])
        placed = register.qs.compile(compile_mcm=True).data[-1].op
        assert placed.name == GidneyLogicalAND(is_uncomputation).recompile().name


def test_only_their_names_tell_compiled_ands_and_toffolis_apart():
    gates = [GidneyLogicalAND(), GidneyLogicalAND(inv=True), JonesToffoli()]
    expected = [gate.recompile().name for gate in gates]
    assert len({*expected}) == 3
    for gate, name in zip(gates, expected, strict=True):
        register = QuantumVariable(gate.num_qubits)
        register.qs.append(gate, register[:])
        for compile_mcm in (False, True):
            compiled = register.qs.compile(compile_mcm=compile_mcm)
            (placed,) = [each.op for each in compiled.data if each.op.name != "qb_alloc"]
            assert type(placed) is (Operation if compile_mcm else type(gate))
            assert (placed.name == name) == compile_mcm


def test_compiled_ands_have_known_names_and_use_their_outcome_at_once():
    register = QuantumVariable(3)
    mcx(register[:2], register[2], method="gidney")
    z(register[2])
    mcx(register[:2], register[2], method="gidney_inv")
    compute, _, uncompute = register.qs.compile(compile_mcm=True).data[-3:]
    assert names([compute, uncompute]) == ["compiled_gidney_mcx", "compiled_gidney_mcx_inv"]
    assert names(uncompute.op.definition.transpile().data) == ["h", "measure", "c_if_cz", "reset"]


def test_jasp_uncomputes_an_and_in_four_gates_with_nearly_exact_angles():
    def program():
        register = QuantumVariable(3)
        h(register[0])
        mcx([register[0], register[1]], register[2], method="gidney_inv")

    circuit = make_jaspr(program)().to_qc().transpile()
    gates = [each for each in circuit.data if each.op.name != "qb_alloc"]
    assert names(gates) == ["h", "h", "measure", "c_if_cz", "c_if_x"]
    hadamard = gates[1].op
    angles = [float(each) for each in (hadamard.theta, hadamard.phi, hadamard.lam)]
    assert angles == pytest.approx([math.pi / 2, 0, math.pi], abs=1e-14, rel=0)


def test_the_bits_of_a_definition_are_matched_by_identifier():
    definition = circuit_of(2, (CXGate(), 0, 1))
    definition.data[0].qubits = [Qubit(each.identifier) for each in definition.qubits[::-1]]
    circuit = circuit_of(2, (Operation("gate", 2, 0, definition), 0, 1))
    assert circuit.transpile().data[0].qubits == circuit.qubits[::-1]
