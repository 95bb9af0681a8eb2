"""Outer variables, which an oracle uses although it neither receives nor creates them.

A table runs the oracle on each input by itself, so such a variable can serve only as an ancilla or
as the result. It has to hold 0 before the oracle, and also afterwards unless it is returned.
"""

from collections.abc import Iterable, Mapping

from qrisp import QuantumSession, QuantumVariable, Qubit

from qrisp_nrsqrt.adapter.static.sessions import has_open_environment, session_of_qubit
from qrisp_nrsqrt.tools.simulation.program import Program
from qrisp_nrsqrt.tools.simulation.runner import final_state
from qrisp_nrsqrt.tools.simulation.state import FAULT_THRESHOLD

_REMEDY = (
    "Pass it in variables, and use the copy that the function receives. An outer variable can "
    "serve only as an ancilla that holds 0 before and after, or as a returned result that starts "
    "as 0."
)


def check_not_used(originals: Iterable[QuantumVariable], used: set[Qubit]) -> None:
    """Raise if the oracle has used a variable in place of its copy, which has the inputs."""
    for variable in originals:
        if not used.isdisjoint(variable[:]):
            raise RuntimeError(
                f"The function uses {variable.name} itself, which oracle_table was given only for "
                "its format. Use the function's argument, which is a copy that holds the inputs."
            )


def check_hold_zero(names: Mapping[Qubit, str]) -> None:
    """Simulate the user's program, and raise unless it leaves each of these qubits at 0."""
    by_session: dict[QuantumSession, list[Qubit]] = {}
    for qubit in names:
        by_session.setdefault(session_of_qubit(qubit), []).append(qubit)
    for session, qubits in by_session.items():
        unknown = f"The function uses the outer variable {names[qubits[0]]}, whose value is unknown"
        if has_open_environment(session):
            raise RuntimeError(f"{unknown} while its session has an open environment. {_REMEDY}")
        try:
            program = Program([session], check=False)
            state = final_state(program)
        except ValueError as error:
            raise RuntimeError(
                f"{unknown}, as its session cannot be simulated. {_REMEDY}"
            ) from error
        for qubit, slot in zip(qubits, program.slots(qubits), strict=True):
            if slot in state and not state.holds(state[slot], False, FAULT_THRESHOLD):
                raise RuntimeError(
                    f"The function uses the outer variable {names[qubit]}, which does not hold 0. "
                    + _REMEDY
                )


def dirty_outer_message(name: str, when: str) -> str:
    """Return the error message for an outer variable that the oracle does not return to 0."""
    return f"The function leaves a qubit of the outer variable {name} at 1 {when}. {_REMEDY}"
