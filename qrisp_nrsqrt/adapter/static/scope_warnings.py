"""Warnings about mistakes in the body of a static scope.

A warning appears only where the body's gates prove the mistake.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from typing import cast

from qrisp import (
    ConditionEnvironment,
    Instruction,
    QuantumBool,
    QuantumVariable,
    Qubit,
)

from qrisp_nrsqrt.adapter.static.call_stack import users_stack_level
from qrisp_nrsqrt.adapter.static.changes import call_that_changes
from qrisp_nrsqrt.adapter.static.gate import CallGate
from qrisp_nrsqrt.adapter.static.instructions import Entry, entries, touches
from qrisp_nrsqrt.adapter.static.sessions import live_sessions, session_of


@contextmanager
def warn_about_body(result: QuantumVariable) -> Iterator[None]:
    """Warn of mistakes in a scope's body when the body ends.

    Enter this context manager right after the scope's first gate has been appended.
    """
    opening = session_of(result).data[-1].op
    last_entries = [session.data[-1] for session in live_sessions() if session.data]
    yield
    latest = reversed(session_of(result).data)
    body = [*takewhile(lambda e: not isinstance(e, Instruction) or e.op is not opening, latest)]
    if any(_is_left_flipped(qubit, body) for qubit in result):
        mistake = (
            "leaves its result flipped, so the scope cannot uncompute it. Flip it back. For the "
            "opposite of less_scope(a, b), write less_scope(b, a, or_equal=True)."
        )
    elif changed := _describe_change(result):
        mistake = (
            f"leaves {changed}, so the scope cannot uncompute its result. Revert the change before "
            "the scope ends, or write to a new variable: in place of q_iadd(v, r), make a "
            "QuantumFloat w, and call q_iadd(w, v) and q_iadd(w, r)."
        )
    elif (
        isinstance(result, QuantumBool)
        and _never_reads(result, body)
        and _has_gates_after(last_entries)
    ):
        mistake = (
            "never reads its flag, so the body runs whether or not a < b. To run it only where "
            "a < b, enter the flag as a control too: `with less_scope(a, b) as flag, flag:`"
        )
    else:
        return
    warnings.warn(f"The body of this scope {mistake}", stacklevel=users_stack_level())


def _is_left_flipped(qubit: object, body: list[Entry]) -> bool:
    """Whether the only gate that changes the qubit is an X gate outside every environment."""
    gates = [e for e in entries(body) if isinstance(e, Instruction) and qubit in e.qubits]
    changes = [gate for gate in gates if not gate.op.permeability[gate.qubits.index(qubit)]]
    return len(changes) == 1 and changes[0].op.name == "x" and changes[0] in body


def _describe_change(result: QuantumVariable) -> str | None:
    """Say which of our calls in the body leaves the scope's result or an input changed, if any.

    The answer is a phrase for the warning, such as "an input changed by q_iadd".
    """
    data = session_of(result).data
    # Automatic uncomputation in the body may have copied and moved the scope's gate, so we find the
    # gate by its qubits.
    openings = (i for i in reversed(range(len(data))) if result[0] in _scope_result(data[i]))
    start = next(openings, None)
    body = data if start is None else data[start + 1 :]
    watched = [("its result", set(result[:]))]
    if start is not None:
        opening = cast(Instruction, data[start])
        gate = cast(CallGate, opening.op)
        for wires in gate.layout.wiring.inputs:
            watched.append(("an input", {opening.qubits[i] for i in gate.used.intersection(wires)}))
    scope_results = set(result[:]).union(*map(_scope_result, entries(body)))
    for what, qubits in watched:
        if name := call_that_changes(qubits, body, scope_results):
            return f"{what} changed by {name}"
    return None


def _scope_result(entry: Entry) -> list[Qubit]:
    """Return the result's qubits if the entry is the gate at either end of a scope."""
    if not isinstance(entry, Instruction) or not isinstance(entry.op, CallGate):
        return []
    layout = entry.op.layout
    wires = layout.wiring.result if layout.wiring.spec.opens_scope else ()
    return [entry.qubits[wire - layout.wires.start] for wire in wires]


def _never_reads(flag: QuantumBool, body: list[Entry]) -> bool:
    has_condition = any(isinstance(each, ConditionEnvironment) for each in entries(body))
    return not has_condition and not touches(body, {flag[0]})


def _has_gates_after(last_entries: list[Entry]) -> bool:
    """Whether any session has a gate that is newer than ``last_entries``.

    ``last_entries`` has the last entry of each session from before the body. All sessions count,
    because the body's gates may be in one that has never been merged with the scope's.
    """
    new_entries = (
        takewhile(lambda e: e not in last_entries, reversed(session.data))
        for session in live_sessions()
    )
    return any(isinstance(entry, Instruction) for new in new_entries for entry in entries(new))
