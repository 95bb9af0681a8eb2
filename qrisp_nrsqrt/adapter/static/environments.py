"""Finding out which environments surround a call in a static program, and what they hold.

A session's ``env_stack`` lacks the environments that were opened before the session was created. So
we follow Qrisp's global chain instead, which leads from ``deepest_environment`` through each
``parent``. After some of Qrisp's exceptions, an iteration or conjugation that is no longer open
stays at the outer end of that chain. Such a leftover does no harm here.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, cast

from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    CustomControlEnvironment,
    GateWrapEnvironment,
    Instruction,
    InversionEnvironment,
    IterationEnvironment,
    QuantumEnvironment,
    QuantumSession,
    QuantumVariable,
    Qubit,
    check_for_tracing_mode,
    gate_wrap_inner,
    merge,
)

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.adapter.static.call_stack import frames_of
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION

#: An element of a session's ``data``: a gate, or a closed environment that is not compiled yet.
Entry: TypeAlias = Instruction | QuantumEnvironment

CONTROLS = (ControlEnvironment, ConditionEnvironment)
_CONTROLS_AND_INVERSIONS = (*CONTROLS, InversionEnvironment)
#: The environments that place some of their gates a second time, or their inverses.
_REPEATING = (ConjugationEnvironment, IterationEnvironment)


def open_environments() -> list[QuantumEnvironment]:
    """Return the environments that are open now, from the innermost out."""
    return _with_parents(QuantumEnvironment.deepest_environment[0])


def enclosing_environments() -> list[QuantumEnvironment]:
    """Return all environments that will hold a gate placed now, from the innermost out.

    Qrisp calls the function that evaluates a ``ConditionEnvironment`` only when it compiles that
    condition. The environments around the condition are closed by then, but still apply to the
    function's gates. So we find the condition on the call stack, and add its parents to the open
    environments.
    """
    conditions = [frame.f_locals["self"] for frame in frames_of(ConditionEnvironment.compile)]
    if not conditions:
        return open_environments()
    closed = [each for condition in conditions for each in _with_parents(condition.parent)]
    # If an environment is in the list twice, keep the occurrence that is further out.
    outermost_first = {id(each): each for each in reversed([*open_environments(), *closed])}
    return [*reversed(outermost_first.values())]


def count_enclosing_controls() -> int:
    """Return an upper bound on the control qubits that environments add to a gate placed now."""
    return sum(isinstance(each, CONTROLS) for each in enclosing_environments())


def can_hide_allocations() -> bool:
    """Whether the call is in an iteration, with only controls and other iterations around it.

    Only there can a scope hide its allocations from the planner. Any other environment would write
    the allocations anew. So would a precompiled iteration, which therefore does not count.
    """
    others = [each for each in enclosing_environments() if not isinstance(each, CONTROLS)]
    return bool(others) and all(
        isinstance(each, IterationEnvironment) and not each.precompile for each in others
    )


def is_in_precompiled_iteration() -> bool:
    return any(
        isinstance(each, IterationEnvironment) and each.precompile
        for each in enclosing_environments()
    )


def may_be_wrapped() -> bool:
    """Whether Qrisp may wrap a gate placed now in a new gate of its own.

    ``gate_wrap`` does so. Under a control on 0, Qrisp also wraps each gate of a conjugation or of a
    custom control.
    """
    environments = enclosing_environments()
    controls = [each for each in environments if isinstance(each, ControlEnvironment)]
    on_zero = any(each.ctrl_state == "0" or each.invert for each in controls)
    wrapping = (ConjugationEnvironment, CustomControlEnvironment) * on_zero
    return is_in_gate_wrap() or any(isinstance(each, wrapping) for each in environments)


def is_in_gate_wrap() -> bool:
    return any(isinstance(each, GateWrapEnvironment) for each in enclosing_environments())


def is_controlled_or_inverted() -> bool:
    """Whether a control or an inversion is open, which would apply to a new session's gates too."""
    return any(isinstance(each, _CONTROLS_AND_INVERSIONS) for each in open_environments())


def will_be_inverted() -> bool:
    """Whether an open environment will place the inverse of a gate placed now."""
    return any(
        isinstance(each, InversionEnvironment) or is_in_compute_function(each)
        for each in open_environments()
    )


def is_in_compute_function(environment: QuantumEnvironment) -> bool:
    """Whether the environment is a conjugation whose compute function is still running.

    Qrisp sets ``conjugation_circ`` only once that function has returned.
    """
    is_conjugation = isinstance(environment, ConjugationEnvironment)
    return is_conjugation and not hasattr(environment, "conjugation_circ")


def is_controlled_in_compute_function() -> bool:
    """Whether a control has been opened inside the compute function of a conjugation."""
    environments = open_environments()
    controls = [depth for depth, each in enumerate(environments) if isinstance(each, CONTROLS)]
    return bool(controls) and any(map(is_in_compute_function, environments[controls[0] :]))


