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
    outer, inner = invert(), QuantumEnvironment()
    with outer, inner:
        assert open_environments() == [inner, outer]
    assert open_environments() == []


def test_each_construct_opens_its_own_class_of_environment():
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
    older, outer, inner = QuantumBool(), QuantumEnvironment(), QuantumEnvironment()
    with outer:
        newer = QuantumBool()
        with inner:
            assert older.qs.env_stack == [outer, inner]
            assert newer.qs.env_stack == [inner]
    assert older.qs.env_stack == []


def test_an_open_environment_holds_the_earlier_gates():
    flag, target = QuantumBool(), QuantumBool()
    h(target)
    with control(flag):
        x(target)
        (environment,) = target.qs.env_stack
        assert names(target.qs.data) == ["x"]
        assert "h" in names(environment.original_data)


def test_an_inner_environment_waits_uncompiled_in_the_session():
    flag, target = QuantumBool(), QuantumBool()
    with invert():
        inner = control(flag)
        with inner:
            x(target)
        assert target.qs.data == [inner]
        (waiting,) = inner.env_data
        assert (waiting.op.name, waiting.qubits) == ("x", target[:])


def test_a_control_shows_its_qubits_and_its_state():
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
    flag, register = QuantumBool(), QuantumVariable(1)
    first, second = control([flag, register[0]]).ctrl_qubits
    assert first is flag
    assert second is register[0]


def test_controls_and_conditions_show_their_control_qubit():
    pair, flag, target = QuantumVariable(2), QuantumBool(), QuantumBool()
    for environment in (control(flag), control(pair), quantum_condition(copy_of)(flag)):
        with environment:
            control_qubit = environment.condition_truth_value
            z(target)
        last_gate = [each for each in target.qs.data if target[0] in each.qubits][-1]
        assert last_gate.qubits == [control_qubit, target[0]]


def test_an_iteration_shows_whether_it_precompiles():
    session = QuantumBool().qs
    plain, precompiled = IterationEnvironment(session, 3), IterationEnvironment(session, 2, True)
    assert (plain.precompile, precompiled.precompile) == (False, True)


def test_a_conjugation_gets_its_circuit_when_the_compute_function_returns():
    seen = []

    def compute(variable):
        seen.append(hasattr(open_environments()[0], "conjugation_circ"))
        x(variable)

    with conjugate(compute)(QuantumBool()):
        seen.append(hasattr(open_environments()[0], "conjugation_circ"))
    assert seen == [False, True]


@pytest.mark.parametrize("is_controlled", [False, True])
def test_a_condition_calls_a_replaced_function_in_an_empty_environment(is_controlled):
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
    environment = control(QuantumBool())
    with environment:
        made_inside = QuantumBool()
        if is_merged:
            merge(made_inside, environment.env_qs)
        x(made_inside)
    assert names(made_inside.qs.data)[-1] == ("cx" if is_merged else "x")


def test_an_iteration_without_gates_needs_a_merge():
    variable = QuantumBool()
    with IterationEnvironment(variable.qs, 2):
        merge(variable)
    with pytest.raises(Exception, match="creating/deleting"), IterationEnvironment(variable.qs, 2):
        pass


def test_a_control_without_gates_keeps_its_ancilla():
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
    flag, source, target = QuantumBool(), QuantumBool(), QuantumBool()
    with control(flag, **options), conjugate(cx)(source, target):
        z(target)
    first = next(each for each in source.qs.data if {source[0], target[0]} <= {*each.qubits})
    assert (None not in first.op.permeability.values()) == is_declared
