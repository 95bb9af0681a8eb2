"""The variables that isolated code creates, and what becomes of them when the isolation ends.

The code may keep such a variable, but the variable's gates do not outlast the isolation. So the
variable is then *lost*, which makes every use of it raise, until the caller revives it.
"""

import sys
from collections.abc import Container, Iterable
from typing import Any, NoReturn

from qrisp import QuantumSession, QuantumVariable, Qubit, check_for_tracing_mode

from qrisp_nrsqrt.adapter.probes import set_existing_attributes

#: The methods through which a variable is created. The first caller outside them is its creator.
_CONSTRUCTORS = frozenset({"__init__", "__new__", "duplicate"})


class NewVariables(list[Any]):
    """A stand-in for Qrisp's list of live variables, which notes where the code creates one.

    It holds sessions and not variables while the code runs, because Qrisp uncomputes a flag that is
    made on a ``with`` line only if nothing else refers to the flag.
    """

    def __init__(self, references: Iterable[Any]) -> None:
        super().__init__(references)
        #: The sessions in which the code has created a variable.
        self.sessions: list[QuantumSession] = []
        self.lost: list[QuantumVariable] = []
        #: For each qubit of a new array, the session that the array itself refers to.
        self._array_sessions: dict[Qubit, QuantumSession] = {}

    def append(self, reference: Any) -> None:
        super().append(reference)
        if check_for_tracing_mode():
            return
        qubits, creator = reference().reg, sys._getframe(2)
        # An array creates its entries with duplicate, to which it passes its session.
        if creator.f_code.co_name == "duplicate" and creator.f_locals["qs"] is not None:
            self._array_sessions.update(dict.fromkeys(qubits, creator.f_locals["qs"]))
        while creator.f_code.co_name in _CONSTRUCTORS and creator.f_back is not None:
            creator = creator.f_back
        # Qrisp builds many of its gates on variables of its own, which are no part of the program.
        # Nor is a variable that an inner isolation revives.
        if not creator.f_globals.get("__name__", "").startswith(("qrisp.", __name__)):
            self.sessions += [qubit.qs() for qubit in qubits[:1]]

    def lose(self, outer_sessions: Iterable[QuantumSession], outer_ids: Container[int]) -> None:
        """Lose every variable of the code's sessions and the user's, except the user's own."""
        variables = [v for each in {*self.sessions, *outer_sessions} for v in each.qv_list]
        self.lost = [v for v in variables if id(v) not in outer_ids and not v.is_deleted()]
        self._array_sessions = {
            qubit: each for qubit, each in self._array_sessions.items() if id(each) not in outer_ids
        }
        for variable in self.lost:
            lost = _LostSession(variable.name)
            set_existing_attributes(variable, qs=lost)
            for qubit in variable[:]:
                # An array never asks its entries for their session, only whether they are deleted.
                set_existing_attributes(qubit, qs=lost, allocated=lost)

    def revive(self, variables: Iterable[Any]) -> None:
        """Give lost variables new qubits that hold 0, each in a new session or in its array's."""
        emptied = set()
        for variable in variables:
            session = self._array_sessions.get(variable[0]) if variable.size else None
            if session is None:
                session = QuantumSession()
            elif id(session) not in emptied:
                emptied.add(id(session))
                vars(session).clear()
                QuantumSession.__init__(session)
            variable.qs = session
            session.register_qv(variable, variable.size)


class _LostSession(QuantumSession):
    """A stand-in for a lost variable's session, which raises when Qrisp reads anything of it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __bool__(self) -> NoReturn:
        raise RuntimeError(
            f"The variable {self._name} was created during oracle_table, which could not keep its "
            "value. Create it anew, for example by clearing the cache in which the oracle keeps it."
        )

    def __getattr__(self, name: str) -> NoReturn:
        self.__bool__()
