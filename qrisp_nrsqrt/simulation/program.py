"""Circuits side by side, opened onto one row of slots."""

from collections.abc import Iterable, Iterator, Sequence

from qrisp import Clbit, QuantumCircuit, QuantumSession, QuantumVariable, Qubit

from qrisp_nrsqrt.adapter.static.sessions import (
    allocated_qubits,
    live_variables,
    sessions_holding,
)
from qrisp_nrsqrt.adapter.variables import ANCILLA_PREFIX, NAME_PREFIX
from qrisp_nrsqrt.simulation.decomposition import Decomposer
from qrisp_nrsqrt.simulation.steps import Kind, Step, Subroutine, SubroutineCall


class Program:
    def __init__(self, circuits: Sequence[QuantumCircuit], check: bool = True) -> None:
        self.check = check
        self.bits: list[Qubit | Clbit] = []
        self._sessions = [each for each in circuits if isinstance(each, QuantumSession)]
        decomposer, steps = Decomposer(check), []
        for circuit in circuits:
            start, bits = len(self.bits), circuit.qubits + circuit.clbits
            self.bits += bits
            call = SubroutineCall(
                decomposer.block(circuit.data, bits), range(start, len(self.bits))
            )
            steps.append(Step(Kind.CALL, detail=call))
        self.block = Subroutine.of(steps)
        self._slots = {bit: slot for slot, bit in enumerate(self.bits)}

    @classmethod
    def behind(cls, variables: Iterable[QuantumVariable], check: bool = True) -> "Program":
        """Return the program of the sessions that hold the variables."""
        return cls(sessions_holding(variables), check)

    def slots(self, bits: Iterable[Qubit | Clbit]) -> list[int]:
        return [self._slots[bit] for bit in bits]

    def live_registers(self) -> Iterator[tuple[str, list[int]]]:
        """Each live variable, and then each live qubit: its variable may be another session's."""
        for session in self._sessions:
            for variable in live_variables(session):
                yield variable.name, self.slots(q for q in variable[:] if q in self._slots)
            for qubit in allocated_qubits(session):
                if not qubit.identifier.startswith(ANCILLA_PREFIX):
                    yield f"the variable that holds {qubit.identifier}", self.slots([qubit])

    def subject(self, slot: int) -> str:
        """How a message names a qubit."""
        if not self._sessions:
            # Qrisp's compiler uses a qubit again, and names it after its last variable.
            return f"Qubit {slot} of the circuit"
        variable, _, index = self.bits[slot].identifier.rpartition(".")
        if variable.startswith(ANCILLA_PREFIX):
            return "An ancilla"
        kind = "result" if variable.startswith(NAME_PREFIX) else "variable"
        return f"Qubit {index} of the {kind} {variable}" if variable else "A qubit"
