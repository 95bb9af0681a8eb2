"""Placing a circuit in a static program, which is one that does not run under Jasp.

Each call becomes a single gate. Some calls also get *fences*: operations that do nothing, and
only influence Qrisp's automatic uncomputation or its allocation of qubits. This folder uses a few
more terms:

- A *wire* is a qubit's number within a gate.
- A *sum* is a call of ``q_iadd``, which adds a *term* to a *total*.
- The *compute function* of a conjugation is the function that is passed to ``conjugate``.
- A *control on 0* is a ``control`` with ``ctrl_state=0`` or ``invert=True``.
- The *planner* is the part of Qrisp's compiler that orders the allocations of qubits. It has
  nothing to do with our ``Plan``.
- A *probe* searches for something that Qrisp does not document, and a *trial* checks at run time
  that a probe still works.

Placing a call:

- ``gate.py`` builds the gate, from the operations in ``elementary.py``.
- ``named_gates.py`` builds the gates of the published circuit, such as ADD, that go inside it.
- ``composite.py`` has what those two share to make one operation of many.
- ``merging.py`` brings the call's variables into one session.
- ``fences.py`` appends the gate with its fences.
- ``hidden_allocations.py`` saves time to compile, and ``clean_results.py`` saves qubits.

Reading the user's program:

- ``environments.py`` and ``call_stack.py`` find out what surrounds the call.
- ``sessions.py`` finds the sessions of variables and qubits.
- ``instructions.py`` walks through the gates that have been placed.
- ``trials.py`` checks that this folder's probes still work on the installed Qrisp.

Catching mistakes:

- ``guards.py`` refuses a call that Qrisp would control wrongly, or would need a huge unitary for.
- ``scope_warnings.py`` warns of mistakes in a scope's body.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from qrisp import QuantumSession, QuantumVariable, Qubit, fast_append

from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.static import environments
from qrisp_nrsqrt.adapter.static.fences import append_fenced
from qrisp_nrsqrt.adapter.static.gate import Layout
from qrisp_nrsqrt.adapter.static.hidden_allocations import can_hide_allocations, hide_allocations
from qrisp_nrsqrt.adapter.static.merging import merge_sessions
from qrisp_nrsqrt.adapter.static.trials import run_trials
from qrisp_nrsqrt.adapter.variables import unique_name
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.primitives.gates import Register


def place(call: Call) -> None:
    run_trials()
    # A call without gates still places an empty gate where the control around it must not be empty.
    if call.spec.has_gates or environments.is_controlled_in_compute_function():
        append_fenced(*_lay_out_and_add_ancillas(call))
    else:
        # An environment learns of a session only from a gate or a merge, and an
        # IterationEnvironment that has seen neither raises. So we merge the sessions.
        merge_sessions(_wired(call)[1])


def open_scope(call: Call, result: QuantumVariable) -> Callable[[], None]:
    """Compute a scope's new result. Return the function that uncomputes and deletes it."""
    run_trials()
    if not call.spec.has_gates:
        return result.delete
    # The first qubit stays visible to the planner, because its allocation makes Qrisp finish one
    # scope before it starts the next, so that the two scopes can share their qubits.
    hidden = result[1:] if can_hide_allocations() else []
    if hidden:
        hide_allocations(hidden)
    layout, qubits = _lay_out_and_add_ancillas(call)
    layout = replace(layout, allocates_result=bool(hidden))
    append_fenced(layout, qubits)

    def uncompute() -> None:
        append_fenced(replace(layout, inverse=True), qubits)
        result.delete()
        if hidden:
            hide_allocations(hidden)

    return uncompute


def _lay_out_and_add_ancillas(call: Call) -> tuple[Layout, list[Qubit]]:
    """Add the call's ancillas to the session. Return the gate's layout and each wire's qubit."""
    wiring, qubits = _wired(call)
    # Qrisp controls the gate only when the environment closes, and the gate cannot take more wires
    # then. So it gets the ancillas for every enclosing control now. A wire that stays unused costs
    # no qubit in the compiled circuit.
    plan = wiring.plan("1" * environments.count_enclosing_controls())
    dirty = set(plan.ancillas) - plan.free_wires() if call.spec.leaves_garbage else ()
    # The gate gets at least three wires. When Qrisp fuses adjacent gates, it turns a cp gate round
    # to match a neighbour on the same two qubits, and that is wrong for a cp controlled on 0.
    ancillas = range(plan.ancillas.start, max(plan.ancillas.stop, 3))
    layout = Layout(wiring, ancillas, frozenset(dirty))
    return layout, qubits + _new_ancillas(merge_sessions(qubits), len(ancillas))


def _wired(call: Call) -> tuple[Wiring, list[Qubit]]:
    """Number the call's qubits. Return the resulting ``Wiring``, and the qubit of each wire.

    A qubit that several inputs share gets one wire.
    """
    numbers: dict[Qubit, int] = {}
    inputs = tuple(
        tuple(numbers.setdefault(qubit, len(numbers)) for qubit in _qubit_list(each.qubits))
        for each in call.inputs
    )
    formats = tuple(each.form for each in call.inputs)
    result = _qubit_list(call.result)
    return Wiring(call.spec, formats, inputs, len(numbers), len(result)), [*numbers, *result]


def _qubit_list(register: Register) -> list[Qubit]:
    """Tell the type checker that a register is a list, as it always is in a static call."""
    return cast(list[Qubit], register)


def _new_ancillas(session: QuantumSession, count: int) -> list[Qubit]:
    """Add qubits to the session that belong to no variable. ``gate.py`` says why."""
    name = unique_name("ancilla")
    qubits: list[Any] = [Qubit(f"{name}.{i}") for i in range(count)]
    # Without fast_append, Qrisp compares each new qubit with every other qubit of the session.
    with fast_append():
        for qubit in qubits:
            session.add_qubit(qubit)
            # Qrisp refuses a gate on a qubit that is not marked as allocated.
            qubit.allocated = True
    return qubits
