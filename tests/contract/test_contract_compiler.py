"""What Qrisp's compiler does with allocations and with gates that are built like ours."""

import math
from unittest import mock

import numpy as np
import pytest
from qrisp import (
    CXGate,
    GidneyLogicalAND,
    IterationEnvironment,
    JonesToffoli,
    Operation,
    QuantumBool,
    QuantumCircuit,
    QuantumVariable,
    Qubit,
    QubitAlloc,
    QubitDealloc,
    XGate,
    ZGate,
    control,
    cx,
    fast_append,
    fuse_adjacents,
    h,
    hybrid_mcx,
    mcx,
    merge,
    p,
    qompiler,
    z,
)
from qrisp.core import compilation

from tests.contract.probes import calls_of, circuit_of, classical_gate, hiding_definition, names

#: A Z gate on wire 0, by way of an ancilla on wire 1 that the steps allocate and free.
Z_WITH_ANCILLA = (
    (QubitAlloc(), 1),
    (CXGate(), 0, 1),
    (ZGate(), 1),
    (CXGate(), 0, 1),
    (QubitDealloc(), 1),
)


def spare_wire(session):
    """Add a qubit that belongs to no variable and has no allocation."""
    wire = Qubit(f"spare.{len(session.qubits)}")
    with fast_append():
        session.add_qubit(wire)
    wire.allocated = True
    return wire


def seen_by(compiler_pass, session):
    """Compile up to the first call of a pass, and return the names of the gates that it gets."""

    class Reached(Exception):
        pass

    patch = mock.patch.object(compilation, compiler_pass, side_effect=Reached)
    with patch as replaced, pytest.raises(Reached):
        session.compile()
    return names(replaced.call_args.args[0].data)


def gate_counts(circuit):
    counts = circuit.transpile().count_ops()
    return {name: count for name, count in counts.items() if "alloc" not in name}


def test_a_gate_can_allocate_wires_that_belong_to_no_variable():
    """The compiler honours ``qb_alloc`` and ``qb_dealloc`` inside a definition.

    It does so even on wires that belong to no variable.

    We use it: Our ancillas are such wires, so successive calls share their physical qubits
    (``adapter/static/gate.py``, ``adapter/static/__init__.py``).

    If it changes: Programs would need more qubits, or the compiler would raise.
    """
    flag = QuantumBool()
    for _ in range(3):
        h(flag)
        gate = classical_gate("body_less_than", [True, False], *Z_WITH_ANCILLA)
        flag.qs.append(gate, [flag[0], spare_wire(flag.qs)])
    compiled = flag.qs.compile()
    assert compiled.num_qubits() == 2
    assert gate_counts(compiled) == {"h": 3, "cx": 6, "z": 3}


@pytest.mark.parametrize(("name", "allocations"), [("body", 2), ("body_less_than", 1)])
def test_less_than_in_a_name_hides_allocations_from_the_planner(name, allocations):
    """A gate with ``less_than`` in its name is decomposed only after the planner has run.

    We use it: The planner's time is cubic in the number of allocations. So our gate keeps its
    circuit in an inner gate of such a name, which hides its ancillas from the planner
    (``adapter/static/gate.py``).

    If it changes: Circuits would stay right, but long programs would compile very slowly.
    """
    flag = QuantumBool()
    gate = classical_gate(name, [True, False], *Z_WITH_ANCILLA)
    flag.qs.append(gate, [flag[0], spare_wire(flag.qs)])
    assert seen_by("optimize_allocations", flag.qs).count("qb_alloc") == allocations
    assert name not in names(flag.qs.compile().data)


@pytest.mark.parametrize("is_hidden", [False, True])
def test_fusing_drops_allocations_unless_the_definition_is_hidden(is_hidden):
    """``fuse_adjacents`` joins two neighbouring gates if anything in them cancels.

    The pass drops the allocations inside the two gates, but leaves a gate without a definition
    whole.

    We use it: Our gate and the named gates of the published circuit hide their ``definition`` while
    ``fuse_adjacents.__wrapped__`` is on the call stack (``adapter/static/gate.py``,
    ``adapter/static/named_gates.py``, ``adapter/static/composite.py``,
    ``adapter/static/call_stack.py``).

    If it changes: The compiler could run out of qubits and raise, or merge the T gates of two named
    gates into rotations.
    """
    kind = hiding_definition(lambda: is_hidden and calls_of(fuse_adjacents.__wrapped__))
    flag = QuantumBool()
    wires, flip = [flag[0], spare_wire(flag.qs)], (XGate(), 0)
    # The two X gates cancel, which makes Qrisp join their gates into one.
    flag.qs.append(classical_gate("a", [False] * 2, *Z_WITH_ANCILLA, flip, kind=kind), wires)
    flag.qs.append(classical_gate("b", [False] * 2, flip, (ZGate(), 0), kind=kind), wires)
    assert seen_by("optimize_allocations", flag.qs).count("qb_alloc") == 1 + is_hidden


