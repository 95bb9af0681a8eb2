"""Telling whether our own calls are certain to leave some qubits of a static program changed.

A call counts as a change if it changes the qubits for some value of what it reads. Two variables
may hold the same value, so sums that could cancel are never certain. Neither is anything once a
gate that is not ours may change the qubits.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import cast

from qrisp import (
    ConjugationEnvironment,
    GateWrapEnvironment,
    InversionEnvironment,
    IterationEnvironment,
    QuantumEnvironment,
    Qubit,
)

from qrisp_nrsqrt.adapter.static.environments import Entry
from qrisp_nrsqrt.adapter.static.gate import CallGate
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION
from qrisp_nrsqrt.circuits.sums import InPlaceSum
from qrisp_nrsqrt.primitives.constants import Constant

_UNCONDITIONAL = (
    QuantumEnvironment,
    ConjugationEnvironment,
    GateWrapEnvironment,
    InversionEnvironment,
    IterationEnvironment,
)


@dataclass(frozen=True)
class _Change:
    #: ``None`` for a gate that is not ours.
    gate: CallGate | None = None
    qubits: tuple[Qubit, ...] = ()
    #: How often the call is made. It is negative for the inverse.
    times: int = 1
    #: The environments around it that will control it once they are compiled.
    conditions: tuple[QuantumEnvironment, ...] = ()

    @property
    def call(self) -> CallGate:
        return cast(CallGate, self.gate)

    def on(self, wires: Iterable[int]) -> tuple[Qubit, ...]:
        return tuple(self.qubits[wire - self.call.layout.wires.start] for wire in wires)

    @property
    def term(self) -> tuple[Qubit, ...]:
        return self.on(range(self.call.layout.wiring.input_wires))

    @property
    def controls(self) -> tuple[Qubit, ...]:
        return self.qubits[: len(self.call.layout.ctrl_state)]


def call_that_changes(qubits: set[Qubit], body: Sequence[Entry], held: set[Qubit]) -> str | None:
    """The name of a call that is certain to leave them changed. ``held`` has scopes' results."""
    changes = []
    for change in _changes(qubits, body):
        if change.gate is None:
            return None
        changes.append(change)
    if not changes:
        return None
    if all(isinstance(each.call.layout.wiring.spec, InPlaceSum) for each in changes):
        is_certain = _cannot_cancel(changes, body, held)
    else:
        is_certain = len(changes) == 1 and abs(changes[0].times) == 1 and _varies(changes[0].call)
    return changes[0].call.call_name if is_certain else None


def _varies(call: CallGate) -> bool:
    """False where the result may be 0 for every input, as for ``a < 0`` or ``a < a``."""
    wiring = call.layout.wiring
    inputs = {wire - call.layout.wires.start for wire in range(wiring.input_wires)}
    return not call.used.isdisjoint(inputs) and sum(map(len, wiring.inputs)) == len(inputs)


def _changes(qubits: set[Qubit], data: Iterable[Entry]) -> Iterator[_Change]:
    """Each gate that may change one of the qubits, but for those of scopes, which come in pairs."""
    for entry in data:
        if isinstance(entry, QuantumEnvironment):
            yield from (_inside(entry, each) for each in _changes(qubits, entry.env_data))
            continue
        op = entry.op
        wires = [i for i, q in enumerate(entry.qubits) if q in qubits and not op.permeability[i]]
        if not wires or op.name in (ALLOCATION, DEALLOCATION):
            continue
        if isinstance(op, CallGate):
            if not op.layout.wiring.spec.opens_scope and not op.used.isdisjoint(wires):
                yield _Change(op, tuple(entry.qubits), -1 if op.layout.inverse else 1)
        elif (definition := op.definition) is None:
            yield _Change()
        else:
            outer = dict(zip(definition.qubits, entry.qubits, strict=True))
            for change in _changes({definition.qubits[i] for i in wires}, definition.data):
                yield replace(change, qubits=tuple(outer[qubit] for qubit in change.qubits))


def _inside(block: QuantumEnvironment, change: _Change) -> _Change:
    if isinstance(block, InversionEnvironment):
        return replace(change, times=-change.times)
    if isinstance(block, IterationEnvironment):
        return replace(change, times=change.times * block.iteration_amount)
    if type(block) in _UNCONDITIONAL:
        return change
    return replace(change, conditions=(block, *change.conditions))


def _cannot_cancel(sums: list[_Change], body: Sequence[Entry], held: set[Qubit]) -> bool:
    """Whether the sums go to one total, and are sure not to come to a multiple of its range."""
    totals = {each.on(each.call.layout.wiring.result) for each in sums}
    if len(totals) > 1:
        return False
    modulus = 1 << len(totals.pop())
    constant, varying = _collected(sums, body)
    varying = [each for each in varying if each.times * _steps(each)[0] % modulus]
    if not varying:
        return constant % modulus != 0
    # Any other variable could hold just the value that cancels the constant.
    if len(varying) == 1 and (constant % modulus == 0 or not held.isdisjoint(varying[0].term)):
        return True
    ends = [constant, *(each.times * end for each in varying for end in _steps(each)[1:])]
    return (min(ends) >= 0 or max(ends) <= 0) and abs(sum(ends)) < modulus


def _collected(sums: list[_Change], body: Sequence[Entry]) -> tuple[int, list[_Change]]:
    """The constant that is always added, and the other sums with like terms collected."""
    constant, times, kinds = 0, Counter[Hashable](), {}
    for number, each in enumerate(sums):
        layout, read = each.call.layout, (*each.controls, *each.term)
        if not read and not each.conditions:
            constant += each.times * _steps(each)[0]
            continue
        is_steady = not any(_changes(set(read), body))
        kind = (layout.wiring, layout.ctrl_state, read, each.conditions) if is_steady else number
        times[kind] += each.times
        kinds[kind] = each
    return constant, [replace(each, times=times[kind]) for kind, each in kinds.items()]


def _steps(change: _Change) -> tuple[int, int, int]:
    """A unit of what one sum adds, and its two extremes, in steps of the total's resolution."""
    spec = cast(InPlaceSum, change.call.layout.wiring.spec)
    term = spec.term
    unit = Fraction(2) ** int(term.exponent - spec.exponent)
    if isinstance(term, Constant):
        return int(term.mantissa * unit), 0, int(term.mantissa * unit)
    span = 2 ** int(term.bits)
    return math.ceil(unit), math.floor(-span * unit) * term.signed, math.ceil((span - 1) * unit)
