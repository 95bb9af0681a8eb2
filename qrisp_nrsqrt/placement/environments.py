"""What the open ``with`` blocks of a static program mean for a call."""

from collections.abc import Iterable

from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    GateWrapEnvironment,
    Instruction,
    QuantumEnvironment,
    QuantumVariable,
    check_for_tracing_mode,
    recursive_qv_search,
)

from qrisp_nrsqrt.circuits.gates import Qubit

_CONTROLS = (ControlEnvironment, ConditionEnvironment)


def controls_among(stack: list[QuantumEnvironment]) -> list[QuantumEnvironment]:
    return [env for env in stack if isinstance(env, _CONTROLS)]


def check_controls(variable: QuantumVariable, role: str, *, changes: bool) -> None:
    """Refuse a call that Qrisp would control wrongly, without a word or with a bare exception."""
    if check_for_tracing_mode():
        return
    stack = variable.qs.env_stack
    for depth, env in reversed(list(enumerate(stack))):
        if isinstance(env, ConjugationEnvironment) and not hasattr(env, "conjugation_circ"):
            # The call is in a conjugator, which is undone before any outer block ends.
            changes = False
            _check_conjugation(stack[:depth])
        if not isinstance(env, _CONTROLS):
            continue
        if env.condition_truth_value in variable.reg:
            raise ValueError(
                f"The control qubit is one of the qubits of {role}. Copy it into a QuantumBool "
                "with cx, and control on that."
            )
        if changes and not set(variable.reg).isdisjoint(_deciding_qubits(env)):
            raise ValueError(
                f"This call changes {role}, on which the enclosing condition depends. Evaluate "
                "the condition into a QuantumBool first, or use isqrt_scope or q_sqrt, which "
                "leave the radicand as it was."
            )


def may_be_in_use(radicand: QuantumVariable, out: QuantumVariable | None) -> bool:
    """Whether the root register might hold something where an enclosing control is off.

    A new root might too: ``<<`` aims it at another variable, and ``invert`` reverses time.
    """
    if check_for_tracing_mode():
        return True
    # A variable made inside a block does not know of it until its session is merged.
    stack = radicand.qs.env_stack + ([] if out is None else out.qs.env_stack)
    if not controls_among(stack):
        return False
    if not all(isinstance(env, (*_CONTROLS, GateWrapEnvironment)) for env in stack):
        return True
    if out is None:
        return False
    history = [out.qs.data, *(env.original_data for env in stack)]
    return any(_touches(data, set(out.reg)) for data in history)


def _check_conjugation(outer_stack: list[QuantumEnvironment]) -> None:
    controls = controls_among(outer_stack)
    if len(controls) > 1 and getattr(controls[-1], "ctrl_state", None) == "0":
        raise ValueError(
            "Qrisp skips the body of a conjugate under a nested control with ctrl_state=0. Use "
            "isqrt_scope, or put the control qubits in one control([...], ctrl_state=...)."
        )


def _deciding_qubits(env: QuantumEnvironment) -> list[Qubit]:
    if isinstance(env, ControlEnvironment):
        return list(env.ctrl_qubits)
    return [qubit for variable in recursive_qv_search(env.args) for qubit in variable.reg]


def _touches(data: Iterable[Instruction | QuantumEnvironment], qubits: set[Qubit]) -> bool:
    return any(
        _touches(entry.env_data, qubits)
        if isinstance(entry, QuantumEnvironment)
        else entry.op.name != "qb_alloc" and not qubits.isdisjoint(entry.qubits)
        for entry in data
    )
