"""A static circuit as one named gate that knows how to be inverted and controlled.

Qrisp's ``custom_control`` is not used here. Under ``ctrl_state=0`` it drops the declarations that
uncomputation needs, and it controls both halves of a conjugation. A gate's own ``control`` method
is called only where a control is really needed.

The gate allocates and frees its scratch inside its own definition. Qrisp's uncomputation passes
over any gate on a qubit that it sees allocated twice, as a conjugation, an iteration or a
recomputation would do with scratch that was allocated around the gate.
"""

import warnings
from contextlib import nullcontext
from dataclasses import dataclass, replace

from qrisp import Instruction, Operation, QuantumCircuit, QubitAlloc, QubitDealloc

from qrisp_nrsqrt.circuits.wiring import GateList, Wiring
from qrisp_nrsqrt.gates import Qubit, inverted, length, sent_to
from qrisp_nrsqrt.placement.operations import Gates, operation_of, through_ands


@dataclass(frozen=True)
class Layout:
    """A gate on the wires of its controls, and then those of its wiring."""

    wiring: Wiring
    #: The scratch wires, which may be more than it needs until it is controlled.
    scratch: range
    #: The scratch wires that are dirty afterwards, and so are a variable's.
    garbage: frozenset[int] = frozenset()
    inverse: bool = False
    ctrl_state: str = ""
    #: Whether Qrisp will open it and control each gate. Its last scratch wire is then a spare.
    is_controlled_in_pieces: bool = False

    @property
    def wires(self) -> range:
        return range(-len(self.ctrl_state), self.scratch.stop)

    def is_own_scratch(self, wire: int) -> bool:
        return wire in self.scratch and wire not in self.garbage

    @property
    def changed_inputs(self) -> range:
        wiring = self.wiring
        return range(length(wiring.inputs[0].value) if wiring.circuit.changes_inputs else 0)

    def keeps_value(self, wire: int) -> bool:
        return wire < self.wiring.input_wires and wire not in self.changed_inputs


class RootGate(Operation):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        circuit = layout.wiring.circuit
        controls = 0 if circuit.opens_scope else len(layout.ctrl_state)
        name = "ctrl_" * controls + circuit.name + ("_dg" if layout.inverse else "")
        super().__init__(name, len(layout.wires), 0, _definition(layout))
        permeable = [layout.keeps_value(w) or layout.is_own_scratch(w) for w in layout.wires]
        _declare_classical(self, permeable)
        # An unknown entry makes the compiler open the gate first of all. Otherwise it could fuse
        # the gate with its own inverse, and lose the allocations inside.
        self.permeability[self.num_qubits] = None

    def inverse(self) -> "RootGate":
        return RootGate(replace(self.layout, inverse=not self.layout.inverse))

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> Operation:
        if not isinstance(ctrl_state, str):
            ctrl_state = "".join(str(ctrl_state >> i & 1) for i in range(num_ctrl_qubits))
        layout = replace(self.layout, ctrl_state=ctrl_state + self.layout.ctrl_state)
        if len(layout.wiring.plan(layout.ctrl_state).scratch) <= len(layout.scratch):
            return RootGate(layout)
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
    if layout.is_controlled_in_pieces:
        gates = through_ands(gates, spare=layout.scratch[-1])
    touched = {wire for _, wires in gates for wire in wires}
    used = [wire for wire in layout.wires if wire in touched]

    definition = QuantumCircuit(len(layout.wires))
    qubits = dict(zip(layout.wires, definition.qubits, strict=True))
    scratch = [qubits[wire] for wire in used if layout.is_own_scratch(wire)]
    body = _body(gates, used)
    _declare_classical(body, [layout.keeps_value(wire) for wire in used])
    definition.data = [
        *(Instruction(QubitAlloc(), [qubit], []) for qubit in scratch),
        Instruction(body, [qubits[wire] for wire in used], []),
        *(Instruction(QubitDealloc(), [qubit], []) for qubit in scratch),
    ]
    return definition


def _body(gates: Gates, used: list[int]) -> Operation:
    """The gates as one operation on the wires they use, so that idle scratch costs no qubit.

    Qrisp's compiler plans allocations with memory quadratic in the number of gates, but leaves
    comparators whole while it does, and knows them by "less_than" in their name. This chain of
    comparisons allocates nothing inside, so it loses nothing by staying whole.
    """
    definition = QuantumCircuit(len(used))
    qubits: dict[Qubit, Qubit] = dict(zip(used, definition.qubits, strict=True))
    # Not ``append``, which checks every qubit of the circuit for each gate.
    definition.data = [
        Instruction(operation_of(name), [qubits[wire] for wire in wires], [])
        for name, wires in gates
    ]
    return Operation("root_by_less_than", len(used), 0, definition)


def _declare_classical(operation: Operation, keeps_value: list[bool]) -> None:
    """Without these two facts Qrisp would build the gate's unitary to find them."""
    operation.is_qfree = True
    operation.permeability = dict(enumerate(keeps_value))
