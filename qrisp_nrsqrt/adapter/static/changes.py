"""Telling whether the calls in a scope's body are certain to leave some qubits changed.

The answer decides a warning, which must never appear for a correct program. A call counts as a
change if it changes the qubits for some value of its inputs. But several sums (calls of ``q_iadd``)
do not count if they could cancel: adding ``a`` and subtracting ``b`` is correct in a program where
``a`` equals ``b``. And if a gate that is not ours may change the qubits, nothing is certain,
because that gate could revert the change.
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

from qrisp_nrsqrt.adapter.static.gate import CallGate
from qrisp_nrsqrt.adapter.static.instructions import Entry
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
    """One gate that may change the qubits in question, and how its environments apply it."""

    #: ``None`` for a gate that is not ours.
    gate: CallGate | None = None
    qubits: tuple[Qubit, ...] = ()
    #: How often the call is made. The number is negative for the inverse.
    times: int = 1
    #: The environments that will control the gate once they are compiled.
    conditions: tuple[QuantumEnvironment, ...] = ()

    @property
    def call(self) -> CallGate:
        return cast(CallGate, self.gate)

    def qubits_on(self, wires: Iterable[int]) -> tuple[Qubit, ...]:
        return tuple(self.qubits[wire - self.call.layout.wires.start] for wire in wires)

    @property
    def term(self) -> tuple[Qubit, ...]:
        return self.qubits_on(range(self.call.layout.wiring.num_input_wires))

    @property
    def controls(self) -> tuple[Qubit, ...]:
        return self.qubits[: len(self.call.layout.ctrl_state)]


def call_that_changes(
    qubits: set[Qubit], body: Sequence[Entry], scope_results: set[Qubit]
) -> str | None:
    """Return the name of a call in ``body`` that is certain to leave the qubits changed, if any.

    ``scope_results`` has the qubits of the results of all scopes involved.
    """
    changes = []
    for change in _changes(qubits, body):
        if change.gate is None:
            return None
        changes.append(change)
    if not changes:
        return None
    if all(isinstance(each.call.layout.wiring.spec, InPlaceSum) for each in changes):
        is_certain = _cannot_cancel(changes, body, scope_results)
    else:
        is_certain = len(changes) == 1 and abs(changes[0].times) == 1 and _varies(changes[0].call)
    return changes[0].call.call_name if is_certain else None


def _varies(call: CallGate) -> bool:
    """Whether the call's result depends on its inputs, unlike that of ``a < 0`` or ``a < a``."""
    wiring = call.layout.wiring
    inputs = {wire - call.layout.wires.start for wire in range(wiring.num_input_wires)}
    return not call.used.isdisjoint(inputs) and sum(map(len, wiring.inputs)) == len(inputs)


def _changes(qubits: set[Qubit], data: Iterable[Entry]) -> Iterator[_Change]:
    """Yield each gate that may change one of the qubits.

    The gates of scopes are left out, because they come in pairs that cancel.
    """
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


def _inside(environment: QuantumEnvironment, change: _Change) -> _Change:
    """Return the change as it looks from outside the environment that holds it."""
    if isinstance(environment, InversionEnvironment):
        return replace(change, times=-change.times)
    if isinstance(environment, IterationEnvironment):
        return replace(change, times=change.times * environment.iteration_amount)
    if type(environment) in _UNCONDITIONAL:
        return change
    return replace(change, conditions=(environment, *change.conditions))


def _cannot_cancel(sums: list[_Change], body: Sequence[Entry], scope_results: set[Qubit]) -> bool:
    """Whether the sums all add to one total, and cannot add up to 0 modulo the total's range."""
    totals = {each.qubits_on(each.call.layout.wiring.result) for each in sums}
    if len(totals) > 1:
        return False
    modulus = 1 << len(totals.pop())
    constant, varying = _collected(sums, body)
    varying = [each for each in varying if each.times * _steps(each)[0] % modulus]
    if not varying:
        return constant % modulus != 0
    # A single varying term cannot cancel if there is no constant, or if the term is a scope's
    # result. Any other variable could hold just the value that cancels the constant.
    if len(varying) == 1 and (
        constant % modulus == 0 or not scope_results.isdisjoint(varying[0].term)
    ):
        return True
    # Otherwise all terms must have the same sign, and be too small to wrap around together.
    ends = [constant, *(each.times * end for each in varying for end in _steps(each)[1:])]
    return (min(ends) >= 0 or max(ends) <= 0) and abs(sum(ends)) < modulus


def _collected(sums: list[_Change], body: Sequence[Entry]) -> tuple[int, list[_Change]]:
    """Return the constant that is always added, and the other sums with like terms collected."""
    constant, times, kinds = 0, Counter[Hashable](), {}
    for number, each in enumerate(sums):
        layout, read = each.call.layout, (*each.controls, *each.term)
        if not read and not each.conditions:
            constant += each.times * _steps(each)[0]
            continue
        # Two sums are alike only if nothing in the body changes what they read.
        is_steady = not any(_changes(set(read), body))
        kind = (layout.wiring, layout.ctrl_state, read, each.conditions) if is_steady else number
        times[kind] += each.times
        kinds[kind] = each
    return constant, [replace(each, times=times[kind]) for kind, each in kinds.items()]


def _steps(change: _Change) -> tuple[int, int, int]:
    """Return the unit of what one sum adds, and then the two ends of its range.

    All three are divided by the total's resolution, which is the value of its lowest bit. The unit
    of a variable term is the value of the term's lowest bit, rounded up. For a constant term, the
    unit is the constant itself, and the range runs from 0 to the constant.
    """
    spec = cast(InPlaceSum, change.call.layout.wiring.spec)
    term = spec.term
    unit = Fraction(2) ** int(term.exponent - spec.exponent)
    if isinstance(term, Constant):
        return int(term.mantissa * unit), 0, int(term.mantissa * unit)
    span = 2 ** int(term.bits)
    return math.ceil(unit), math.floor(-span * unit) * term.signed, math.ceil((span - 1) * unit)
