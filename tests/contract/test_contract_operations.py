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
    """Creating a variable appends one ``qb_alloc`` for each qubit, in order.

    Deleting the variable appends one ``qb_dealloc`` for each qubit in the same way.

    We use it: ``adapter/variables.py`` has the two names. The simulator checks a qubit at its
    deallocation (``tools/simulation/decomposition.py``), the counter follows both operations
    (``tools/adapter/lowering.py``), and ``adapter/static/hidden_allocations.py`` replaces them with
    fake allocations.

    If it changes: The simulator would raise on an unknown gate. A scope inside an iteration would
    raise because it finds no allocation to replace.
    """
    variable = QuantumVariable(2)
    variable.delete()
    steps = [(each.op.name, *each.qubits) for each in variable.qs.data]
    assert steps == [(name, qubit) for name in ("qb_alloc", "qb_dealloc") for qubit in variable[:]]
    assert [each.op.definition for each in variable.qs.data] == [None] * 4


def test_operations_without_a_definition_have_known_names():
    """Only its name identifies a measurement, a reset, a barrier or a ``parity`` of classical bits.

    We use it: The simulator and the counter recognise operations by these names
    (``tools/simulation/decomposition.py``, ``tools/adapter/lowering.py``,
    ``tools/adapter/elementary_kinds.py``). The counter also knows ``cx``, ``cy``, ``cz``,
    ``gphase`` and ``u3`` by name, and ``adapter/static/scope_warnings.py`` knows ``x``.

    If it changes: The simulator would raise on an unknown gate, and the counter would count it as a
    rotation.
    """
    circuit = QuantumCircuit(2, 1)
    circuit.cx(0, 1), circuit.cy(0, 1), circuit.cz(0, 1), circuit.x(0), circuit.gphase(1, 0)
    circuit.u3(1, 2, 3, 0), circuit.barrier(), circuit.measure(0, 0), circuit.reset(0)
    expected = ["cx", "cy", "cz", "x", "gphase", "u3", "barrier", "measure", "reset"]
    assert names(circuit.transpile().data) == expected
    circuit.parity(circuit.clbits)
    assert circuit.data[-1].op.name == "parity"


def test_standard_gates_declare_which_qubits_they_keep():
    """Qrisp's gates declare in ``permeability`` which of their qubits keep their value.

    We use it: ``adapter/static/scope_warnings.py`` warns if a scope's body changes a qubit that it
    may only read.

    If it changes: A warning would be missed.
    """
    register = QuantumVariable(2)
    x(register[0]), z(register[0]), cx(register[0], register[1])
    declared = [each.op.permeability for each in register.qs.data[-3:]]
    assert declared == [{0: False}, {0: True}, {0: True, 1: False}]


def test_the_angles_of_a_one_qubit_gate_give_its_unitary():
    """Every one-qubit gate is a ``U3Gate``, and a ``PauliGate`` has exact angles.

    A ``U3Gate`` has the attributes ``theta``, ``phi``, ``lam``, ``global_phase`` and
    ``abstract_params``.

    We use it: We simulate and classify gates by their angles
    (``tools/simulation/decomposition.py``, ``tools/adapter/elementary_kinds.py``).

    If it changes: Simulated phases would be wrong, or T gates would count as rotations.
    """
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
    """Where Qrisp merges one-qubit gates into a ``u3``, the angles have a small error.

    The error is close to the precision of the ``dtype`` of Qrisp's unitaries.

    We use it: The counter allows for that error when it classifies a gate by its angles
    (``tools/adapter/elementary_kinds.py``).

    If it changes: T gates would count as rotations.
    """
    circuit = circuit_of(1, (SGate(), 0), (HGate(), 0), (TGate(), 0))
    (merged,) = [each.op for each in combine_single_qubit_gates(circuit).transpile().data]
    assert merged.name == "u3"
    multiples = np.array([merged.theta, merged.phi, merged.lam], float) / (math.pi / 4)
    error = abs(multiples - multiples.round()).max()
    assert error <= 16 * np.finfo(HGate().get_unitary().dtype).eps


@pytest.mark.parametrize("method", ["auto", "gray", "gray_pt"])
@pytest.mark.parametrize("base", [XGate(), PGate(0.3)], ids=["x", "p"])
def test_a_controlled_gate_is_exact_unless_its_method_says_otherwise(base, method):
    """A controlled gate has a ``base_operation``, a ``method`` and a ``ctrl_state``.

    The first character of the state belongs to the first qubit. The gate is a
    ``PTControlledOperation``, which may add relative phases, or an instance of the subclass
    ``ControlledOperation``.

    We use it: The simulator and the counter recognise controlled gates by these classes and
    attributes (``tools/simulation/decomposition.py``, ``tools/adapter/lowering.py``,
    ``tools/adapter/elementary_kinds.py``).

    If it changes: The simulator would apply a gate to the wrong states, or miss a relative phase.
    """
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
    """The control methods ``"auto"``, ``"gray"`` and ``None`` add no phase of their own.

    That holds for a ``ControlledOperation`` of an X gate or a phase gate.

    We use it: ``tools/simulation/decomposition.py`` lists these methods in ``_EXACT_METHODS``, and
    the simulator applies such a gate in one step. Under any other method, it runs the gate's
    definition.

    If it changes: The simulator would miss a phase. A new method would only be simulated more
    slowly.
    """
    for base, state in product([XGate(), ZGate(), PGate(0.3)], ["0", "10", "011"]):
        gate = ControlledOperation(base, len(state), ctrl_state=state, method=method)
        assert gate.method == method
        exact, start = np.eye(2**gate.num_qubits, dtype=complex), 2 * int(state, 2)
        exact[start : start + 2, start : start + 2] = base.get_unitary()
        unitary = unitary_of_definition(gate)
        assert np.allclose(unitary, exact, atol=1e-5), (base.name, state)


