"""What Qrisp's environments record, and what they do with the gates inside them."""

import pytest
from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    CustomControlEnvironment,
    GateWrapEnvironment,
    InversionEnvironment,
    IterationEnvironment,
    Operation,
    QuantumBool,
    QuantumEnvironment,
    QuantumVariable,
    conjugate,
    control,
    custom_control,
    cx,
    gate_wrap,
    gate_wrap_inner,
    h,
    invert,
    merge,
    quantum_condition,
    x,
    z,
)

from tests.contract.probes import calls_of, names, open_environments


def copy_of(flag):
    copy = QuantumBool()
    cx(flag, copy)
    return copy


def test_open_environments_form_a_chain():
    """Open environments form a chain, from the innermost out.

    ``QuantumEnvironment.deepest_environment[0]`` is the innermost one, and each one's ``parent`` is
    the next.

    We use it: The chain tells a call which controls and inversions surround it
    (``adapter/static/environments.py``). Isolation and trials hide the chain while they run
    (``tools/adapter/isolation.py``, ``adapter/probes.py``).

    If it changes: Our gate would lack the ancillas that its controlled version needs, and we would
    accept calls that Qrisp controls wrongly. A trial guards against that.
    """
    outer, inner = invert(), QuantumEnvironment()
    with outer, inner:
        assert open_environments() == [inner, outer]
    assert open_environments() == []


def test_each_construct_opens_its_own_class_of_environment():
    """Each construct opens an environment of its own class, and ``<<`` opens a plain one.

    We use it: ``adapter/static/environments.py`` and ``adapter/static/guards.py`` recognise the
    constructs by these classes. A controlled ``q_isqrt`` needs fewer qubits if its result is sure
    to start at 0. Even a new result may not, because ``<<`` redirects gates to another variable and
    ``invert`` runs them backwards. So ``adapter/static/clean_results.py`` allows the cheaper
    circuit only if the exact class of every open environment is known to be harmless.

    If it changes: The cheaper circuit could act on a variable that does not hold 0. A trial checks
    the case of ``<<``.
    """
    flag, target, seen = QuantumBool(), QuantumBool(), []

    def look(variable, ctrl=None):
        seen.append([type(environment) for environment in open_environments()])
        z(variable)
        return QuantumBool()

    with control(flag):
        custom_control(look)(target)
    with quantum_condition(copy_of)(flag), invert(), conjugate(x)(target):
        look(target)
    gate_wrap(look)(target)
    (QuantumBool() << look)(target)
    assert seen == [
        [CustomControlEnvironment, ControlEnvironment],
        [ConjugationEnvironment, InversionEnvironment, ConditionEnvironment],
        [GateWrapEnvironment],
        [QuantumEnvironment],
    ]


def test_a_session_lists_the_environments_opened_since_it_was_made():
    """A session's ``env_stack`` lists the open environments, except those older than the session.

    We use it: We refuse to simulate or count a session with an open environment
    (``adapter/static/sessions.py``). The list also leads to the earlier gates of a variable
    (``adapter/static/clean_results.py``, ``tools/adapter/isolation.py``).

    If it changes: The simulator would see only the gates of the innermost environment. A trial
    guards against that.
    """
    older, outer, inner = QuantumBool(), QuantumEnvironment(), QuantumEnvironment()
    with outer:
        newer = QuantumBool()
        with inner:
            assert older.qs.env_stack == [outer, inner]
            assert newer.qs.env_stack == [inner]
    assert older.qs.env_stack == []


def test_an_open_environment_holds_the_earlier_gates():
    """An open environment holds the session's earlier gates in ``original_data``.

    We use it: ``adapter/static/clean_results.py`` and ``tools/adapter/isolation.py`` search that
    list for gates on a variable.

    If it changes: A used variable would pass for a clean one. A trial guards against that.
    """
    flag, target = QuantumBool(), QuantumBool()
    h(target)
    with control(flag):
        x(target)
        (environment,) = target.qs.env_stack
        assert names(target.qs.data) == ["x"]
        assert "h" in names(environment.original_data)


