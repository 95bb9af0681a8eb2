"""Building an operation that is defined by a circuit of other operations."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from qrisp import Instruction, Operation, QuantumCircuit

from qrisp_nrsqrt.adapter.probes import set_existing_attributes
from qrisp_nrsqrt.primitives.gates import Qubit


class HideableOperation(Operation, ABC):
    """An operation that can hide its definition, so that Qrisp cannot decompose it.

    Qrisp has no way to exempt an operation from a single pass of its compiler. But it leaves an
    operation without a definition whole. So an operation can hide its definition for a while: as
    long as ``hides_definition()`` holds, its ``definition`` is ``None``.
    """

    @abstractmethod
    def hides_definition(self) -> bool: ...

    @property
    def definition(self) -> QuantumCircuit | None:
        return None if self.hides_definition() else self._definition

    @definition.setter
    def definition(self, circuit: QuantumCircuit | None) -> None:
        self._definition = circuit


def circuit_of(
    wires: Sequence[Qubit], steps: Iterable[tuple[Operation, Sequence[Qubit]]]
) -> QuantumCircuit:
    circuit = QuantumCircuit(len(wires))
    qubits = dict(zip(wires, circuit.qubits, strict=True))
    # QuantumCircuit.append would check every qubit of the circuit for each gate.
    data = [Instruction(op, [qubits[wire] for wire in on], []) for op, on in steps]
    set_existing_attributes(circuit, data=data)
    return circuit


def declare_classical(operation: Operation, keeps_value: list[bool]) -> None:
    """Declare that the operation maps basis states to basis states, and which qubits it keeps.

    Without these declarations, automatic uncomputation would build the unitary to find them out.
    """
    set_existing_attributes(operation, is_qfree=True, permeability=dict(enumerate(keeps_value)))
