"""Warnings about the three mistakes that people make in the body of a static scope.

Each warning has a rule of one sentence, in the docstring of the function that applies it. Any other
mistake is left to ``oracle_table`` and ``simulate``, which run the program.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice, takewhile

from qrisp import (
    ConditionEnvironment,
    Instruction,
    InversionEnvironment,
    Operation,
    QuantumBool,
    QuantumEnvironment,
    QuantumVariable,
    Qubit,
)

from qrisp_nrsqrt.adapter.static.call_stack import users_stack_level
from qrisp_nrsqrt.adapter.static.fences import Fence
from qrisp_nrsqrt.adapter.static.gate import CallGate
from qrisp_nrsqrt.adapter.static.instructions import Entry, entries, touches
from qrisp_nrsqrt.adapter.static.sessions import live_sessions, session_of
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION

#: The environments that place each of their gates exactly once, and without a control.
_PLAIN = (QuantumEnvironment, InversionEnvironment)


@contextmanager
def warn_about_body(result: QuantumVariable) -> Iterator[None]:
    """Warn of mistakes in a scope's body when the body ends."""
    has_new_gates = _watch_for_gates() if isinstance(result, QuantumBool) else None
    yield
    inputs, body = _inputs_and_body(result)
    if _is_left_flipped(result, body):
        mistake = (
            "leaves its result flipped, so the scope cannot uncompute it. Flip it back. For the "
            "opposite of less_scope(a, b), write less_scope(b, a, or_equal=True)."
        )
    elif call := _call_that_changes(inputs.union(result[:]), body):
        changed = "an input" if _only_writer(inputs, body) else "its result"
        mistake = (
            f"leaves {changed} changed by {call}, so the scope cannot uncompute its result. Revert "
            "the change before the scope ends, or write to a new variable: in place of "
            "q_iadd(v, r), make a QuantumFloat w, and call q_iadd(w, v) and q_iadd(w, r)."
        )
    elif has_new_gates and _never_reads(result, body) and has_new_gates():
        mistake = (
            "never reads its flag, so the body runs whether or not a < b. To run it only where "
            "a < b, enter the flag as a control too: `with less_scope(a, b) as flag, flag:`"
        )
    else:
        return
    warnings.warn(f"The body of this scope {mistake}", stacklevel=users_stack_level())


def _is_left_flipped(result: QuantumVariable, body: list[Entry]) -> bool:
    """Whether the only gate that writes to some qubit of the result is an X gate."""
    writers = (_only_writer({qubit}, body) for qubit in result[:])
    return any(each is not None and each.name == "x" for each in writers)


def _call_that_changes(qubits: set[Qubit], body: list[Entry]) -> str | None:
    """Return the name of our call if it is the only gate that writes to the qubits.

    A controlled call does not count, because its control may never be on. Nor does a comparison
    whose outcome is fixed, such as ``a < a``, or ``a < 0`` for an unsigned ``a``.
    """
    writer = _only_writer(qubits, body)
    if not isinstance(writer, CallGate) or writer.layout.ctrl_state:
        return None
    inputs = writer.layout.wiring.inputs
    is_fixed = len(set(inputs)) < len(inputs) or writer.used.isdisjoint(chain(*inputs))
    return None if writer.call_name == "q_less" and is_fixed else writer.call_name


def _never_reads(flag: QuantumVariable, body: list[Entry]) -> bool:
    """Whether the body has no gate or control on the flag, and no condition that could read it."""
    has_condition = any(isinstance(each, ConditionEnvironment) for each in entries(body))
    return not has_condition and not touches(body, {flag[0]})


def _watch_for_gates() -> Callable[[], bool]:
    """Note where each live session ends. Return a function that tells if any has gained a gate.

    The body's gates may be in a session that never merges with the scope's. A session that is
    created later does not count, because ``multi_measurement`` copies a session with all its gates.
    """
    sessions = live_sessions()
    last_entries = [session.data[-1] for session in sessions if session.data]

    def has_new_gates() -> bool:
        newer = (takewhile(lambda e: e not in last_entries, reversed(s.data)) for s in sessions)
        return any(isinstance(entry, Instruction) for data in newer for entry in entries(data))

    return has_new_gates


def _inputs_and_body(result: QuantumVariable) -> tuple[set[Qubit], list[Entry]]:
    """Return the input qubits that a scope's gate reads, and the entries that follow that gate.

    Automatic uncomputation in the body may have copied and moved the gate, so we find it by its
    qubits. A scope whose result is always 0 has no gate, and begins with the result's allocation.
    """
    body: list[Entry] = []
    for entry in reversed(session_of(result).data):
        if isinstance(entry, Instruction) and result[0] in entry.qubits:
            gate = entry.op
            if gate.name == ALLOCATION:
                break
            if isinstance(gate, CallGate) and gate.layout.wiring.spec.opens_scope:
                count = gate.layout.wiring.num_input_wires
                if entry.qubits[count] is result[0]:
                    return {entry.qubits[i] for i in gate.used if i < count}, body
        body.append(entry)
    return set(), body


def _only_writer(qubits: set[Qubit], body: list[Entry]) -> Operation | None:
    """Return the gate that may change the qubits, if there is just one and it is placed plainly."""
    writers = [*islice(_writers(qubits, body), 2)]
    return writers[0] if len(writers) == 1 else None


def _writers(qubits: set[Qubit], data: Iterable[Entry]) -> Iterator[Operation | None]:
    """Yield each gate that may change a qubit, or ``None`` if its environment is not plain."""
    for entry in data:
        if isinstance(entry, QuantumEnvironment):
            is_plain = type(entry) in _PLAIN
            yield from (each if is_plain else None for each in _writers(qubits, entry.env_data))
            continue
        gate = entry.op
        if isinstance(gate, Fence) or gate.name in (ALLOCATION, DEALLOCATION):
            continue
        wires = {i for i, q in enumerate(entry.qubits) if q in qubits and not gate.permeability[i]}
        if wires and (not isinstance(gate, CallGate) or wires & gate.used):
            yield gate
