"""Placing a circuit in a static program."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from qrisp import QuantumSession, QuantumVariable, Qubit, fast_append

from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.static import environments
from qrisp_nrsqrt.adapter.static.fences import append_fenced, hide_allocations
from qrisp_nrsqrt.adapter.static.gate import Layout
from qrisp_nrsqrt.adapter.static.trials import check_probes
from qrisp_nrsqrt.adapter.variables import unique_name
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.primitives.gates import Register


def place(call: Call) -> None:
    check_probes()
    # A control with no gate inside never frees its ancilla, which conjugate refuses.
    if call.spec.has_gates or environments.is_controlled_in_conjugator():
        append_fenced(*_laid_out(call))
    else:
        # An open environment learns of a session from its gates, and an iteration fails without.
        environments.common_session(_wired(call)[1])


def open_scope(call: Call, result: QuantumVariable) -> Callable[[], None]:
    """Place the circuit on the new result. Return the function that undoes it and frees that."""
    check_probes()
    if not call.spec.has_gates:
        return result.delete
    # Planning a result's allocations for each iteration takes most of a search's compiling. So the
    # gate allocates all but the first qubit, which makes Qrisp close one scope before the next.
    hidden = result[1:] if environments.is_plainly_repeated() else []
    if hidden:
        hide_allocations(hidden)
    layout, qubits = _laid_out(call)
    layout = replace(layout, allocates_result=bool(hidden))
    append_fenced(layout, qubits)

    def undo() -> None:
        append_fenced(replace(layout, inverse=True), qubits)
        result.delete()
        if hidden:
            hide_allocations(hidden)

    return undo


def _laid_out(call: Call) -> tuple[Layout, list[Qubit]]:
    wiring, qubits = _wired(call)
    # A gate cannot take more wires when it is controlled later. Those it never uses cost nothing.
    plan = wiring.plan("1" * environments.controls_in_sight())
    dirty = set(plan.ancillas) - plan.vacant_wires() if call.spec.leaves_garbage else ()
    # Beside a gate on the same two wires, Qrisp may turn around a cp that is controlled on 0.
    ancillas = range(plan.ancillas.start, max(plan.ancillas.stop, 3))
    layout = Layout(wiring, ancillas, frozenset(dirty))
    return layout, qubits + _ancilla_wires(environments.common_session(qubits), len(ancillas))


def _wired(call: Call) -> tuple[Wiring, list[Qubit]]:
    """The call on numbered wires, and the qubit of each. Inputs may share qubits."""
    numbers: dict[Qubit, int] = {}
    inputs = tuple(
        tuple(numbers.setdefault(qubit, len(numbers)) for qubit in _static(each.qubits))
        for each in call.inputs
    )
    formats = tuple(each.form for each in call.inputs)
    result = _static(call.result)
    return Wiring(call.spec, formats, inputs, len(numbers), len(result)), [*numbers, *result]


def _static(register: Register) -> list[Qubit]:
    return cast(list[Qubit], register)


def _ancilla_wires(session: QuantumSession, count: int) -> list[Qubit]:
    name = unique_name("ancilla")
    wires: list[Any] = [Qubit(f"{name}.{i}") for i in range(count)]
    # Without this, each new qubit is compared with every other of the session.
    with fast_append():
        for wire in wires:
            session.add_qubit(wire)
            # Qrisp refuses a gate on a qubit that is not marked as allocated.
            wire.allocated = True
    return wires
