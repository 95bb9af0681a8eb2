"""Fences: operations that do nothing, but influence how Qrisp uncomputes and allocates.

Qrisp's compiler decomposes a fence into nothing, so a fence costs no gate. It only adds an
instruction to the session, which makes a long program slower to build.
"""

from qrisp import Operation, QuantumCircuit, Qubit, is_permeable, merge

from qrisp_nrsqrt.adapter.probes import set_existing_attributes
from qrisp_nrsqrt.adapter.static.call_stack import frames_of, is_precompiling
from qrisp_nrsqrt.adapter.static.composite import HideableOperation
from qrisp_nrsqrt.adapter.static.environments import (
    count_enclosing_controls,
    is_in_gate_wrap,
    may_be_wrapped,
    will_be_inverted,
)
from qrisp_nrsqrt.adapter.static.gate import CallGate, Layout
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION

#: A gate on more wires than this is *wide*. The unitary of a gate on this many takes 2 GB.
_MOST_WIRES_OF_A_UNITARY = 14
_INVERSE_NAMES = {ALLOCATION: DEALLOCATION, DEALLOCATION: ALLOCATION}


def append_fenced(layout: Layout, qubits: list[Qubit]) -> None:
    """Append a call's gate to the session, with the fences that its surroundings call for."""
    steps: list[tuple[Operation, list[Qubit]]] = [(CallGate(layout), qubits)]
    # Automatic uncomputation can report a cyclic dependency that does not exist. That happens where
    # two gates in a row change the same qubits, and other gates read some of those qubits. It does
    # not happen if each qubit is last changed by a gate of its own, so each qubit gets a fence. The
    # fences go after the gate of a sum, and after an inverse gate. If an environment is going to
    # invert the gate, they go before it, and so end up after the inverse.
    wiring, accumulates = layout.wiring, layout.wiring.spec.accumulates
    fenced_wires = wiring.result if accumulates else layout.changed_input_wires
    fences = [(Fence(), [qubits[wire]]) for wire in fenced_wires]
    if layout.inverse or accumulates:
        steps += fences
    if not layout.inverse and will_be_inverted():
        steps[:0] = fences
    # To uncompute a gate that wraps ours, Qrisp builds the wrapper's unitary, which can exhaust the
    # memory. A special fence on each side of our gate, the guard, raises before that happens.
    is_wide = len(qubits) + (count_enclosing_controls() > 0) > _MOST_WIRES_OF_A_UNITARY
    if may_be_wrapped() if is_wide else is_in_gate_wrap():
        guard_type = _WideCallUnitaryGuard if is_wide else _UnitaryGuard
        guard = guard_type(), [qubits[wiring.num_input_wires]]
        steps = [guard, *steps, guard]
    for step in steps:
        merge(qubits[0]).append(*step)


class Fence(HideableOperation):
    """An empty operation that is declared to change its last qubit.

    A fence starts with one qubit. Any others come from controlling it.
    """

    def __init__(self, name: str = "fence", width: int = 1) -> None:
        inside = QuantumCircuit(width)
        if width > 1:
            inside.append(type(self)(name), inside.qubits[-1:])
        super().__init__(name, width, 0, inside)
        # The compiler's first step decomposes every operation that has a None among its
        # permeabilities. We add a None under a wire that does not exist, so the fence vanishes in
        # that step, while the real wires keep their declarations.
        permeability = {wire: wire < width - 1 for wire in range(width)} | {width: None}
        set_existing_attributes(self, is_qfree=True, permeability=permeability)

    def hides_definition(self) -> bool:
        """A fence on one qubit survives a precompiled iteration, for a later uncomputation."""
        return self.num_qubits == 1 and is_precompiling()

    def inverse(self) -> "Fence":
        return type(self)(_INVERSE_NAMES.get(self.name, self.name), self.num_qubits)

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> "Fence":
        return type(self)(self.name, self.num_qubits + num_ctrl_qubits)


class _UnitaryGuard(Fence):
    """A fence that raises when Qrisp is about to build the unitary of a wide gate around it.

    Qrisp's ``is_permeable`` looks through a wrapper's definition before it builds the wrapper's
    unitary, and so reads this fence's definition. The width that matters is the wrapper's, because
    several narrow calls can fill a wide wrapper.
    """

    most_wires = _MOST_WIRES_OF_A_UNITARY

    def hides_definition(self) -> bool:
        examined = (frame.f_locals["gate"] for frame in frames_of(is_permeable))
        if any(gate.num_qubits > self.most_wires for gate in examined):
            raise ValueError(
                "To uncompute this call, Qrisp would build a unitary on so many qubits that it "
                "takes too much memory. If a gate_wrap surrounds the call, give it permeability= "
                "and is_qfree=True. Under a control with ctrl_state=0 or invert=True, use a scope "
                "such as sqrt_scope in place of conjugate."
            )
        return super().hides_definition()


class _WideCallUnitaryGuard(_UnitaryGuard):
    """The guard of a call that is too wide by itself. It raises for a wrapper of any width.

    Under a control on 0, Qrisp may wrap each gate separately, so that the guard's wrapper is
    narrow. Qrisp examines that wrapper just before the wide one around the call, so this is the
    last chance to raise.
    """

    most_wires = 0