@pytest.mark.parametrize("is_hidden", [False, True])
def test_precompiling_decomposes_a_gate_unless_the_definition_is_hidden(is_hidden):
    """``IterationEnvironment.compile`` calls ``qompiler`` directly to precompile its body.

    We use it: ``adapter/static/call_stack.py`` recognises that call. Our gate and our fences hide
    their definitions meanwhile, because a control or an uncomputation around the iteration needs
    them whole (``adapter/static/gate.py``, ``adapter/static/fences.py``,
    ``adapter/static/composite.py``).

    If it changes: That control or uncomputation would get elementary gates in place of our gate. A
    trial guards against that.
    """

    def is_precompiling():
        callers = [frame.f_back.f_code for frame in calls_of(qompiler)]
        return IterationEnvironment.compile.__code__ in callers

    kind = hiding_definition(lambda: is_hidden and is_precompiling())
    flag = QuantumBool()
    with IterationEnvironment(flag.qs, 1, precompile=True):
        flag.qs.append(classical_gate("whole", [False], (XGate(), 0), kind=kind), flag[:])
    assert names(flag.qs.data)[-1] == ("whole" if is_hidden else "x")
    assert gate_counts(flag.qs.compile()) == {"x": 1}


@pytest.mark.parametrize("has_unknown_entry", [False, True])
def test_an_unknown_permeability_makes_the_compiler_decompose_a_gate_first(has_unknown_entry):
    """The compiler first decomposes each gate that has a ``None`` among its permeabilities.

    The entry may even be for a wire that the gate does not have.

    We use it: A fence has such an entry, so it vanishes before it can affect the compiler
    (``adapter/static/fences.py``). The named gates of the published circuit have one too, so that
    they compile as if they had no name (``adapter/static/named_gates.py``).

    If it changes: The compiler would reorder gates around fences, and could take a fake allocation
    for a real one. It could also order and cancel the gates of the published circuit differently.
    """
    flag, fence = QuantumBool(), classical_gate("fence", [False])
    if has_unknown_entry:
        fence.permeability[1] = None
    flag.qs.append(fence, flag[:])
    assert ("fence" in seen_by("parallelize_qc", flag.qs)) != has_unknown_entry


def test_a_fake_allocation_satisfies_uncomputation_and_is_not_planned():
    """Automatic uncomputation knows an allocation by its name alone.

    We use it: We save the planner's time where an iteration repeats a scope. For every qubit of the
    scope's result but the first, we replace the allocation and the deallocation with *fake
    allocations*, which are fences named ``qb_alloc`` and ``qb_dealloc``
    (``adapter/static/hidden_allocations.py``, ``adapter/static/fences.py``,
    ``adapter/static/__init__.py``). Our gate then allocates the qubit itself. Automatic
    uncomputation still sees every allocation, but the planner sees only one for each repetition.

    If it changes: Uncomputing around a repeated scope would raise, or its qubits would be allocated
    twice.
    """
    source, temporary = QuantumVariable(2), QuantumVariable(2)
    fake = classical_gate("qb_alloc", [False])
    fake.permeability[1] = None
    temporary.qs.data[-1].op = fake
    cx(source, temporary)
    z(temporary)
    # Qrisp refuses to uncompute a qubit whose allocation it does not find.
    temporary.uncompute()
    assert names(source.qs.data).count("cx") == 4
    assert seen_by("optimize_allocations", source.qs).count("qb_alloc") == 3


def test_an_iteration_and_a_control_keep_fake_allocations():
    """An iteration and a control know an allocation by its name alone, and keep a fake one.

    For the use and the risk, see
    ``test_a_fake_allocation_satisfies_uncomputation_and_is_not_planned``.
    """
    flag, target = QuantumBool(), QuantumBool()
    session = merge(flag, target)
    with control(flag), IterationEnvironment(session, 3):
        z(target)
        temporary = QuantumBool(qs=target.qs)
        target.qs.data[-1].op = classical_gate("qb_alloc", [False])
        cx(target, temporary)
        temporary.delete()
        target.qs.data[-1].op = classical_gate("qb_dealloc", [False])
    fakes = [each for each in target.qs.data if each.qubits == temporary[:]]
    assert names(fakes) == ["qb_alloc", "qb_dealloc"] * 3
    assert all(each.op.definition is not None for each in fakes)


