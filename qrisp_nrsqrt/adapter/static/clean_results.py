"""Telling whether a controlled call may rely on its result holding 0."""

from qrisp import (
    ConjugationEnvironment,
    GateWrapEnvironment,
    Instruction,
    IterationEnvironment,
    QuantumVariable,
    check_for_tracing_mode,
)

from qrisp_nrsqrt.adapter.static.environments import CONTROLS, open_environments
from qrisp_nrsqrt.adapter.static.instructions import entries, touches
from qrisp_nrsqrt.adapter.static.sessions import session_of

#: The environments that place some of their gates a second time, or their inverses.
_REPEATING = (ConjugationEnvironment, IterationEnvironment)


def is_sure_to_be_clean(out: QuantumVariable | None) -> bool:
    """Whether the call is controlled, and its result is certain to hold 0 before the call.

    A controlled ``q_isqrt`` needs fewer qubits if the result holds 0 even where the control is off.

    ``out`` is ``None`` for a new result. Even a new result may not hold 0: the environment of
    ``<<`` redirects its gates to another variable, and ``invert`` runs them backwards. So the
    answer is no under every environment that is not known to be harmless.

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
