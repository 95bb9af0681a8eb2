"""Operations that do nothing, but steer Qrisp's uncomputation and its planning of allocations."""

from qrisp import Operation, QuantumCircuit, Qubit, is_permeable, merge

from qrisp_nrsqrt.adapter.probes import overwrite, unsupported_qrisp
from qrisp_nrsqrt.adapter.static.call_stack import is_precompiling, running
from qrisp_nrsqrt.adapter.static.environments import (
    controls_in_sight,
    is_in_gate_wrap,
    is_inverted,
    may_be_wrapped,
)
from qrisp_nrsqrt.adapter.static.gate import CallGate, ClosableOperation, Layout
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION

#: The unitary of a gate on this many wires takes 2 GB.
_MOST_WIRES_OF_A_UNITARY = 14
_INVERSE_NAMES = {ALLOCATION: DEALLOCATION, DEALLOCATION: ALLOCATION}


def append_fenced(layout: Layout, qubits: list[Qubit]) -> None:
    """Append the gate, with the fences that it needs where it stands."""
    steps: list[tuple[Operation, list[Qubit]]] = [(CallGate(layout), qubits)]
    # Uncomputation can find a cycle that is not there, where two gates in a row change the same
    # qubits and some of those are read. It finds none if each is last changed alone.
    wiring, accumulates = layout.wiring, layout.wiring.spec.accumulates
    parted = wiring.result if accumulates else layout.changed_inputs
    parting = [(_Fence(), [qubits[wire]]) for wire in parted]
    if layout.inverse or accumulates:
        steps += parting
    if not layout.inverse and is_inverted():
        steps[:0] = parting
    is_wide = len(qubits) + (controls_in_sight() > 0) > _MOST_WIRES_OF_A_UNITARY
    if may_be_wrapped() if is_wide else is_in_gate_wrap():
        alarm = (
            (_WideCallUnitaryGuard if is_wide else _UnitaryGuard)(),
            [qubits[wiring.input_wires]],
        )
        steps = [alarm, *steps, alarm]
    for step in steps:
        merge(qubits[0]).append(*step)


def hide_allocations(qubits: list[Qubit]) -> None:
    """Of the last qubits of a variable that has just been made or deleted."""
    for qubit, step in zip(reversed(qubits), reversed(merge(qubits[0]).data), strict=False):
        if step.qubits != [qubit] or step.op.name not in _INVERSE_NAMES:
            raise unsupported_qrisp(f"it has placed {step} where an allocation was expected")
        step.op = _Fence(step.op.name)


class _Fence(ClosableOperation):
    """Qrisp takes it to change its last qubit, and by its name it may pass for an allocation."""

    def __init__(self, name: str = "fence", width: int = 1) -> None:
        inside = QuantumCircuit(width)
        if width > 1:
            inside.append(type(self)(name), inside.qubits[-1:])
        super().__init__(name, width, 0, inside)
        # The unknown entry makes the compiler's first step open it, into nothing.
        permeability = {wire: wire < width - 1 for wire in range(width)} | {width: None}
        overwrite(self, is_qfree=True, permeability=permeability)

    def is_closed(self) -> bool:
        """On its last qubit it outlasts a precompiled iteration, for a later uncomputation."""
        return self.num_qubits == 1 and is_precompiling()

    def inverse(self) -> "_Fence":
        return type(self)(_INVERSE_NAMES.get(self.name, self.name), self.num_qubits)

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> "_Fence":
        return type(self)(self.name, self.num_qubits + num_ctrl_qubits)


class _UnitaryGuard(_Fence):
    """Qrisp opens it before it builds the unitary of a wrapping, which small calls can fill too."""

    most_wires = _MOST_WIRES_OF_A_UNITARY

    def is_closed(self) -> bool:
        asked = (frame.f_locals["gate"] for frame in running(is_permeable))
        if any(gate.num_qubits > self.most_wires for gate in asked):
            raise ValueError(
                "Qrisp would build the unitary of a whole root, to uncompute. Give a gate_wrap "
                "around it permeability= and is_qfree=True. Under a control with ctrl_state=0 or "
                "invert=True, use a scope such as sqrt_scope in place of conjugate."
            )
        return super().is_closed()


class _WideCallUnitaryGuard(_UnitaryGuard):
    """Where each gate is wrapped alone, its small unitary comes just before that of a wide call."""

    most_wires = 0
