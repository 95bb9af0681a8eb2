"""The named gates of the published circuit, such as ADD, as Qrisp operations.

Such a gate is either inside the gate of ``q_isqrt``, or placed by a direct call of a function of
``circuits/reference.py``. Either way it decomposes into the same gates as if it had no name.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, cast

import qrisp
from qrisp import Operation, QuantumCircuit, QuantumVariable

from qrisp_nrsqrt.adapter.static.call_stack import is_fusing
from qrisp_nrsqrt.adapter.static.composite import HideableOperation, circuit_of, declare_classical
from qrisp_nrsqrt.adapter.static.elementary import OPERATIONS
from qrisp_nrsqrt.adapter.static.sessions import live_variables, session_of_qubit
from qrisp_nrsqrt.circuits.wiring import Block, GateList, inverse_name
from qrisp_nrsqrt.primitives.gates import Qubit, sent_to, set_namer_for_qrisp


class NamedGate(HideableOperation):
    """A gate that only groups other gates. Its inverse and controlled versions are named gates too.

    ``keeps_value`` says for each wire whether the gate leaves its value as it was.
    """

    def __init__(self, name: str, definition: QuantumCircuit, keeps_value: list[bool]) -> None:
        super().__init__(name, len(keeps_value), 0, definition)
        self._keeps_value = keeps_value
        declare_classical(self, keeps_value)
        # The compiler begins by decomposing each gate that has a None among its permeabilities,
        # even for a wire that does not exist. It then treats the gates inside as if they had no
        # name. A fence uses the same entry.
        self.permeability[self.num_qubits] = None

    def hides_definition(self) -> bool:
        """The gate stays whole while Qrisp fuses adjacent gates.

        Usually the compiler has decomposed the gate before that pass, but not if Qrisp has wrapped
        the gate, as it does in a controlled conjugation. Fusing two such wrappers would merge T
        gates into rotations, and so take the circuit out of Clifford+T.
        """
        return is_fusing()

    def inverse(self) -> "NamedGate":
        inside = cast(QuantumCircuit, self._definition)
        steps = [(step.op.inverse(), step.qubits) for step in reversed(inside.data)]
        definition = circuit_of(inside.qubits, steps)
        return NamedGate(inverse_name(self.name), definition, self._keeps_value)

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> "NamedGate":
        inside, controls = cast(QuantumCircuit, self._definition), range(num_ctrl_qubits)
        steps = [
            (step.op.control(num_ctrl_qubits, ctrl_state, method), [*controls, *step.qubits])
            for step in inside.data
        ]
        definition = circuit_of([*controls, *inside.qubits], steps)
        keeps_value = [True] * num_ctrl_qubits + self._keeps_value
        return NamedGate("c" * num_ctrl_qubits + self.name, definition, keeps_value)


def operation_of(gate: str | Block, wires: Sequence[Qubit]) -> Operation:
    """Return Qrisp's operation for a gate that a ``GateList`` has recorded on these wires."""
    if isinstance(gate, str):
        return OPERATIONS[gate]
    steps = [(operation_of(inner, on), on) for inner, on in gate.gates]
    keeps_value = [wire not in gate.changed for wire in wires]
    return NamedGate(gate.name, circuit_of(wires, steps), keeps_value)


@contextmanager
def _place_named(
    name: str, registers: Sequence[Iterable[Qubit]], restores: Iterable[Qubit]
) -> Iterator[None]:
    """Record the gates of the ``with`` body, and append them to the session as one gate."""
    if qrisp.check_for_tracing_mode() or not _can_be_one_gate(name, _as_qubits(chain(*registers))):
        yield
        return
    with sent_to(_QubitGateList()) as recorded, recorded.named(name, registers, restores):
        yield
    [(block, qubits)] = recorded.gates
    qrisp.append_operation(operation_of(block, qubits), list(qubits))


set_namer_for_qrisp(_place_named)


class _QubitGateList(GateList):
    """A ``GateList`` that takes a variable of one qubit, such as a ``QuantumBool``, for a qubit."""

    def add(self, name: str, qubits: tuple[Qubit, ...]) -> None:
        super().add(name, _as_qubits(qubits))

    @contextmanager
    def named(
        self, name: str, registers: Sequence[Iterable[Qubit]], restores: Iterable[Qubit]
    ) -> Iterator[None]:
        with super().named(name, [*map(_as_qubits, registers)], _as_qubits(restores)):
            yield


def _as_qubits(register: Iterable[Qubit]) -> tuple[Qubit, ...]:
    return tuple(
        each[0] if isinstance(each, QuantumVariable | list) and len(each) == 1 else each
        for each in register
    )


def _can_be_one_gate(name: str, qubits: Sequence[Any]) -> bool:
    """Whether one gate on these arguments can stand in for the gates inside it."""
    # Qrisp accepts more in separate gates: it broadcasts a wider variable, for example.
    if not all(isinstance(each, qrisp.Qubit) for each in qubits):
        return False
    if len(set(qubits)) < len(qubits) or not all(qubit.allocated for qubit in qubits):
        return False
    # Automatic uncomputation cannot uncompute only one target of a gate, such as the carry of a
    # Peres gate that serves as a half adder.
    if name == "PERES":
        variables = live_variables(session_of_qubit(qubits[1]))
        return any({*qubits[1:]} <= {*variable[:]} for variable in variables)
    return True
