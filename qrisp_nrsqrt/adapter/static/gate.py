"""A static circuit as one named gate, which builds its own inverse and controlled versions.

The gate has a ``control`` method, which Qrisp calls only where a control is really needed. Qrisp's
``custom_control`` would not do: under ``ctrl_state=0`` it drops the declarations that automatic
uncomputation needs, and it controls both halves of a conjugation.

The gate's ancillas belong to no variable. The gate's definition is one inner operation, which
allocates and frees them. That hides their allocations from two parts of Qrisp. One is the planner,
whose time is cubic in the number of allocations in the whole program. The other is automatic
uncomputation, which would skip a gate if one of its qubits were allocated twice.
"""

import warnings
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import cast

from qrisp import Operation, QuantumCircuit, QubitAlloc, QubitDealloc

from qrisp_nrsqrt.adapter.static.call_stack import is_fusing, is_precompiling
from qrisp_nrsqrt.adapter.static.composite import HideableOperation, circuit_of, declare_classical
from qrisp_nrsqrt.adapter.static.named_gates import operation_of
from qrisp_nrsqrt.circuits.wiring import GateList, Wiring
from qrisp_nrsqrt.primitives.gates import inverted, sent_to


@dataclass(frozen=True)
class Layout:
    """Everything that defines a call's gate.

    The wires of the controls come first and have negative numbers. The wires of ``wiring`` follow.
    """

    wiring: Wiring
    #: The wires of the ancillas. Some may stay unused until the gate is controlled.
    ancillas: range
    #: The ancillas that stay dirty and allocated until the gate's inverse, as in a scope.
    garbage: frozenset[int] = frozenset()
    inverse: bool = False
    #: One character for each control: "1" if the gate acts where that control is 1, else "0".
    ctrl_state: str = ""
    #: Whether the gate allocates all of the result but its first qubit. The inverse frees them.
    allocates_result: bool = False

    @property
    def wires(self) -> range:
        return range(-len(self.ctrl_state), self.ancillas.stop)

    @property
    def changed_input_wires(self) -> range:
        wiring = self.wiring
        return range(wiring.formats[0].bits if wiring.spec.changes_inputs else 0)

    def keeps_value(self, wire: int) -> bool:
        return wire < self.wiring.num_input_wires and wire not in self.changed_input_wires


class CallGate(HideableOperation):
    """The gate that one call of a function places, or that computes or uncomputes a scope."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        spec = layout.wiring.spec
        controls = 0 if spec.opens_scope else len(layout.ctrl_state)
        name = "ctrl_" * controls + spec.name + ("_dg" if layout.inverse else "")
        super().__init__(name, len(layout.wires), 0, _definition(layout))
        # All ancillas are declared to keep their values, even those that are left with garbage.
        # Otherwise automatic uncomputation would demand that they belong to a variable. The false
        # declaration is safe: the only other gate on those qubits is this gate's inverse, and the
        # two stay in order because both change the result.
        kept = [layout.keeps_value(wire) or wire in layout.ancillas for wire in layout.wires]
        declare_classical(self, kept)

    @property
    def used(self) -> set[int]:
        """The positions, among the gate's qubits, of the qubits that its circuit really acts on."""
        inside = cast(QuantumCircuit, self._definition)
        touched = {qubit for step in inside.data for qubit in step.qubits}
        return {position for position, qubit in enumerate(inside.qubits) if qubit in touched}

    def hides_definition(self) -> bool:
        """The gate stays whole while Qrisp fuses adjacent gates or precompiles an iteration.

        Fusing would drop the allocations inside the gate, and leave the compiler with too few
        qubits. Precompiling would decompose the gate, but a control or an uncomputation around the
        iteration needs it whole. Neither case costs a gate, because Qrisp fuses again once
        everything is decomposed.
        """
        return is_fusing() or is_precompiling()

    @property
    def call_name(self) -> str:
        """The name of the public function or scope that placed the gate."""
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
            f"The finished gate {self.name} was built without the ancillas for this control, so "
            "Qrisp controls every gate inside it, at many times the cost. Call "
            f"{self.call_name} inside the control environment instead.",
            stacklevel=2,
        )
        controlled: Operation = super().control(num_ctrl_qubits, ctrl_state, method)
        return controlled


def _definition(layout: Layout) -> QuantumCircuit:
    """Return a circuit with one inner operation, which holds the gates and the allocations."""
    with sent_to(GateList()) as recorded, inverted() if layout.inverse else nullcontext():
        layout.wiring.plan(layout.ctrl_state).place()
    gates = recorded.gates
    first, end = layout.wiring.num_input_wires + 1, layout.ancillas.start
    result = range(first, end if layout.allocates_result else first)
    touched = {wire for _, wires in gates for wire in wires}.union(result)
    used = [wire for wire in layout.wires if wire in touched]
    if not used:
        return circuit_of(layout.wires, [])
    allocated_inside = [wire for wire in used if wire in layout.ancillas or wire in result]
    clean = [wire for wire in allocated_inside if wire not in layout.garbage and wire not in result]
    allocated, freed = (clean, allocated_inside) if layout.inverse else (allocated_inside, clean)
    steps = [
        *((QubitAlloc(), (wire,)) for wire in allocated),
        *((operation_of(gate, wires), wires) for gate, wires in gates),
        *((QubitDealloc(), (wire,)) for wire in freed),
    ]
    # Qrisp leaves its own comparators whole while the planner runs, and recognises one by
    # "less_than" in the name. We borrow that name, so that the planner never sees our ancillas and
    # the time to compile stays nearly linear. In return, Qrisp cannot reorder the gates inside to
    # save qubits.
    name = f"{layout.wiring.spec.name}_body_less_than"
    body = Operation(name, len(used), 0, circuit_of(used, steps))
    declare_classical(body, [layout.keeps_value(wire) for wire in used])
    return circuit_of(layout.wires, [(body, used)])
