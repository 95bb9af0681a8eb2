"""Refusing a static call that Qrisp would silently control in the wrong way."""

from collections.abc import Callable

from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    GateWrapEnvironment,
    InversionEnvironment,
    IterationEnvironment,
    QuantumEnvironment,
    QuantumVariable,
    Qubit,
    check_for_tracing_mode,
)

from qrisp_nrsqrt.adapter.static.environments import (
    CONTROLS,
    enclosing_environments,
    is_in_compute_function,
    open_environments,
)
from qrisp_nrsqrt.adapter.static.instructions import as_qubits, entries, touches

#: Qrisp combines a control with the next control further out only if nothing but these environments
#: lies between the two.
_JOINING = (InversionEnvironment, ConjugationEnvironment, QuantumEnvironment)


def check_controls(variable: QuantumVariable, role: str, *, changes: bool) -> None:
    """Raise if the variable holds a control qubit, or if changing it would alter a condition.

    Qrisp evaluates a condition, or a control on several qubits, into an ancilla, and evaluates it
    again at the end to uncompute the ancilla. A change in between would leave the ancilla dirty.
    ``role`` names the variable in the message, and ``changes`` says whether the call changes it.
    """
    if check_for_tracing_mode():
        return
    qubits = set(variable[:])
    for environment in open_environments():
        # A compute function's changes are uncomputed before any environment further out ends.
        changes = changes and not is_in_compute_function(environment)
        if not isinstance(environment, CONTROLS):
            continue
        if not qubits.isdisjoint(as_qubits([environment.condition_truth_value])):
            raise ValueError(
                f"The control qubit is one of the qubits of {role}. Copy it into a QuantumBool "
                "with cx, and control on that."
            )
        if not changes:
            continue
        if isinstance(environment, ConditionEnvironment):
            _watch(environment, role, qubits)
        elif not qubits.isdisjoint(as_qubits(environment.ctrl_qubits)):
            raise _changed_condition_error(role)


def _watch(environment: ConditionEnvironment, role: str, changed: set[Qubit]) -> None:
    """Make the condition raise if it turns out to read one of the ``changed`` qubits."""
    if not isinstance(environment.cond_eval_function, _WatchedCondition):
        environment.cond_eval_function = _WatchedCondition(environment.cond_eval_function)
    environment.cond_eval_function.changed.setdefault(role, set()).update(changed)


class _WatchedCondition:
    """A wrapper for a condition's function. It raises if that function reads a changed qubit.

    The function may reach a variable in any way, such as through a closure, so only its gates show
    what it reads. Those gates exist only once Qrisp calls the function, when the outermost
    environment closes. So the error comes then, and not at our call.
    """

    def __init__(self, evaluate: Callable[..., object]) -> None:
        self.evaluate, self.__name__ = evaluate, evaluate.__name__
        self.changed: dict[str, set[Qubit]] = {}

    def __call__(self, *args: object, **kwargs: object) -> object:
        # Qrisp calls the function twice, to compute and to uncompute. At least one of the calls is
        # in a new environment, where the function's gates are the only ones.
        new_environments = [each for each in open_environments()[:1] if not each.env_qs.data]
        truth = self.evaluate(*args, **kwargs)
        placed = [entry for environment in new_environments for entry in environment.env_qs.data]
        for role, qubits in self.changed.items():
            if touches(placed, qubits):
                raise _changed_condition_error(role)
            for entry in entries(placed):
                if isinstance(entry, ConditionEnvironment):
                    _watch(entry, role, qubits)
        return truth


def _changed_condition_error(role: str) -> ValueError:
    return ValueError(
        f"A call changes {role}, on which the enclosing condition depends. Evaluate the "
        "condition into a QuantumBool first. If the call is q_isqrt, you can also use isqrt_scope "
        "or q_sqrt, which leave the radicand as it was."
    )


def check_nesting() -> None:
    """Refuse the nestings of environments that Qrisp miscompiles, whatever gates are inside."""
    if check_for_tracing_mode():
        return
    environments = enclosing_environments()
    for depth, environment in enumerate(environments):
        outer = environments[depth + 1 :]
        if isinstance(environment, ConjugationEnvironment):
            _check_conjugation(environments[:depth], outer)
        elif isinstance(environment, CONTROLS) and (parent := _from_next_control(outer)):
            _check_nested_control(environment, parent)


def _check_nested_control(environment: QuantumEnvironment, outer: list[QuantumEnvironment]) -> None:
    if isinstance(environment, ControlEnvironment) and environment.invert:
        raise ValueError(
            "Qrisp lets the body of control(..., invert=True) act even where an enclosing control "
            "is off. Use ctrl_state=0 for one qubit, or evaluate the inner control into a "
            "QuantumBool first."
        )
    if isinstance(environment, ConditionEnvironment) and _acts_on_zero(outer):
        raise ValueError(
            "Qrisp reverses a control with ctrl_state=0 or invert=True if a condition is inside "
            "it, so the body would act where the control is off. Put the condition outside the "
            "control, or evaluate it into a QuantumBool."
        )


def _check_conjugation(inner: list[QuantumEnvironment], outer: list[QuantumEnvironment]) -> None:
    """Refuse a conjugation that Qrisp would control wrongly, given the environments on each side.

    Under a control, a conjugation puts its body in a second control on the same qubit. Qrisp then
    has to combine that control with those inside and outside it, and fails in two cases.
    """
    if not _from_next_control(outer, (*_JOINING, GateWrapEnvironment, IterationEnvironment)):
        return
    has_inner_control = bool(inner) and isinstance(inner[-1], CONTROLS)
    if has_inner_control and not _from_next_control(outer):
        raise ValueError(
            "Qrisp ignores a control around a gate_wrap or an iteration, if that holds a conjugate "
            "with a second control inside. Use a scope such as isqrt_scope in place of conjugate, "
            "or move the outer control inside."
        )
    parent = _from_next_control(outer, (*_JOINING, IterationEnvironment))
    control = parent[0] if parent else None
    is_on_zero = isinstance(control, ControlEnvironment) and control.ctrl_state == "0"
    if is_on_zero and _from_next_control(parent[1:]) and not has_inner_control:
        raise ValueError(
            "Qrisp skips the body of a conjugate under a nested control with ctrl_state=0. Use a "
            "scope such as isqrt_scope, or put the qubits in one control([...], ctrl_state=...)."
        )


def _from_next_control(
    outer: list[QuantumEnvironment], across: tuple[type, ...] = _JOINING
) -> list[QuantumEnvironment]:
    """Return the part of ``outer`` that begins with its innermost control.

    ``outer`` lists environments from the innermost out. The result is empty if there is no control,
    or if an environment whose type is not in ``across`` comes before the control.
    """
    for depth, environment in enumerate(outer):
        if isinstance(environment, CONTROLS):
            return outer[depth:]
        if type(environment) not in across:
            break
    return []


def _acts_on_zero(environments: list[QuantumEnvironment]) -> bool:
    """Whether the first environment is a control whose body runs where a qubit is 0.

    The qubit in question is the one on which Qrisp controls the body's gates. For a nested control,
    that is an ancilla into which Qrisp has evaluated the ``ctrl_state``, so only ``invert`` counts.
    """
    control = environments[0]
    if not isinstance(control, ControlEnvironment):
        return False
    on_own_qubit = not _from_next_control(environments[1:])
    return (on_own_qubit and control.ctrl_state == "0") != bool(control.invert)