@pytest.mark.parametrize(("width", "is_right"), [(2, False), (3, True)])
def test_only_a_gate_on_two_wires_turns_a_controlled_phase_around(width, is_right):
    """``fuse_adjacents`` takes ``cp`` to be symmetric, even if it is controlled on 0.

    The pass may swap the qubits of a ``cp`` to match a neighbour on the same two wires.

    We use it: ``adapter/static/__init__.py`` always gives our gate at least three wires.

    If it changes: If Qrisp also swapped the qubits beside a wider gate, a user's ``cp`` beside our
    gate could put its phase on the wrong state.
    """
    register = QuantumVariable(width)
    h(register)
    with control(register[1], ctrl_state=0):
        p(math.pi / 2, register[0])
    steps = (CXGate(), 0, 1), (XGate(), 0), (XGate(), 0)
    register.qs.append(classical_gate("gate", [False] * width, *steps), register[:])
    written, compiled = register.qs.copy().get_unitary(), register.qs.compile().get_unitary()
    overlap = abs(np.vdot(written[:, 0], compiled[:, 0]))
    assert (overlap > 0.999) == is_right


@pytest.mark.parametrize("has_barrier", [False, True])
def test_a_barrier_keeps_an_untouched_input_from_serving_as_an_ancilla(has_barrier):
    """A barrier counts as a qubit's first gate, and the compiler drops it afterwards.

    Until its first gate, the compiler may use an input as an ancilla.

    We use it: An export puts a barrier on its inputs (``tools/adapter/live_inputs.py``).

    If it changes: An exported circuit would be wrong for inputs other than 0. The export would
    raise, by the check that ``test_a_compiled_circuit_keeps_its_allocation_markers`` describes.
    """
    first = QuantumBool()
    second = QuantumBool(qs=first.qs)
    if has_barrier:
        first.qs.barrier([first[0], second[0]])
    ancilla = QuantumBool()
    cx(first, ancilla), z(ancilla), cx(first, ancilla)
    ancilla.delete()
    cx(first, second)
    compiled = first.qs.compile()
    assert compiled.num_qubits() == 2 + has_barrier
    assert "barrier" not in names(compiled.data)
    on_wire = [each for each in compiled.data if each.qubits[0].identifier == second[0].identifier]
    markers = [name for name in names(on_wire) if "alloc" in name]
    assert markers == (["qb_alloc"] if has_barrier else ["qb_alloc", "qb_dealloc", "qb_alloc"])


def test_a_compiled_circuit_keeps_its_allocation_markers():
    """A compiled circuit keeps its ``qb_alloc`` and ``qb_dealloc`` instructions as markers.

    We use it: An export checks that each input's wire has exactly one marker, because a wire that
    has served as an ancilla has more (``tools/adapter/live_inputs.py``).

    If it changes: An export would find no marker on an input, and raise a ``RuntimeError``.
    """
    kept, freed = QuantumBool(), QuantumBool()
    cx(kept, freed), z(freed), cx(kept, freed)
    freed.delete()
    compiled = kept.qs.compile()
    markers = [each for each in compiled.data if "alloc" in each.op.name]
    on_wires = [names(each for each in markers if each.qubits == [q]) for q in compiled.qubits]
    assert on_wires == [["qb_alloc"], ["qb_alloc", "qb_dealloc"]]


def test_compiled_qubits_keep_the_identifiers_of_their_variables():
    """A compiled qubit gets the ``identifier`` of the variable's qubit that it holds at the end.

    It may have served several other variables before.

    We use it: An export finds its registers by these identifiers (``cli/registers.py``,
    ``tools/adapter/live_inputs.py``).

    If it changes: An export would find no marker on an input and raise a ``RuntimeError``, or it
    would raise a ``KeyError``.
    """
    source, target = QuantumBool(), QuantumVariable(2)
    cx(source[0], target[1])
    compiled = source.qs.compile()
    (gate,) = [each for each in compiled.data if each.op.name == "cx"]
    assert [each.identifier for each in gate.qubits] == [source[0].identifier, target[1].identifier]
    assert target[0].identifier in [each.identifier for each in compiled.qubits]


