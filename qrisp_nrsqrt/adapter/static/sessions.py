"""Finding the sessions that hold some variables, and the variables that a session still has."""

from collections.abc import Iterable
from functools import cache
from typing import Any, cast

from qrisp import QuantumSession, QuantumVariable, Qubit


def sessions_holding(variables: Iterable[QuantumVariable]) -> list[QuantumSession]:
    """Return each session that has a qubit of the variables.

    Qrisp's ``merge`` would give a single session, but would change the user's program.
    """
    qubits_of = cache(lambda session: set(session.qubits))

    def owner(variable: QuantumVariable, qubit: Any) -> Any:
        # Some of Qrisp's functions, such as q_divmod, hand a variable another session's qubits.
        for session in (variable.qs, qubit.qs()):
            if session is not None and qubit in qubits_of(session):
                return session
        raise ValueError(
            f"The qubits of {variable.name} belong to a session that is gone. Keep a "
            f"reference to a variable that {variable.name} was computed from."
        )

    return [*dict.fromkeys(owner(each, qubit) for each in variables for qubit in each[:])]


def session_of(variable: QuantumVariable) -> QuantumSession:
    """Return the current session of a static variable, which changes when sessions merge."""
    return cast(QuantumSession, variable.qs)


def has_open_environment(session: QuantumSession) -> bool:
    """Whether an environment still holds back gates, so that the session's circuit is partial."""
    return bool(session.env_stack)


def session_of_qubit(qubit: Qubit) -> QuantumSession:
    """Return the session of a qubit in a static program. The qubit refers to it only weakly."""
    return cast(QuantumSession, cast(Any, qubit).qs())


def live_sessions() -> list[QuantumSession]:
    return still_alive(QuantumSession.get_active_quantum_sessions())


def still_alive(weak_references: Iterable[Any]) -> list[Any]:
    targets = [reference() for reference in weak_references]
    return [target for target in targets if target is not None]


def live_variables(session: QuantumSession) -> list[QuantumVariable]:
    return [*session.qv_list]


def allocated_qubits(session: QuantumSession) -> list[Qubit]:
    return [qubit for qubit in session.qubits if cast(Any, qubit).allocated]
