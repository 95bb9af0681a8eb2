"""Refusing a static call that Qrisp would control wrongly without a word."""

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
    as_qubits,
    enclosing_environments,
    entries,
    is_in_compute_function,
    open_environments,
    touches,
)

#: Qrisp joins two controls into one across these blocks, and no others.
_JOINING = (InversionEnvironment, ConjugationEnvironment, QuantumEnvironment)


def check_controls(variable: QuantumVariable, role: str, *, changes: bool) -> None:
    """Refuse a variable that an open control is made from."""
    if check_for_tracing_mode():
        return
    qubits = set(variable[:])
    for block in open_environments():
        # A conjugator is undone before any outer block ends.
        changes = changes and not is_in_compute_function(block)
        if not isinstance(block, CONTROLS):
            continue
        if not qubits.isdisjoint(as_qubits([block.condition_truth_value])):
            raise ValueError(
                f"The control qubit is one of the qubits of {role}. Copy it into a QuantumBool "
                "with cx, and control on that."
            )
        if not changes:
            continue
        if isinstance(block, ConditionEnvironment):
            _watch(block, role, qubits)
        elif not qubits.isdisjoint(as_qubits(block.ctrl_qubits)):
            raise _changes_its_condition(role)


def _watch(block: ConditionEnvironment, role: str, changed: set[Qubit]) -> None:
    if not isinstance(block.cond_eval_function, _WatchedCondition):
        block.cond_eval_function = _WatchedCondition(block.cond_eval_function)
    block.cond_eval_function.changed.setdefault(role, set()).update(changed)


class _WatchedCondition:
    """One block's function, which raises if its gates read what the block changes.

    Those gates exist only once Qrisp calls it, as the outermost block closes.
    """

    def __init__(self, evaluate: Callable[..., object]) -> None:
        self.evaluate, self.__name__ = evaluate, evaluate.__name__
        self.changed: dict[str, set[Qubit]] = {}

    def __call__(self, *args: object, **kwargs: object) -> object:
        # Qrisp makes at least one of its two calls in a new block, which holds no other gates.
        new_blocks = [block for block in open_environments()[:1] if not block.env_qs.data]
        truth = self.evaluate(*args, **kwargs)
        placed = [entry for block in new_blocks for entry in block.env_qs.data]
        for role, qubits in self.changed.items():
            if touches(placed, qubits):
                raise _changes_its_condition(role)
            for entry in entries(placed):
                if isinstance(entry, ConditionEnvironment):
                    _watch(entry, role, qubits)
        return truth


def _changes_its_condition(role: str) -> ValueError:
    return ValueError(
        f"A call changes {role}, on which the enclosing condition depends. Evaluate the "
        "condition into a QuantumBool first. For a root, isqrt_scope and q_sqrt leave the "
        "radicand as it was."
    )


def check_nesting() -> None:
    """Refuse the nestings of blocks that Qrisp miscompiles, for any gate."""
    if check_for_tracing_mode():
        return
    blocks = enclosing_environments()
    for depth, block in enumerate(blocks):
        outer = blocks[depth + 1 :]
        if isinstance(block, ConjugationEnvironment):
            _check_conjugation(blocks[:depth], outer)
        elif isinstance(block, CONTROLS) and (parent := _from_next_control(outer)):
            _check_nested_control(block, parent)


def _check_nested_control(block: QuantumEnvironment, outer: list[QuantumEnvironment]) -> None:
    if isinstance(block, ControlEnvironment) and block.invert:
        raise ValueError(
            "Qrisp lets control(..., invert=True) act where a control around it is off. Use "
            "ctrl_state=0 for one qubit, or evaluate the inner control into a QuantumBool first."
        )
    if isinstance(block, ConditionEnvironment) and _acts_on_zero(outer):
        raise ValueError(
            "Qrisp reverses a control with ctrl_state=0 or invert=True that has a condition "
            "inside it. Put the condition outside the control, or evaluate it into a QuantumBool."
        )


def _check_conjugation(inner: list[QuantumEnvironment], outer: list[QuantumEnvironment]) -> None:
    """Under a control, a conjugation puts its body in a control of its own, on the same qubit."""
    if not _from_next_control(outer, (*_JOINING, GateWrapEnvironment, IterationEnvironment)):
        return
    has_inner_control = bool(inner) and isinstance(inner[-1], CONTROLS)
    if has_inner_control and not _from_next_control(outer):
        raise ValueError(
            "Qrisp ignores a control around gate_wrap or an iteration, for any control inside a "
            "conjugate there. Use a scope such as isqrt_scope, or move the outer control inside."
        )
    parent = _from_next_control(outer, (*_JOINING, IterationEnvironment))
    is_on_zero = any(
        isinstance(block, ControlEnvironment) and block.ctrl_state == "0" for block in parent[:1]
    )
    if is_on_zero and _from_next_control(parent[1:]) and not has_inner_control:
        raise ValueError(
            "Qrisp skips the body of a conjugate under a nested control with ctrl_state=0. Use a "
            "scope such as isqrt_scope, or put the qubits in one control([...], ctrl_state=...)."
        )


def _from_next_control(
    outer: list[QuantumEnvironment], across: tuple[type, ...] = _JOINING
) -> list[QuantumEnvironment]:
    """``outer`` from its first control on. Empty if another kind of block comes before that."""
    for depth, block in enumerate(outer):
        if isinstance(block, CONTROLS):
            return outer[depth:]
        if type(block) not in across:
            break
    return []


def _acts_on_zero(blocks: list[QuantumEnvironment]) -> bool:
    """Whether the first of these acts where the qubit that Qrisp controls on is 0."""
    control = blocks[0]
    if not isinstance(control, ControlEnvironment):
        return False
    on_own_qubit = not _from_next_control(blocks[1:])
    return (on_own_qubit and control.ctrl_state == "0") != bool(control.invert)
