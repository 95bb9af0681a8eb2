"""A static circuit as one named gate that knows how to be inverted and controlled.

Qrisp's ``custom_control`` is not used here. Under ``ctrl_state=0`` it drops the declarations that
uncomputation needs, and it controls both halves of a conjugation. A gate's own ``control`` method
is called only where a control is really needed.

The gate's scratch wires belong to no variable, and its body allocates and frees them by itself.
So Qrisp's planning of allocations, whose time is cubic in those of the whole program, never sees
them. Nor does its uncomputation, which passes over a gate on a qubit that is allocated twice.
"""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import cast

from qrisp import Instruction, Operation, QuantumCircuit, QubitAlloc, QubitDealloc, fuse_adjacents

from qrisp_nrsqrt.adapter.probes import overwrite
from qrisp_nrsqrt.adapter.static.call_stack import is_precompiling, running
from qrisp_nrsqrt.adapter.static.elementary import OPERATIONS
from qrisp_nrsqrt.circuits.wiring import GateList, Wiring
from qrisp_nrsqrt.primitives.gates import Qubit, inverted, sent_to


@dataclass(frozen=True)
class Layout:
    """A gate on the wires of its controls, and then those of its wiring."""

    wiring: Wiring
    #: The scratch wires, which may be more than it needs until it is controlled.
    ancillas: range
    #: The scratch wires that stay dirty and allocated until its inverse.
    garbage: frozenset[int] = frozenset()
    inverse: bool = False
    ctrl_state: str = ""
    #: Whether it allocates the result from its second wire on, and its inverse frees those.
    allocates_result: bool = False

    @property
    def wires(self) -> range:
        return range(-len(self.ctrl_state), self.ancillas.stop)

    @property
    def changed_inputs(self) -> range:
        wiring = self.wiring
        return range(wiring.formats[0].bits if wiring.spec.changes_inputs else 0)

    def keeps_value(self, wire: int) -> bool:
        return wire < self.wiring.input_wires and wire not in self.changed_inputs


class ClosableOperation(Operation, ABC):
    """While it is closed, Qrisp finds no definition, and has to take it whole."""

    @abstractmethod
    def is_closed(self) -> bool: ...

    @property
    def definition(self) -> QuantumCircuit | None:
        return None if self.is_closed() else self._definition

    @definition.setter
    def definition(self, circuit: QuantumCircuit | None) -> None:
        self._definition = circuit


class CallGate(ClosableOperation):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        spec = layout.wiring.spec
        controls = 0 if spec.opens_scope else len(layout.ctrl_state)
        name = "ctrl_" * controls + spec.name + ("_dg" if layout.inverse else "")
        super().__init__(name, len(layout.wires), 0, _definition(layout))
        # Garbage counts as kept too, or uncomputation would want it to be a variable. No other
        # gate has those wires but the inverse, which the result's wires keep in order.
        kept = [layout.keeps_value(wire) or wire in layout.ancillas for wire in layout.wires]
        _declare_classical(self, kept)

    @property
    def used(self) -> set[int]:
        """The positions, among its qubits, of those that a gate inside acts on."""
        inside = cast(QuantumCircuit, self._definition)
        touched = {qubit for step in inside.data for qubit in step.qubits}
        return {position for position, qubit in enumerate(inside.qubits) if qubit in touched}

    def is_closed(self) -> bool:
        """While Qrisp fuses neighbours, which would drop the allocations inside.

        And while it precompiles an iteration: a control or an uncomputation around that needs the
        whole gate. Neither costs a gate, as Qrisp fuses again when all is open.
        """
        return bool(running(fuse_adjacents.__wrapped__)) or is_precompiling()

    @property
    def call_name(self) -> str:
        """That of the public function or scope that placed it."""
        spec = self.layout.wiring.spec
        stem = spec.name.removeprefix("q_")
        return f"{stem}_scope" if spec.opens_scope else f"q_{stem}"

    def inverse(self) -> "CallGate":
        return CallGate(replace(self.layout, inverse=not self.layout.inverse))

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> Operation:
        if not isinstance(ctrl_state, str):
            ctrl_state = "".join(str(ctrl_state >> i & 1) for i in range(num_ctrl_qubits))
        layout = replace(self.layout, ctrl_state=ctrl_state + self.layout.ctrl_state)
        if len(layout.wiring.plan(layout.ctrl_state).ancillas) <= len(layout.ancillas):
            return CallGate(layout)
        warnings.warn(
            f"The finished gate {self.name} has no scratch for a control, so each of its gates is "
            "controlled, at many times the cost. Call the root inside the control block.",
            stacklevel=2,
        )
        controlled: Operation = super().control(num_ctrl_qubits, ctrl_state, method)
        return controlled


def _definition(layout: Layout) -> QuantumCircuit:
    with sent_to(GateList()) as recorded, inverted() if layout.inverse else nullcontext():
        layout.wiring.plan(layout.ctrl_state).place()
    gates = recorded.gates
    first, end = layout.wiring.input_wires + 1, layout.ancillas.start
    result = range(first, end if layout.allocates_result else first)
    touched = {wire for _, wires in gates for wire in wires}.union(result)
    used = [wire for wire in layout.wires if wire in touched]
    if not used:
        return _circuit(layout.wires, [])
    own = [wire for wire in used if wire in layout.ancillas or wire in result]
    clean = [wire for wire in own if wire not in layout.garbage and wire not in result]
    allocated, freed = (clean, own) if layout.inverse else (own, clean)
    steps = [
        *((QubitAlloc(), (wire,)) for wire in allocated),
        *((OPERATIONS[name], wires) for name, wires in gates),
        *((QubitDealloc(), (wire,)) for wire in freed),
    ]
    # Qrisp plans its allocations around a comparator, and knows one by "less_than" in its name.
    # That keeps compiling near linear, but no qubit is saved inside that our plan does not save.
    body = Operation("body_less_than", len(used), 0, _circuit(used, steps))
    _declare_classical(body, [layout.keeps_value(wire) for wire in used])
    return _circuit(layout.wires, [(body, used)])


def _circuit(
    wires: Sequence[Qubit], steps: Iterable[tuple[Operation, Sequence[Qubit]]]
) -> QuantumCircuit:
    circuit = QuantumCircuit(len(wires))
    qubits = dict(zip(wires, circuit.qubits, strict=True))
    # Not ``append``, which checks every qubit of the circuit for each gate.
    data = [Instruction(op, [qubits[wire] for wire in own], []) for op, own in steps]
    overwrite(circuit, data=data)
    return circuit


def _declare_classical(operation: Operation, keeps_value: list[bool]) -> None:
    """Without these two facts Qrisp would build the gate's unitary to find them."""
    overwrite(operation, is_qfree=True, permeability=dict(enumerate(keeps_value)))
