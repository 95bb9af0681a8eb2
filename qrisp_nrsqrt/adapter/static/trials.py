"""Checking that the probes of a static call still work on the installed Qrisp.

``adapter/probes.py`` says what probes and trials are. A probe has a trial here if its answer
decides which circuit is placed, or whether the call is refused.

Three kinds of probe have no trial, because their failure cannot make a circuit wrong. If the probe
for ``fuse_adjacents`` fails, Qrisp's compiler may run out of qubits and raise. If the probe for
``is_permeable`` fails, Qrisp builds a huge unitary. And if a probe in ``scope_warnings.py`` fails,
a warning is missed.
"""

from collections.abc import Callable
from contextlib import nullcontext

from qrisp import (
    ConditionEnvironment,
    IterationEnvironment,
    QuantumBool,
    QuantumCircuit,
    QuantumEnvironment,
    QuantumVariable,
    conjugate,
    control,
    cx,
    gate_wrap,
    merge,
    x,
)

from qrisp_nrsqrt.adapter.probes import trial
from qrisp_nrsqrt.adapter.static import environments
from qrisp_nrsqrt.adapter.static.call_stack import is_precompiling
from qrisp_nrsqrt.adapter.static.clean_results import is_sure_to_be_clean
from qrisp_nrsqrt.adapter.static.composite import HideableOperation
from qrisp_nrsqrt.adapter.static.guards import check_controls, check_nesting
from qrisp_nrsqrt.adapter.static.merging import sessions_of_gate_wraps
from qrisp_nrsqrt.adapter.static.sessions import has_open_environment, session_of
from qrisp_nrsqrt.adapter.variables import NAME_PREFIX


def run_trials() -> None:
    """Raise if a probe does not work on the installed Qrisp. Call it before placing a gate."""
    _finds_open_environments()
    _finds_compute_function()
    _finds_control_qubits()
    _finds_control_states()
    _finds_environments_around_condition()
    _finds_what_condition_reads()
    _finds_session_of_gate_wrap()
    _finds_earlier_gates()
    _finds_injection()
    # This trial runs Qrisp's compiler, so it waits for a program that needs it.
    if environments.is_in_precompiled_iteration():
        _finds_precompilation()


@trial("find the open environments")
def _finds_open_environments() -> bool:
    session = session_of(_flags(1)[0])
    with QuantumEnvironment() as outer, QuantumEnvironment() as inner:
        is_open = has_open_environment(session)
        return is_open and environments.open_environments() == [inner, outer]


@trial("tell the compute function of conjugate from its body")
def _finds_compute_function() -> bool:
    answers = []

    def ask(_: QuantumBool) -> None:
        answers.append(environments.is_in_compute_function(conjugation))

    (flag,) = _flags(1)
    conjugation = conjugate(ask)(flag)
    with conjugation:
        ask(flag)
    return answers == [True, False]


@trial("find the qubits of a control")
def _finds_control_qubits() -> bool:
    first, second = _flags(2)
    with control(first[0]):
        finds_one = _is_refused(lambda: check_controls(first, "an input", changes=False))
    with control([first[0], second[0]]):
        return finds_one and _is_refused(lambda: check_controls(first, "out", changes=True))


@trial("recognise a control with ctrl_state=0 or invert=True")
def _finds_control_states() -> bool:
    first, second = _flags(2)
    with control(first[0]), control(second[0], invert=True):
        finds_inverted = _is_refused(check_nesting)
    with control(first[0], ctrl_state=0), ConditionEnvironment(_copy, [second]):
        return finds_inverted and _is_refused(check_nesting)


@trial("find the environments around a condition")
def _finds_environments_around_condition() -> bool:
    answers = []

    def evaluate(flag: QuantumBool) -> QuantumBool:
        answers.append(outer in environments.enclosing_environments())
        return _copy(flag)

    flag, target = _flags(2)
    outer = QuantumEnvironment()
    with outer, ConditionEnvironment(evaluate, [flag]):
        x(target)
    return bool(answers) and all(answers)


@trial("find the qubits that a condition reads")
def _finds_what_condition_reads() -> bool:
    def change_what_is_read(is_controlled: bool) -> None:
        flag, switch, target = _flags(3, f"trial_{is_controlled}")
        outer = control(switch[0]) if is_controlled else nullcontext()
        with outer, ConditionEnvironment(_copy, [flag]):
            check_controls(flag, "out", changes=True)
            x(target)

    # Qrisp evaluates a condition in one way at the top level, and in another under a control.
    return _is_refused(lambda: change_what_is_read(False)) and _is_refused(
        lambda: change_what_is_read(True)
    )


@trial("find the session of a gate_wrap")
def _finds_session_of_gate_wrap() -> bool:
    def ask(flag: QuantumBool) -> bool:
        x(flag)
        return session_of(flag) in sessions_of_gate_wraps()

    return bool(gate_wrap(ask)(*_flags(1)))


@trial("tell whether a variable has had a gate")
def _finds_earlier_gates() -> bool:
    switch, *used = _flags(4)
    x(used[0])
    with control(switch[0]):
        x(used[1])
        with control(used[0][0]):
            x(used[2])
        return not any(map(is_sure_to_be_clean, used))


@trial("recognise an injection with <<")
def _finds_injection() -> bool:
    answers = []

    def ask(flag: QuantumBool) -> QuantumBool:
        answers.append(is_sure_to_be_clean(None))
        return _copy(flag)

    switch, source, target = _flags(3)
    with control(switch[0]):
        (target << ask)(source)
    return answers == [False]


@trial("tell when an iteration is precompiled")
def _finds_precompilation() -> bool:
    answers = []

    class Asking(HideableOperation):
        def hides_definition(self) -> bool:
            answers.append(is_precompiling())
            return False

    session = merge(flags := _flags(1))
    with IterationEnvironment(session, 1, precompile=True):
        session.append(Asking("trial", 1, 0, QuantumCircuit(1)), flags[0][:])
    return any(answers)


def _flags(count: int, stem: str = "trial") -> list[QuantumBool]:
    """Return new variables in one new session."""
    flags = [QuantumBool(name=f"{NAME_PREFIX}{stem}_{i}") for i in range(count)]
    merge(flags)
    return flags


def _copy(flag: QuantumVariable) -> QuantumBool:
    copy = QuantumBool(name=f"{NAME_PREFIX}copy*")
    cx(flag, copy)
    return copy


def _is_refused(program: Callable[[], None]) -> bool:
    try:
        program()
    except ValueError:
        return True
    return False
