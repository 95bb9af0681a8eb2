"""Merging the sessions of a call's variables with those of the environments around the call."""

from collections.abc import Sequence

from qrisp import QuantumSession, QuantumVariable, Qubit, gate_wrap_inner, merge

from qrisp_nrsqrt.adapter.static.call_stack import frames_of
from qrisp_nrsqrt.adapter.static.environments import CONTROLS_AND_INVERSIONS, open_environments

#: Qrisp runs each function that has a ``gate_wrap`` inside a wrapper. All wrappers share one code
#: object, so this example, which is never called, finds the user's wrappers on the call stack.
_EXAMPLE_WRAPPER = gate_wrap_inner(lambda: None)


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
        if isinstance(environment, CONTROLS_AND_INVERSIONS):
            merge(parts[0], environment.env_qs)
    # merge(part) returns the part's session. We do not keep what the merges above return, because
    # that may be an environment's session, which dies with the environment.
    session: QuantumSession = merge(parts[0])
    if session is not original:
        # If the call is inside an injection (<<), Qrisp will point the qubits back at the session
        # that the injection started with. That session must stay alive, so the merged session keeps
        # a reference to it.
        vars(session).setdefault("_nrsqrt_aliases", []).append(original)
    return session


def sessions_of_gate_wraps() -> list[QuantumSession]:
    """Return the session that each running ``gate_wrap`` has taken from its first argument."""
    return [frame.f_locals["qs"] for frame in frames_of(_EXAMPLE_WRAPPER)]
