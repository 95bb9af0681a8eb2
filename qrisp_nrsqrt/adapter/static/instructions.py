"""Walking through the gates of a session, and of the environments that it has not compiled yet."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from qrisp import ControlEnvironment, Instruction, QuantumEnvironment, QuantumVariable, Qubit

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION

#: An element of a session's ``data``: a gate, or a closed environment that is not compiled yet.
Entry: TypeAlias = Instruction | QuantumEnvironment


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