def test_an_inner_environment_waits_uncompiled_in_the_session():
    """A closed inner environment waits in the session's ``data``, with its gates in ``env_data``.

    We use it: ``adapter/static/instructions.py`` and ``adapter/static/scope_warnings.py`` search
    these uncompiled gates for gates on a variable.

    If it changes: A used variable would pass for a clean one. A trial guards against that.
    """
    flag, target = QuantumBool(), QuantumBool()
    with invert():
        inner = control(flag)
        with inner:
            x(target)
        assert target.qs.data == [inner]
        (waiting,) = inner.env_data
        assert (waiting.op.name, waiting.qubits) == ("x", target[:])


def test_a_control_shows_its_qubits_and_its_state():
    """``ctrl_qubits``, ``ctrl_state`` (a string) and ``invert`` describe a control.

    We use it: We refuse a call that changes its own control qubit, and we recognise the nestings
    that Qrisp compiles wrongly (``adapter/static/guards.py``). ``adapter/static/instructions.py``
    reads the qubits too, and ``adapter/static/environments.py`` recognises a control on 0.

    If it changes: Those refusals would stop. A trial guards against that.
    """
    flag = QuantumBool()
    for options, state, is_inverted in [
        ({}, "1", False),
        ({"ctrl_state": 0}, "0", False),
        ({"invert": True}, "1", True),
    ]:
        environment = control(flag, **options)
        assert environment.ctrl_qubits == flag[:]
        assert (environment.ctrl_state, environment.invert) == (state, is_inverted)


def test_a_control_on_a_list_keeps_its_quantum_bools():
    """``control([first, second])`` keeps a ``QuantumBool`` in ``ctrl_qubits``, and not its qubit.

    We use it: ``adapter/static/instructions.py`` accepts both variables and qubits there, and
    converts them for ``adapter/static/guards.py``.

    If it changes: If Qrisp kept only qubits, our conversion would be needless. Any other type makes
    us raise a ``RuntimeError``.
    """
    flag, register = QuantumBool(), QuantumVariable(1)
    first, second = control([flag, register[0]]).ctrl_qubits
    assert first is flag
    assert second is register[0]


def test_controls_and_conditions_show_their_control_qubit():
    """A control or a condition controls its gates on one qubit, its ``condition_truth_value``.

    We use it: ``adapter/static/guards.py`` refuses a call on a variable that holds this qubit.

    If it changes: That refusal would stop. A trial guards against that.
    """
    pair, flag, target = QuantumVariable(2), QuantumBool(), QuantumBool()
    for environment in (control(flag), control(pair), quantum_condition(copy_of)(flag)):
        with environment:
            control_qubit = environment.condition_truth_value
            z(target)
        last_gate = [each for each in target.qs.data if target[0] in each.qubits][-1]
        assert last_gate.qubits == [control_qubit, target[0]]


def test_an_iteration_shows_whether_it_precompiles():
    """An ``IterationEnvironment`` keeps its argument ``precompile`` as an attribute.

    We use it: A precompiled iteration cannot have the fake allocations of
    ``adapter/static/hidden_allocations.py``. It also needs a trial of its own, so
    ``adapter/static/environments.py`` looks for it.

    If it changes: A call inside an iteration would raise an ``AttributeError``.
    """
    session = QuantumBool().qs
    plain, precompiled = IterationEnvironment(session, 3), IterationEnvironment(session, 2, True)
    assert (plain.precompile, precompiled.precompile) == (False, True)


def test_a_conjugation_gets_its_circuit_when_the_compute_function_returns():
    """A conjugation gets ``conjugation_circ`` only when its compute function has returned.

    We use it: The attribute is the only way for ``adapter/static/environments.py`` to know whether
    a call is in the compute function, which Qrisp will invert, or in the body.

    If it changes: We would mistake the body for the compute function, and expect Qrisp to uncompute
    its changes. A call in the body could then change what an enclosing condition reads, and the
    condition's qubit would stay dirty. A trial guards against that.
    """
    seen = []

    def compute(variable):
        seen.append(hasattr(open_environments()[0], "conjugation_circ"))
        x(variable)

    with conjugate(compute)(QuantumBool()):
        seen.append(hasattr(open_environments()[0], "conjugation_circ"))
    assert seen == [False, True]