@pytest.mark.parametrize(
    "gate", [GidneyLogicalAND(), GidneyLogicalAND(True), JonesToffoli()], ids=lambda gate: gate.name
)
def test_compile_mcm_replaces_a_gate_by_its_recompiled_form(gate):
    """``compile_mcm`` replaces a ``GidneyLogicalAND`` or a ``JonesToffoli`` by its ``recompile()``.

    We use it: ``tools/adapter/lowering.py`` makes the same choices as the compiler, so that the
    counter can work without it.

    If it changes: ``count_resources(compile=False)`` and the ``cost`` command would report counts
    that the compiled circuit does not have.
    """
    register = QuantumVariable(gate.num_qubits)
    register.qs.append(gate, register[:])
    for compile_mcm, used in [(False, gate), (True, gate.recompile())]:
        (placed,) = [
            each.op
            for each in register.qs.compile(compile_mcm=compile_mcm).data
            if each.op.name != "qb_alloc"
        ]
        assert gate_counts(placed.definition) == gate_counts(used.definition)
    assert gate_counts(gate.definition) != gate_counts(gate.recompile().definition)


@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("num_controls", [3, 5])
def test_a_wide_mcx_is_compiled_as_hybrid_mcx(num_controls, compile_mcm):
    """The compiler builds a wide ``mcx`` of the method ``"auto"`` by ``hybrid_mcx``.

    An ``mcx`` is wide if it has three or more controls.

    For the use and the risk, see ``test_compile_mcm_replaces_a_gate_by_its_recompiled_form``.
    """
    plain, hybrid = QuantumVariable(num_controls + 1), QuantumVariable(num_controls + 1)
    mcx(plain[:-1], plain[-1])
    assert plain.qs.data[-1].op.method == "auto"
    hybrid_mcx(hybrid[:-1], hybrid[-1], num_ancilla=math.inf, use_mcm=compile_mcm)
    compiled = plain.qs.compile(workspace=10, compile_mcm=compile_mcm)
    assert gate_counts(compiled) == gate_counts(hybrid.qs.compile(compile_mcm=compile_mcm))


@pytest.mark.parametrize(("num_controls", "method"), [(2, "auto"), (3, "gray"), (3, "gray_pt")])
def test_any_other_controlled_x_is_kept_whole(num_controls, method):
    """The compiler keeps every controlled X gate whole that it does not build by ``hybrid_mcx``.

    For the use and the risk, see ``test_compile_mcm_replaces_a_gate_by_its_recompiled_form``.
    """
    register, gate = QuantumVariable(num_controls + 1), XGate().control(num_controls, method=method)
    register.qs.append(gate, register[:])
    compiled = register.qs.compile(workspace=10, compile_mcm=True)
    assert [each.op for each in compiled.data if each.op.name != "qb_alloc"] == [gate]


@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("uncomputes_first", [False, True])
@pytest.mark.parametrize("is_adjacent", [False, True])
def test_the_compiler_cancels_an_and_beside_its_inverse(is_adjacent, uncomputes_first, compile_mcm):
    """Without ``compile_mcm``, the compiler cancels an AND against an inverse right beside it.

    It does so even inside our gate. With ``compile_mcm``, such a pair inside our gate stays.

    We use it: Two of our circuits take extra ancillas so that no other gate comes between such a
    pair (``circuits/pipeline.py``, ``circuits/subcircuits.py``). The counter cancels nothing with
    ``compile=False``, so ``resources.py`` documents that its T count can be the higher one.

    If it changes: Circuits would stay right, but those two would take more T gates, and their extra
    ancillas would be wasted.
    """
    register = QuantumVariable(3)
    first, second = [(GidneyLogicalAND(inv == uncomputes_first), 0, 1, 2) for inv in (True, False)]
    steps = [first, second] if is_adjacent else [first, (ZGate(), 2), second]
    register.qs.append(classical_gate("body_less_than", [False] * 3, *steps), register[:])
    compiled = register.qs.compile(compile_mcm=compile_mcm)
    assert ("t" not in gate_counts(compiled)) == (is_adjacent and not compile_mcm)


def test_the_copies_in_an_iteration_share_their_instructions():
    """An iteration copies a gate with its class and its attributes.

    The copied definitions share their qubits and instructions.

    We use it: A copy of our gate keeps its layout (``adapter/static/gate.py``). The simulator and
    the counter use the shared objects as a key, to decompose each definition once
    (``tools/adapter/lowering.py``).

    If it changes: Simulating and counting a search would repeat that work for each iteration.
    """

    class Own(Operation):
        pass

    flag, gate = QuantumBool(), Own("own", 1, 0, circuit_of(1, (XGate(), 0)))
    gate.layout = object()
    with IterationEnvironment(flag.qs, 2):
        flag.qs.append(gate, flag[:])
    copies = [each.op for each in flag.qs.data if each.op.name == "own"]
    assert [(type(each), each.layout) for each in copies] == [(Own, gate.layout)] * 2
    for copy in copies:
        assert isinstance(copy.definition, QuantumCircuit)
        assert copy.definition.data[0] is gate.definition.data[0]
        assert copy.definition.qubits[0] is gate.definition.qubits[0]
