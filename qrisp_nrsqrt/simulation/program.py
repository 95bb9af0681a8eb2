"""Circuits side by side, opened onto one row of slots."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from qrisp import Clbit, QuantumCircuit, QuantumSession, QuantumVariable, Qubit

from qrisp_nrsqrt.simulation.opening import Opener
from qrisp_nrsqrt.simulation.steps import Block, Call, Kind, Step

_SCRATCH = "nrsqrt_scratch"


class Program:
    def __init__(self, circuits: Sequence[QuantumCircuit], check: bool = True) -> None:
        self.check = check
        self.bits: list[Qubit | Clbit] = []
        self._sessions: list[Any] = [each for each in circuits if isinstance(each, QuantumSession)]
        opener, steps = Opener(check), []
        for circuit in circuits:
            start, bits = len(self.bits), circuit.qubits + circuit.clbits
            self.bits += bits
            call = Call(opener.block(circuit.data, bits), range(start, len(self.bits)))
            steps.append(Step(Kind.CALL, detail=call))
        self.block = Block.of(steps)
        self._slots = {bit: slot for slot, bit in enumerate(self.bits)}

    @classmethod
    def behind(cls, variables: Iterable[QuantumVariable], check: bool = True) -> "Program":
        """The sessions that have their qubits. They are not merged, which would change them."""
        held: dict[QuantumSession, set[Qubit]] = {}

        def holds(session: Any, qubit: Qubit) -> bool:
            if session is not None and session not in held:
                held[session] = set(session.qubits)
            return qubit in held.get(session, ())

        def owner(variable: QuantumVariable, qubit: Any) -> Any:
            # Some of Qrisp's functions hand a variable the qubits of another session.
            for session in (variable.qs, qubit.qs()):
                if holds(session, qubit):
                    return session
            raise ValueError(
                f"The qubits of {variable.name} belong to a session that is gone. Keep a "
                "reference to a variable that it was computed from."
            )

        owners = (owner(variable, qubit) for variable in variables for qubit in variable[:])
        return cls([*dict.fromkeys(owners)], check)

    def slots(self, bits: Iterable[Qubit | Clbit]) -> list[int]:
        return [self._slots[bit] for bit in bits]

    def live_registers(self) -> Iterator[tuple[str, list[int]]]:
        """Each live variable, and then each live qubit: its variable may be another session's."""
        for session in self._sessions:
            for variable in session.qv_list:
                yield variable.name, self.slots(q for q in variable[:] if q in self._slots)
            for qubit in session.qubits:
                if qubit.allocated and not qubit.identifier.startswith(_SCRATCH):
                    yield f"the variable that holds {qubit.identifier}", self.slots([qubit])

    def subject(self, slot: int) -> str:
        """How a message names a qubit."""
        if not self._sessions:
            # Qrisp's compiler uses a qubit again, and names it after its last variable.
            return f"Qubit {slot} of the circuit"
        variable, _, index = self.bits[slot].identifier.rpartition(".")
        if variable.startswith(_SCRATCH):
            return "A scratch qubit"
        kind = "result" if variable.startswith("nrsqrt_") else "variable"
        return f"Qubit {index} of the {kind} {variable}" if variable else "A qubit"