def test_a_classically_controlled_gate_shows_its_base_and_its_state():
    """A classically controlled gate has a ``base_op`` and a ``ctrl_state``.

    If the gate has a definition, the gates inside carry the control.

    For the use and the risk, see
    ``test_a_controlled_gate_is_exact_unless_its_method_says_otherwise``.
    """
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
    """``GidneyLogicalAND`` is Qrisp's AND, and has its direction in ``inv``.

    We use it: Our AND is a subclass of it (``adapter/static/elementary.py``). The simulator treats
    both as a Toffoli gate that leaves no phase on a clean target
    (``tools/simulation/decomposition.py``), and the counter counts a Toffoli gate only where
    ``inv`` is false (``tools/adapter/elementary_kinds.py``).

    If it changes: Our circuits would have wrong phases that our simulator does not show.
    """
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
    """With ``compile_mcm``, an AND gets the name of ``GidneyLogicalAND(inv).recompile()``.

    The name does not depend on the control state.

    We use it: ``tools/simulation/decomposition.py`` asks Qrisp for the two names in that way. Any
    gate could have such a name, so the simulator also compares the definition before it treats the
    gate as an AND.

    If it changes: The simulator would run each compiled AND gate by gate, which is slower, and
    would no longer check it as an AND.
    """
    for ctrl_state in ("11", "01"):
        register = QuantumVariable(3)
        register.qs.append(GidneyLogicalAND(is_uncomputation, ctrl_state), register[:])
        placed = register.qs.compile(compile_mcm=True).data[-1].op
        assert placed.name == GidneyLogicalAND(is_uncomputation).recompile().name


def test_only_their_names_tell_compiled_ands_and_toffolis_apart():
    """``compile_mcm`` turns an AND, its uncomputation and a ``JonesToffoli`` into plain operations.

    Each is an ``Operation`` with the name that its ``recompile()`` gives, and the three names
    differ. Without ``compile_mcm``, each gate keeps its class.

    We use it: ``tools/adapter/elementary_kinds.py`` counts the Toffoli gates of a compiled circuit
    by these names and classes. An uncomputation counts as none.

    If it changes: ``count_resources`` would miss Toffoli gates, or count an AND's uncomputation as
    one, without an error.
    """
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
    """The measurement-based uncomputation of an AND consists of four gates.

    They are a Hadamard gate, a measurement, a conditional CZ and the clearing of the target. The
    compiled AND and its uncomputation are named ``compiled_gidney_mcx`` and
    ``compiled_gidney_mcx_inv``.

    We use it: The simulator joins the four gates into one step
    (``tools/simulation/decomposition.py``), and an OpenQASM export uses one classical bit for all
    such measurements (``cli/qasm.py``). Only tests spell out the names, as
    ``tests/harness/sparse.py`` does.

    If it changes: The simulator would branch at each AND, and the export for the simulator
    ``kickmix`` would raise (``cli/kmx.py``). An OpenQASM export would be wrong if an outcome were
    used after the next measurement.
    """
    register = QuantumVariable(3)
    mcx(register[:2], register[2], method="gidney")
    z(register[2])
    mcx(register[:2], register[2], method="gidney_inv")
    compute, _, uncompute = register.qs.compile(compile_mcm=True).data[-3:]
    assert names([compute, uncompute]) == ["compiled_gidney_mcx", "compiled_gidney_mcx_inv"]
    assert names(uncompute.op.definition.transpile().data) == ["h", "measure", "c_if_cz", "reset"]


def test_jasp_uncomputes_an_and_in_four_gates_with_nearly_exact_angles():
    """Jasp uncomputes an AND in four gates too, and its Hadamard gate's angles are within 1e-14.

    For the use and the risk, see
    ``test_compiled_ands_have_known_names_and_use_their_outcome_at_once``.
    """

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
    """Qrisp matches the bits inside a definition by ``identifier``, and not by identity.

    We use it: The simulator and the counter do the same (``tools/simulation/decomposition.py``,
    ``tools/counting/summaries.py``).

    If it changes: They could read a definition differently from Qrisp.
    """
    definition = circuit_of(2, (CXGate(), 0, 1))
    definition.data[0].qubits = [Qubit(each.identifier) for each in definition.qubits[::-1]]
    circuit = circuit_of(2, (Operation("gate", 2, 0, definition), 0, 1))
    assert circuit.transpile().data[0].qubits == circuit.qubits[::-1]