@pytest.mark.parametrize("is_controlled", [False, True])
def test_a_condition_calls_a_replaced_function_in_an_empty_environment(is_controlled):
    """A condition calls its ``cond_eval_function`` when the outermost environment closes.

    Qrisp calls the function twice, to compute and to uncompute. At least one of the two calls runs
    in a new, empty environment, where the function's gates are the only ones.

    We use it: A condition does not show which qubits it reads. So ``adapter/static/guards.py``
    replaces the function of an enclosing condition with a wrapper that watches the function's
    gates.

    If it changes: A call could change what its condition reads, and the condition's qubit would
    stay dirty. A trial guards against that.
    """
    flag, other, target, placed = QuantumBool(), QuantumBool(), QuantumBool(), []
    condition = quantum_condition(copy_of)(flag)
    original = condition.cond_eval_function

    def replacement(*args, **kwargs):
        empty = [each for each in open_environments()[:1] if not each.env_qs.data]
        truth = original(*args, **kwargs)
        placed.extend(gate for each in empty for gate in each.env_qs.data)
        return truth

    replacement.__name__ = original.__name__
    with control(other) if is_controlled else QuantumEnvironment():
        with condition:
            condition.cond_eval_function = replacement
            x(target)
        assert placed == []
    assert any(gate.op.name == "cx" and gate.qubits[0] == flag[0] for gate in placed)


def test_a_condition_is_evaluated_inside_its_compile_method():
    """Qrisp evaluates a condition inside ``ConditionEnvironment.compile``.

    The environments around the condition have closed by then.

    We use it: A call inside the condition's function finds those environments through the local
    ``self`` of that method (``adapter/static/environments.py``, ``adapter/static/call_stack.py``).

    If it changes: Such a call would lack the ancillas for its controls, and we would not refuse it
    in a nesting that Qrisp compiles wrongly. A trial guards against that.
    """
    flag, other, target, seen = QuantumBool(), QuantumBool(), QuantumBool(), []

    def evaluate(variable):
        seen.append([frame.f_locals["self"] for frame in calls_of(ConditionEnvironment.compile)])
        return copy_of(variable)

    outer, condition = control(other), quantum_condition(evaluate)(flag)
    with outer, condition:
        x(target)
    assert seen == [[condition], [condition]]
    assert condition.parent is outer


def test_environments_call_the_control_and_inverse_methods_of_a_gate():
    """Environments call each gate's ``control`` and ``inverse``.

    A control adds exactly one qubit, in front.

    We use it: Our gate overrides both methods to return its cheap controlled and inverse circuits
    (``adapter/static/gate.py``). Our other operations override them too
    (``adapter/static/elementary.py``, ``adapter/static/fences.py``,
    ``adapter/static/named_gates.py``).

    If it changes: Qrisp would control each elementary gate, at many times the cost.
    """
    calls = []

    class Recording(Operation):
        def control(self, num_ctrl_qubits=1, ctrl_state=-1, method=None):
            calls.append((num_ctrl_qubits, ctrl_state))
            return Recording("controlled", self.num_qubits + num_ctrl_qubits)

        def inverse(self):
            return Recording(f"inverse {self.name}", self.num_qubits)

    flag, pair, target = QuantumBool(), QuantumVariable(2), QuantumBool()
    with invert(), control(flag, ctrl_state=0):
        target.qs.append(Recording("gate", 1), target[:])
    last = target.qs.data[-1]
    assert (last.op.name, last.qubits) == ("inverse controlled", [flag[0], target[0]])
    # A control on several qubits adds one control qubit to the gate, and no more.
    with control(pair):
        target.qs.append(Recording("gate", 1), target[:])
    assert calls == [(1, "0"), (1, "1")]


@pytest.mark.parametrize("is_merged", [False, True])
def test_a_control_acts_only_on_sessions_that_it_has_met(is_merged):
    """An environment acts only on the sessions that have been merged with its own, ``env_qs``.

    We use it: ``adapter/static/merging.py`` merges the inputs of each call with the ``env_qs`` of
    every open control and inversion.

    If it changes: A call on variables that were made inside a control would not be controlled.
    """
    environment = control(QuantumBool())
    with environment:
        made_inside = QuantumBool()
        if is_merged:
            merge(made_inside, environment.env_qs)
        x(made_inside)
    assert names(made_inside.qs.data)[-1] == ("cx" if is_merged else "x")


