"""The steps of everything that one simulation runs."""

from collections.abc import Iterable, Iterator, Sequence

from qrisp import Clbit, QuantumCircuit, QuantumSession, Qubit

from qrisp_nrsqrt.adapter.static.sessions import allocated_qubits, live_variables
from qrisp_nrsqrt.adapter.variables import ANCILLA_PREFIX, NAME_PREFIX
from qrisp_nrsqrt.tools.simulation.decomposition import Decomposer
from qrisp_nrsqrt.tools.simulation.steps import Kind, Step, Subroutine, SubroutineCall


class Program:
    """One or more independent circuits, decomposed into one subroutine on separate slots."""

    def __init__(self, circuits: Sequence[QuantumCircuit], check: bool = True) -> None:
        self.check = check
        #: The qubit or classical bit of each slot.
        self.bits: list[Qubit | Clbit] = []
        self._sessions = [each for each in circuits if isinstance(each, QuantumSession)]
        decomposer, steps = Decomposer(check), []
        for circuit in circuits:
            start, bits = len(self.bits), circuit.qubits + circuit.clbits
            self.bits += bits
            call = SubroutineCall(
                decomposer.decompose(circuit.data, bits), range(start, len(self.bits))
            )
            steps.append(Step(Kind.CALL, detail=call))
        self.main = Subroutine.of(steps)
        self._slots = {bit: slot for slot, bit in enumerate(self.bits)}

    def slots(self, bits: Iterable[Qubit | Clbit]) -> list[int]:
        return [self._slots[bit] for bit in bits]

    def live_registers(self) -> Iterator[tuple[str, list[int]]]:
        """Yield the name and slots of each undeleted variable, and then of each allocated qubit.

        The variables alone could miss a qubit, because its variable may belong to another session.
        """
        for session in self._sessions:
            for variable in live_variables(session):
                yield variable.name, self.slots(q for q in variable[:] if q in self._slots)
            for qubit in allocated_qubits(session):
                if not qubit.identifier.startswith(ANCILLA_PREFIX):
                    yield f"the variable that holds {qubit.identifier}", self.slots([qubit])

    def describe_qubit(self, slot: int) -> str:
        """Return the words with which an error message names the qubit of a slot."""
        if not self._sessions:
            # Qrisp's compiler reuses qubits, and names each after only its last variable.
            return f"Qubit {slot} of the circuit"
        # An identifier is like "a.3", but has no dot if no variable has named the bit.
        variable, _, index = self.bits[slot].identifier.rpartition(".")
        if variable.startswith(ANCILLA_PREFIX):
            return "An ancilla"
        kind = "result" if variable.startswith(NAME_PREFIX) else "variable"
        return f"Qubit {index} of the {kind} {variable}" if variable else "A qubit"
