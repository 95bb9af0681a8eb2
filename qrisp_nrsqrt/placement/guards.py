"""Refusing a static call that Qrisp would control wrongly without a word."""

from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    InversionEnvironment,
    QuantumEnvironment,
    QuantumVariable,
    Qubit,
    check_for_tracing_mode,
)

from qrisp_nrsqrt.placement.environments import (
    CONTROLS,
    enclosing_blocks,
    is_in_conjugator,
    open_blocks,
)
from qrisp_nrsqrt.placement.reach import qubits_in_reach

_USE_ONE_CONTROL = "put the control qubits in one control([...], ctrl_state=...)"


def check_controls(variable: QuantumVariable, role: str, *, changes: bool) -> None:
    """Refuse a variable that an open control is made from."""
    if check_for_tracing_mode():
        return
    for block in open_blocks():
        # A conjugator is undone before any outer block ends.
        changes = changes and not is_in_conjugator(block)
        if not isinstance(block, CONTROLS):
            continue
        if block.condition_truth_value in variable.reg:
            raise ValueError(
                f"The control qubit is one of the qubits of {role}. Copy it into a QuantumBool "
                "with cx, and control on that."
            )
        if changes and not _deciding_qubits(block).isdisjoint(variable.reg):
            raise ValueError(
                f"This call changes {role}, on which the enclosing condition depends. Evaluate "
                "the condition into a QuantumBool first, or use isqrt_scope or q_sqrt, which "
                "leave the radicand as it was."
            )


def check_nesting() -> None:
    """Refuse the nestings of blocks that Qrisp miscompiles, for any gate."""
    if check_for_tracing_mode():
        return
    blocks = enclosing_blocks()
    for depth, block in enumerate(blocks):
        outer = blocks[depth + 1 :]
        if isinstance(block, ConjugationEnvironment):
            _check_conjugation(outer)
        elif isinstance(block, CONTROLS) and (parent := _from_parent_control(outer)):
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


def _check_conjugation(outer: list[QuantumEnvironment]) -> None:
    controls = [block for block in outer if isinstance(block, CONTROLS)]
    if len(controls) > 1 and isinstance(controls[0], ControlEnvironment):
        if controls[0].ctrl_state == "0":
            raise ValueError(
                "Qrisp skips the body of a conjugate under a nested control with ctrl_state=0. "
                f"Use a scope such as isqrt_scope, or {_USE_ONE_CONTROL}."
            )


def _from_parent_control(outer: list[QuantumEnvironment]) -> list[QuantumEnvironment]:
    """``outer`` from the control on that Qrisp joins with one inside it. Empty if it joins none."""
    for depth, block in enumerate(outer):
        if isinstance(block, CONTROLS):
            return outer[depth:]
        if type(block) not in (InversionEnvironment, ConjugationEnvironment, QuantumEnvironment):
            break
    return []


def _acts_on_zero(blocks: list[QuantumEnvironment]) -> bool:
    """Whether the first of these acts where the qubit that Qrisp controls on is 0."""
    control = blocks[0]
    if not isinstance(control, ControlEnvironment):
        return False
    on_own_qubit = not _from_parent_control(blocks[1:])
    return (on_own_qubit and control.ctrl_state == "0") != bool(control.invert)


def _deciding_qubits(block: QuantumEnvironment) -> set[Qubit]:
    if isinstance(block, ControlEnvironment):
        return set(block.ctrl_qubits)
    return qubits_in_reach(block.cond_eval_function, block.args, block.kwargs)