def test_an_iteration_without_gates_needs_a_merge():
    """An iteration raises if its body has neither a gate nor a merge.

    We use it: ``adapter/static/__init__.py`` merges the sessions of a call even if the call needs
    no gate.

    If it changes: An iteration around a call without gates would raise if a merge were no longer
    enough.
    """
    variable = QuantumBool()
    with IterationEnvironment(variable.qs, 2):
        merge(variable)
    with pytest.raises(Exception, match="creating/deleting"), IterationEnvironment(variable.qs, 2):
        pass


def test_a_control_without_gates_keeps_its_ancilla():
    """A control on several qubits never frees its ancilla if its body is empty.

    ``conjugate`` refuses a compute function that leaves a qubit allocated in this way.

    We use it: Under a control inside a compute function, a call that needs no gate places an empty
    one (``adapter/static/__init__.py``, ``adapter/static/environments.py``).

    If it changes: The empty gate would be needless.
    """

    def compute(pair, target, has_gate):
        with control(pair):
            if has_gate:
                x(target)

    with conjugate(compute)(QuantumVariable(2), QuantumBool(), True):
        pass
    refused = pytest.raises(Exception, match="within a conjugator")
    with refused, conjugate(compute)(QuantumVariable(2), QuantumBool(), False):
        pass


@pytest.mark.parametrize("is_merged", [False, True])
def test_gate_wrap_keeps_the_session_of_its_argument_in_a_local(is_merged):
    """``gate_wrap`` keeps the session of the function's first argument in its local ``qs``.

    Inside an environment, it places its gate twice if the gate is in another session.

    We use it: We find that session on the call stack, and merge with it
    (``adapter/static/merging.py``, ``adapter/static/call_stack.py``).

    If it changes: A wrapped call could run twice. A trial guards against that.
    """
    flag, unused, target = QuantumBool(), QuantumBool(), QuantumBool()

    def flip(_):
        (frame,) = calls_of(gate_wrap_inner(print))
        assert frame.f_locals["qs"] is unused.qs
        if is_merged:
            merge(target, frame.f_locals["qs"])
        x(target)

    with control(flag):
        gate_wrap(flip)(unused)
    # Without the merge, Qrisp places the wrapped gate twice.
    assert names(target.qs.transpile().data).count("cx") == (1 if is_merged else 2)


def test_injection_points_qubits_at_the_session_that_it_started_with():
    """An injection with ``<<`` points the qubits back at the session that it started with.

    It does so even if a merge has since replaced that session. The reference is weak, so a later
    gate could find a qubit with no session.

    We use it: ``adapter/static/merging.py`` keeps the old session alive in an attribute of the new
    one.

    If it changes: Keeping the old session alive would be needless.
    """
    outer = QuantumBool()

    def function(variable):
        merge(outer, variable)
        return copy_of(variable)

    with QuantumEnvironment():
        source, target = QuantumBool(), QuantumBool()
        started_with = merge(source, target)
        (target << function)(source)
    assert source.qs is not started_with
    assert source[0].qs() is started_with


@pytest.mark.parametrize(
    ("options", "is_declared"), [({}, True), ({"ctrl_state": 0}, False), ({"invert": True}, False)]
)
def test_a_conjugation_under_a_control_on_0_loses_the_permeability(options, is_declared):
    """Under ``ctrl_state=0`` or ``invert=True``, a conjugation wraps each of its gates.

    So does a ``custom_control``. The wrapper lacks the gate's declared permeability, so automatic
    uncomputation would build its unitary, which can exhaust the memory.

    We use it: A call on many qubits gets a unitary guard there, which raises first
    (``adapter/static/environments.py``, ``adapter/static/fences.py``).
    ``test_is_permeable_reads_the_gates_inside_before_it_builds_a_unitary`` describes the guard. The
    lost permeability is also why ``adapter/static/gate.py`` does not use ``custom_control``.

    If it changes: If Qrisp kept the permeability, the unitary guard would be needless there. If it
    wrapped gates in further places, it could run out of memory in those.
    """
    flag, source, target = QuantumBool(), QuantumBool(), QuantumBool()
    with control(flag, **options), conjugate(cx)(source, target):
        z(target)
    first = next(each for each in source.qs.data if {source[0], target[0]} <= {*each.qubits})
    assert (None not in first.op.permeability.values()) == is_declared