def session_of(variable: QuantumVariable) -> QuantumSession:
    """Return the current session of a static variable, which changes when sessions merge."""
    return cast(QuantumSession, variable.qs)


def has_open_environment(session: QuantumSession) -> bool:
    return bool(session.env_stack)


def merge_sessions(parts: Sequence[QuantumVariable | Qubit]) -> QuantumSession:
    """Merge the sessions of variables or qubits, and make the open environments aware of them.

    Merging only the parts would let Qrisp build a wrong circuit in two cases. First, a control or
    an inversion skips a variable that was created inside it and has shared no gate with a variable
    from outside. Second, ``gate_wrap`` inside an environment places its gate twice if the gate is
    not in the session of the wrapped function's first argument.
    """
    merge(parts)
    original = merge(parts[0])
    for wrapping_session in sessions_of_gate_wraps():
        merge(parts[0], wrapping_session)
    for environment in open_environments():
        if isinstance(environment, _CONTROLS_AND_INVERSIONS):
            merge(parts[0], environment.env_qs)
    # The merges above may return an environment's session, which dies with the environment, as
    # qubits refer to their session only weakly. So we ask the qubits for their session again.
    session: QuantumSession = merge(parts[0])
    if session is not original:
        # If the call is inside an injection (<<), Qrisp will point the qubits back at the session
        # that the injection started with. That session must stay alive, so the merged session keeps
        # a reference to it.
        vars(session).setdefault("_nrsqrt_aliases", []).append(original)
    return session


def sessions_of_gate_wraps() -> list[QuantumSession]:
    """Return the session that each running ``gate_wrap`` has taken from its first argument."""
    # Every function that gate_wrap returns has the same code, so any one of them finds the others.
    return [frame.f_locals["qs"] for frame in frames_of(gate_wrap_inner(print))]


def is_sure_to_be_clean(out: QuantumVariable | None) -> bool:
    """Whether the call is controlled, and its result is certain to hold 0 before the call.

    That must be so even where the control is off. A controlled ``q_isqrt`` then needs fewer qubits.

    ``out`` is ``None`` for a new result. Even a new result may not hold 0: ``<<`` redirects its
    gates to another variable, and ``invert`` runs them backwards. So the answer is no under every
    environment that is not known to be harmless.

    An ``out`` from the user must also have had no gate so far. Nor may it be older than an
    enclosing iteration or conjugation, which could place gates on it a second time.
    """
    if check_for_tracing_mode():
        return False
    environments = open_environments()
    if not any(isinstance(each, CONTROLS) for each in environments):
        return False
    harmless = (*CONTROLS, *_REPEATING, GateWrapEnvironment)
    if not all(type(each) in harmless for each in environments):
        return False
    if out is None:
        return True
    session = session_of(out)
    opened_since = session.env_stack
    if any(isinstance(each, _REPEATING) for each in opened_since):
        return False
    history = [session.data, *(each.original_data for each in opened_since)]
    gates = [each for data in history for each in entries(data) if isinstance(each, Instruction)]
    return not touches(gates, set(out[:]))


def _with_parents(environment: QuantumEnvironment | None) -> list[QuantumEnvironment]:
    environments = []
    while environment is not None:
        environments.append(environment)
        environment = environment.parent
    return environments


def entries(data: Iterable[Entry]) -> Iterator[Entry]:
    """Yield each gate and uncompiled environment, at every depth, and leave out the allocations."""
    for entry in data:
        if isinstance(entry, QuantumEnvironment):
            yield entry
            yield from entries(entry.env_data)
        elif entry.op.name not in (ALLOCATION, DEALLOCATION):
            yield entry


def touches(data: Iterable[Entry], qubits: set[Qubit]) -> bool:
    """Whether a gate or a control in ``data`` acts on one of the qubits.

    A condition that is not compiled yet does not show which qubits it reads, and so never counts.
    """
    return any(not qubits.isdisjoint(_qubits_of(entry)) for entry in entries(data))


def as_qubits(controls: Iterable[object]) -> list[Qubit]:
    """Return the qubits of a control, given the list that its environment keeps.

    That list may hold variables too: ``control([first, second])`` does not replace a
    ``QuantumBool`` with its qubit.
    """
    qubits: list[Qubit] = []
    for each in controls:
        if not isinstance(each, Qubit | QuantumVariable):
            raise unsupported_qrisp(f"its control keeps a {type(each).__name__} as a qubit")
        qubits += [each] if isinstance(each, Qubit) else each[:]
    return qubits


def _qubits_of(entry: Entry) -> Sequence[Qubit]:
    if isinstance(entry, ControlEnvironment):
        return as_qubits(entry.ctrl_qubits)
    return entry.qubits if isinstance(entry, Instruction) else ()
