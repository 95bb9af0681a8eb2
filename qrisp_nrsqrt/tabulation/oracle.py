"""Calling an oracle once, and running its gates on every row."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any

import numpy as np
from qrisp import Operation, QuantumArray, QuantumCircuit, QuantumVariable, merge

from qrisp_nrsqrt.simulation.batches import Batches, SparseBatches, Superposed
from qrisp_nrsqrt.simulation.bits import from_wires, to_wires
from qrisp_nrsqrt.simulation.faults import DirtyQubit
from qrisp_nrsqrt.simulation.program import Program
from qrisp_nrsqrt.simulation.progress import bar
from qrisp_nrsqrt.simulation.steps import Kind, Step
from qrisp_nrsqrt.tabulation.columns import Array, Column, Sheet, entries_of, python_rows

#: A phase this near a multiple of pi is that multiple.
_ROUNDING = 1e-12


class Oracle:
    def __init__(self, function: Callable[[Any], object], variables: Any) -> None:
        self._is_list = isinstance(variables, list | tuple)
        self._copies = [*map(_copy, variables if self._is_list else [variables])]
        merge(self._copies)
        given = _qubits(self._copies)
        for qubit in given:
            merge(qubit).append(_unknown_value(), [qubit])
        returned = _finished(function([*self._copies] if self._is_list else self._copies[0]))

        self._returns_list = isinstance(returned, list | tuple)
        several: Sequence[Any] = returned if isinstance(returned, list | tuple) else [returned]
        self._results = [each for each in several if _is_live_variable(each)]
        kept = self._copies + self._results
        self._program = program = Program.behind(entry for v in kept for entry in entries_of(v))
        self._starts, ends = program.slots(given), program.slots(_qubits(kept))
        others = sorted({*range(len(program.bits))} - {*ends})
        steps = [*program.block.steps, *(Step(Kind.LEAVE, (), slot) for slot in others)]
        kind = Batches if program.block.is_classical else SparseBatches
        self._batches = kind(steps, len(program.bits), ends)

    def run(self, inputs: Sheet) -> tuple[Sheet, Sheet | None, Array]:
        """The variables afterwards, the results and the phases."""
        rows, first = inputs.rows, 0
        after = Sheet([Column.of(each, "A variable") for each in self._copies], self._is_list, rows)
        returned = [Column.of(each, "The result") for each in self._results]
        results, phases = Sheet(returned, self._returns_list, rows), np.empty(rows)
        with bar(rows, "inputs") as shown:
            while first < rows:
                span = slice(first, min(first + self._batches.size, rows))
                count = span.stop - first
                if ending := self._ending(inputs, span):
                    wires = iter(ending[0])
                    for sheet in (after, results):
                        own = [([*islice(wires, each.size)], each.signed) for each in sheet.numbers]
                        sheet.write(first, (from_wires(each, count, sign) for each, sign in own))
                    phases[span] = _wrapped(ending[1])
                    shown.update(count)
                    first += count
        return after, results if returned else None, phases

    def _ending(self, inputs: Sheet, span: slice) -> tuple[list[int], Array] | None:
        def input_at(row: int) -> object:
            return python_rows(inputs.field, slice(span.start + row, span.start + row + 1))[0]

        numbers = zip(inputs.numbers, inputs.read(span), strict=True)
        wires = [wire for number, steps in numbers for wire in to_wires(steps, number.size)]
        try:
            start = dict(zip(self._starts, wires, strict=True))
            return self._batches.run(start, span.stop - span.start)
        except DirtyQubit as fault:
            failing = input_at((fault.wire & -fault.wire).bit_length() - 1)
            subject = self._program.subject(fault.cause.slot)
            raise RuntimeError(fault.message(subject, f"on the input {failing}")) from None
        except Superposed as fault:
            raise RuntimeError(
                f"The input {input_at(fault.row)} ends on no single basis state: its likeliest has "
                f"the probability {fault.probability:.9g}. A table shows only flips and phases. "
                "Use simulate with amplitudes=True."
            ) from None


def _copy(variable: Any) -> Any:
    if isinstance(variable, QuantumArray):
        # Its own duplicate keeps the indices of a slice.
        return QuantumArray(entries_of(variable)[0].duplicate(), shape=variable.shape)
    return variable.duplicate()


def _unknown_value() -> Operation:
    """It does nothing. Without it, an input would pass for a fresh 0, to Qrisp and to our calls."""
    operation = Operation("input", 1, 0, QuantumCircuit(1))
    operation.permeability, operation.is_qfree = {0: False}, False
    return operation


def _finished(returned: object) -> object:
    """What has placed no gate yet would pass for an oracle that does nothing."""
    if isinstance(returned, AbstractContextManager) and not isinstance(returned, QuantumVariable):
        raise TypeError(
            "The function has returned a scope or a block that it never entered. Use it in a with "
            "statement inside the function, or pass a function such as q_sqrt."
        )
    return [*returned] if isinstance(returned, Iterator) else returned


def _is_live_variable(candidate: object) -> bool:
    return isinstance(candidate, QuantumVariable | QuantumArray) and not any(
        entry.is_deleted() for entry in entries_of(candidate)
    )


def _qubits(variables: Sequence[Any]) -> list[Any]:
    return [qubit for each in variables for entry in entries_of(each) for qubit in entry[:]]


def _wrapped(phases: Array) -> Array:
    """Above -pi, and up to pi."""
    halves = np.rint(phases / math.pi)
    rest = phases - halves * math.pi
    rest[abs(rest) < _ROUNDING] = 0
    wrapped: Array = rest + (halves.astype(int) & 1) * np.where(rest > 0, -math.pi, math.pi)
    return wrapped
