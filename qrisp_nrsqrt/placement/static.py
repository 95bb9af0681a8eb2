"""Placing a circuit in a static program."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from qrisp import QuantumSession, QuantumVariable, Qubit

from qrisp_nrsqrt.circuits.circuit import Operand
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.gates import Register, listed
from qrisp_nrsqrt.placement.call import Call
from qrisp_nrsqrt.placement.environments import (
    common_session,
    controls_in_sight,
    is_controlled_in_pieces,
    session_of,
)
from qrisp_nrsqrt.placement.fences import fenced
from qrisp_nrsqrt.placement.gate import Layout, RootGate
from qrisp_nrsqrt.placement.variables import unique_name


def place(call: Call) -> None:
    if not call.circuit.acts:
        return
    wiring, qubits = _wired(call)
    session = common_session(qubits)
    # A gate cannot take more wires when it is controlled later. Those it never uses cost nothing.
    layout = _layout(wiring, wiring.plan("1" * controls_in_sight()).scratch)
    _append(session, layout, qubits + _scratch_wires(session, len(layout.scratch)))


def open_scope(call: Call) -> Callable[[], None]:
    """Place the circuit, and return the function that undoes it."""
    if not call.circuit.acts:
        return lambda: None
    wiring, qubits = _wired(call)
    session = common_session(qubits)
    plan = wiring.plan()
    dirty = frozenset(plan.scratch) - plan.vacant_wires()
    layout = _layout(wiring, plan.scratch, dirty if call.circuit.leaves_garbage else frozenset())
    garbage = QuantumVariable(len(layout.garbage), qs=session, name=unique_name("garbage") + "*")
    held = iter(garbage[:])
    own = iter(_scratch_wires(session, len(layout.scratch) - len(layout.garbage)))
    qubits += [next(held if wire in layout.garbage else own) for wire in layout.scratch]
    _append(session, layout, qubits)

    def undo() -> None:
        _append(session_of(garbage), replace(layout, inverse=True), qubits)
        garbage.delete()

    return undo


def _layout(wiring: Wiring, scratch: range, garbage: frozenset[int] = frozenset()) -> Layout:
    in_pieces = is_controlled_in_pieces()
    scratch = range(scratch.start, scratch.stop + in_pieces)
    return Layout(wiring, scratch, garbage, is_controlled_in_pieces=in_pieces)


def _wired(call: Call) -> tuple[Wiring, list[Qubit]]:
    """The call on numbered wires, and the qubit of each. Inputs may share qubits."""
    numbers: dict[Qubit, int] = {}

    def wires(register: Register) -> list[int]:
        return [numbers.setdefault(qubit, len(numbers)) for qubit in _static(register)]

    inputs = [
        Operand(wires(each.value), None if each.sign is None else wires(each.sign))
        for each in call.inputs
    ]
    return Wiring(call.circuit, inputs, len(numbers)), [*numbers, *_static(call.result)]


def _static(register: Register) -> list[Qubit]:
    return cast(list[Qubit], listed(register))


def _scratch_wires(session: QuantumSession, count: int) -> list[Qubit]:
    """Wires of no variable, which the gate allocates by itself."""
    name = unique_name("scratch")
    wires = [session.add_qubit(Qubit(f"{name}.{i}")) for i in range(count)]
    for wire in wires:
        wire.allocated = True
    return wires


def _append(session: QuantumSession, layout: Layout, qubits: list[Qubit]) -> None:
    with fenced(session, layout, qubits):
        session.append(RootGate(layout), qubits)
