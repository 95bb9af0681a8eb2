"""Calling an oracle once, and running its gates on every row."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any

import numpy as np
from qrisp import QuantumArray, QuantumVariable, merge

from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.adapter.variables import entries_of
from qrisp_nrsqrt.tools.adapter.isolation import isolated, mark_as_unknown
from qrisp_nrsqrt.tools.simulation.batches import BitBatches, NotABasisState, SparseBatches
from qrisp_nrsqrt.tools.simulation.bits import from_wires, to_wires
from qrisp_nrsqrt.tools.simulation.faults import DirtyQubit
from qrisp_nrsqrt.tools.simulation.program import Program
from qrisp_nrsqrt.tools.simulation.progress import progress_bar
from qrisp_nrsqrt.tools.simulation.steps import Kind, Step
from qrisp_nrsqrt.tools.verification.columns import (
    Array,
    ColumnFormat,
    ColumnSet,
    python_rows,
)
from qrisp_nrsqrt.tools.verification.kept_variables import prepared_qubits, restore_kept_variables
from qrisp_nrsqrt.tools.verification.outer_variables import (
    check_hold_zero,
    check_not_used,
    dirty_outer_message,
)

#: A phase this close to a multiple of pi is rounded to that multiple.
_ROUNDING = 1e-12
#: A dirty qubit counts as being in a superposition if it is 0 with a probability above this.
_SUPERPOSITION_THRESHOLD = 1e-6
_SUPERPOSITION_ADVICE = (
    "The qubit is left in a superposition, and a table needs it back at 0. For a phase kickback, "
    "take the qubit out of the minus state again with h and x, or apply z to the flag instead."
)


class Oracle:
    """The gates that a function places on copies of some variables, ready to run on any input.

    The function is called once, in isolation from the user's program.
    """

    def __init__(self, function: Callable[[Any], object], variables: Any) -> None:
        self._is_list = isinstance(variables, list | tuple)
        originals = variables if self._is_list else [variables]
        with isolated() as isolation:
            copies = [*map(_copy, originals)]
            merge(copies)
            input_qubits = _qubits(copies)
            mark_as_unknown(input_qubits)
            returned = _with_gates_placed(function([*copies] if self._is_list else copies[0]))

            self._returns_list = isinstance(returned, list | tuple)
            several: Sequence[Any] = returned if isinstance(returned, list | tuple) else [returned]
            results = [each for each in several if _is_live_variable(each)]
            self._after_columns = [ColumnFormat.of(each, "A variable") for each in copies]
            self._result_columns = [ColumnFormat.of(each, "The result") for each in results]
            arguments, self._results = _entries(copies), _entries(results)
            sessions = isolation.sessions_with_only_new_gates(arguments + self._results)
            with garbage_collection_paused():
                self._program = program = Program(sessions)
            gates = [step.qubits for session in sessions for step in session.data]
            kept = _qubits(copies + results)

        used = set(kept).union(*gates)
        check_not_used(_entries(originals), used)
        self.echoes = _echoes([*map(id, arguments)], [*map(id, self._results)])
        self._new_variables, self._arguments = isolation.new_variables, arguments
        self._prepared = prepared_qubits(gates, input_qubits)
        outer = [qubit for qubit in isolation.outer_names if qubit in used]
        self._outer_names = {program.slots([q])[0]: isolation.outer_names[q] for q in outer}
        check_hold_zero(
            {q: isolation.outer_names[q] for q in outer if q in isolation.touched_before}
        )
        self._input_slots, output_slots = program.slots(input_qubits), program.slots(kept)
        others = sorted({*range(len(program.bits))} - {*output_slots})
        steps = [*program.main.steps, *(Step(Kind.END_CLEAN, (), slot) for slot in others)]
        kind = BitBatches if program.main.is_classical else SparseBatches
        self._batches = kind(steps, len(program.bits), output_slots)

    def run(self, inputs: ColumnSet) -> tuple[ColumnSet, ColumnSet | None, Array]:
        """Return the values of the variables afterwards, the results and the phases.

        The variables that the function has created stay lost unless every row passes.
        """
        rows, first = inputs.rows, 0
        after = ColumnSet(self._after_columns, self._is_list, rows)
        results, phases = ColumnSet(self._result_columns, self._returns_list, rows), np.empty(rows)
        with garbage_collection_paused(), progress_bar(rows, "inputs") as bar:
            while first < rows:
                span = slice(first, min(first + self._batches.size, rows))
                count = span.stop - first
                if batch := self._run_batch(inputs, span):
                    wires = iter(batch[0])
                    for output in (after, results):
                        own = [
                            ([*islice(wires, each.size)], each.signed) for each in output.numbers
                        ]
                        output.write(first, (from_wires(each, count, sign) for each, sign in own))
                    phases[span] = _wrapped(batch[1])
                    bar.update(count)
                    first += count
        restore_kept_variables(
            self._new_variables, self._arguments, self._results, results, self._prepared
        )
        return after, results if self._result_columns else None, phases

    def _run_batch(self, inputs: ColumnSet, span: slice) -> tuple[list[int], Array] | None:
        """Run a span of rows as one batch, or return ``None`` if it has to be smaller."""

        def input_at(row: int) -> object:
            return python_rows(inputs.field, slice(span.start + row, span.start + row + 1))[0]

        numbers = zip(inputs.numbers, inputs.read(span), strict=True)
        wires = [wire for number, own in numbers for wire in to_wires(own, number.size)]
        try:
            start = dict(zip(self._input_slots, wires, strict=True))
            return self._batches.run(start, span.stop - span.start)
        except DirtyQubit as fault:
            failing = input_at((fault.wire & -fault.wire).bit_length() - 1)
            raise RuntimeError(self._fault_message(fault, f"on the input {failing}")) from None
        except NotABasisState as fault:
            raise RuntimeError(
                f"The input {input_at(fault.row)} ends on no single basis state: the most likely "
                f"one has the probability {fault.probability:.9g}. A table can show only an oracle "
                "that maps basis states to basis states. Use simulate with amplitudes=True."
            ) from None

    def _fault_message(self, fault: DirtyQubit, when: str) -> str:
        is_superposed = fault.probability < 1 - _SUPERPOSITION_THRESHOLD
        if is_superposed:
            when = f"with probability {fault.probability:.3g} {when}"
        if fault.cause.slot in self._outer_names:
            return dirty_outer_message(self._outer_names[fault.cause.slot], when)
        is_left_over = fault.cause.kind in (Kind.END_CLEAN, Kind.FREE)
        advice = _SUPERPOSITION_ADVICE if is_superposed and is_left_over else None
        return fault.message(self._program.describe_qubit(fault.cause.slot), when, advice)


def _copy(variable: Any) -> Any:
    if isinstance(variable, QuantumArray):
        # QuantumArray.duplicate would keep the indices that a slice has in its parent array.
        return QuantumArray(entries_of(variable)[0].duplicate(), shape=variable.shape)
    return variable.duplicate()


def _with_gates_placed(returned: object) -> object:
    """Exhaust a returned iterator, and refuse a returned context manager.

    Neither has placed its gates yet, so it would look like an oracle that does nothing.
    """
    if isinstance(returned, AbstractContextManager) and not isinstance(returned, QuantumVariable):
        raise TypeError(
            "The function has returned a scope or an environment that it never entered. Use it in "
            "a with statement inside the function, or pass a function such as q_sqrt."
        )
    return [*returned] if isinstance(returned, Iterator) else returned


def _echoes(argument_ids: list[int], result_ids: list[int]) -> tuple[int, ...]:
    """Return the positions of the results that are arguments, unless they only reorder those."""
    if result_ids != argument_ids and sorted(result_ids) == sorted(argument_ids):
        return ()
    return tuple(i for i, each in enumerate(result_ids) if each in argument_ids)


def _is_live_variable(candidate: object) -> bool:
    return isinstance(candidate, QuantumVariable | QuantumArray) and not any(
        entry.is_deleted() for entry in entries_of(candidate)
    )


def _entries(variables: Sequence[Any]) -> list[Any]:
    return [entry for each in variables for entry in entries_of(each)]


def _qubits(variables: Sequence[Any]) -> list[Any]:
    return [qubit for entry in _entries(variables) for qubit in entry[:]]


def _wrapped(phases: Array) -> Array:
    """Reduce the phases to the range above -pi and up to pi."""
    halves = np.rint(phases / math.pi)
    rest = phases - halves * math.pi
    rest[abs(rest) < _ROUNDING] = 0
    wrapped: Array = rest + (halves.astype(int) & 1) * np.where(rest > 0, -math.pi, math.pi)
    return wrapped
