"""Placing a circuit in a static program, as one named gate that knows how to be controlled.

Qrisp's ``custom_control`` is not used here. Under ``ctrl_state=0`` it drops the declarations that
uncomputation needs, and it controls both halves of a conjugation. A gate's own ``control`` method
is called only where a control is really needed.
"""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache

from qrisp import (
    CXGate,
    GidneyLogicalAND,
    Instruction,
    MCXGate,
    Operation,
    QuantumCircuit,
    QuantumVariable,
    SwapGate,
    XGate,
    merge,
)

from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.circuits.gates import Gate, inverted, recording
from qrisp_nrsqrt.placement.call import Call, unique_name
from qrisp_nrsqrt.placement.environments import controls_among


def place_static(call: Call, inverse: bool) -> None:
    if call.circuit.bits == 0:
        return
    qubits = [*call.radicand, *call.signs, *call.root]
    session = merge([call.radicand[0], call.root[0]])
    # A gate cannot allocate when it is controlled later, so it takes that scratch now.
    control_count = 0 if call.ignores_control else len(controls_among(session.env_stack))
    layout = _Layout(
        call.circuit,
        len(call.signs),
        len(call.root),
        call.scratch_size(control_count),
        call.ignores_control,
        inverse,
    )
    scratch = QuantumVariable(layout.scratch, qs=session, name=unique_name("scratch"))
    session.append(RootGate(layout), qubits + scratch.reg)
    scratch.delete()


@dataclass(frozen=True)
class _Layout:
    """A gate on wires in the order: controls, radicand, sign, root, scratch."""

    circuit: Circuit
    signs: int
    root: int
    scratch: int
    ignores_control: bool
    inverse: bool
    ctrl_state: str = ""

    def wires(self) -> list[list[int]]:
        registers, start = [], 0
        for size in (len(self.ctrl_state), self.circuit.bits, self.signs, self.root, self.scratch):
            registers.append(list(range(start, start + size)))
            start += size
        return registers


class RootGate(Operation):
    def __init__(self, layout: _Layout) -> None:
        self.layout = layout
        control_wires, radicand, signs, root, scratch = layout.wires()
        states = [state == "1" for state in layout.ctrl_state]
        controls = [] if layout.ignores_control else list(zip(control_wires, states, strict=True))
        with recording() as gates, inverted() if layout.inverse else nullcontext():
            Call(layout.circuit, radicand, signs, root).place_gates(scratch, controls)

        unchanged = {*control_wires, *signs, *([] if layout.circuit.changes_radicand else radicand)}
        definition = QuantumCircuit(scratch[-1] + 1)
        used = sorted({wire for _, wires in gates for wire in wires})
        if used:
            body = _body(gates, used, unchanged)
            definition.append(body, [definition.qubits[wire] for wire in used])

        name = layout.circuit.name + ("_dg" if layout.inverse else "")
        super().__init__("ctrl_" * len(controls) + name, len(definition.qubits), 0, definition)
        _declare_classical(self, [wire in unchanged for wire in range(self.num_qubits)])

    def inverse(self) -> "RootGate":
        return RootGate(replace(self.layout, inverse=not self.layout.inverse))

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> Operation:
        if not isinstance(ctrl_state, str):
            ctrl_state = "".join(str(ctrl_state >> i & 1) for i in range(num_ctrl_qubits))
        layout = replace(self.layout, ctrl_state=ctrl_state + self.layout.ctrl_state)
        needed = layout.circuit.scratch_size(len(layout.ctrl_state) + layout.signs)
        if layout.ignores_control or needed <= layout.scratch:
            return RootGate(layout)
        return super().control(num_ctrl_qubits, ctrl_state, method)


def _body(gates: list[Gate], used: list[int], unchanged: set[int]) -> Operation:
    """The gates as one operation on the wires they use, so that idle scratch costs no qubit.

    Qrisp's compiler plans allocations with memory quadratic in the number of gates, but leaves
    comparators whole while it does, and knows them by "less_than" in their name. This chain of
    comparisons allocates nothing inside, so it loses nothing by staying whole.
    """
    definition = QuantumCircuit(len(used))
    qubits = dict(zip(used, definition.qubits, strict=True))
    operations = _operations()
    # Not ``append``, which checks every qubit of the circuit for each gate.
    definition.data = [
        Instruction(operations[name], [qubits[wire] for wire in wires], []) for name, wires in gates
    ]
    body = Operation("root_by_less_than", len(used), 0, definition)
    _declare_classical(body, [wire in unchanged for wire in used])
    return body


def _declare_classical(operation: Operation, keeps_value: list[bool]) -> None:
    """Without these two facts Qrisp would build the gate's unitary to find them."""
    operation.is_qfree = True
    operation.permeability = dict(enumerate(keeps_value))


@cache
def _operations() -> dict[str, Operation]:
    return {
        "x": XGate(),
        "cx": CXGate(),
        "swap": SwapGate(),
        "ccx": MCXGate(2, method="gray"),
        "compute_and": GidneyLogicalAND(),
        "uncompute_and": GidneyLogicalAND(inv=True),
    }
