"""The ``cost`` command."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from qrisp_nrsqrt.calls.operations import METHODS
from qrisp_nrsqrt.circuits.wiring import GateTally, Wiring
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.selection import Inputs, Selection
from qrisp_nrsqrt.costs import T_PER_AND, estimate_cost
from qrisp_nrsqrt.isqrt import IntegerMethod
from qrisp_nrsqrt.primitives.gates import sent_to
from qrisp_nrsqrt.primitives.sizes import Format

#: Only isqrt has formulas. The others are counted gate by gate, which takes a minute at this size.
MAX_ANDS = 1_000_000
_MAX_WORKING_BITS = 4096
_KEYS = ("n", "method", "qubits", "toffolis", "t_count", "t_count_mcm")
_HEADINGS = ("n", "method", "qubits", "Toffolis", "T (unitary)", "T (measured)")


def cost_report(
    inputs: Sequence[Inputs], selection: Selection, controlled: bool, as_json: bool
) -> str:
    """A row for each of the ``inputs`` and each method."""
    both: tuple[IntegerMethod, ...] = ("compact", "reference") if selection.in_place else METHODS
    methods = [selection.method] if selection.method else both
    jobs = [(each, method) for each in inputs for method in methods]
    if selection.in_place:
        figures = [_from_formulas(each.values[0], method, controlled) for each, method in jobs]
    else:
        wirings = [_checked(each, replace(selection, method=method)) for each, method in jobs]
        progress(f"Counting the gates of {selection.name}")
        figures = [_counted(wiring, controlled) for wiring in wirings]
    rows = [
        (each.values[0].bits, method, *counts)
        for (each, method), counts in zip(jobs, figures, strict=True)
    ]
    if as_json:
        return json.dumps([dict(zip(_KEYS, row, strict=True)) for row in rows], indent=2)
    table = [_HEADINGS, *(tuple(map(str, row)) for row in rows)]
    column_widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, column_widths)) for line in table)


def _from_formulas(form: Format, method: IntegerMethod, controlled: bool) -> tuple[int, ...]:
    cost = partial(estimate_cost, method=method, signed=form.signed, controlled=controlled)
    unitary, measured = (cost(int(form.bits), compile_mcm=mcm) for mcm in (False, True))
    return unitary.qubits, unitary.toffolis, unitary.t_count, measured.t_count


def _checked(inputs: Inputs, selection: Selection) -> Wiring:
    circuit, formats = selection.circuit(inputs), inputs.formats
    if max(int(circuit.working_bits), int(formats[0].bits)) <= _MAX_WORKING_BITS:
        # The compact plan, which lists few qubits however large it is.
        compact = Wiring.side_by_side(replace(circuit, low_t=False), formats)
        if compact.plan().ands <= MAX_ANDS:
            return replace(compact, circuit=circuit)
    raise ValueError(
        f"{selection.name} of {formats[0].bits} bits is too large to count gate by gate. Use fewer "
        "bits or a lower --prec, or count it with Jasp's count_ops."
    )


def _counted(wiring: Wiring, controlled: bool) -> tuple[int, ...]:
    plan = wiring.plan("1" * controlled)
    with sent_to(GateTally()) as tally:
        plan.place()
    qubits = controlled + wiring.first_scratch + len(tally.wires.intersection(plan.scratch))
    ands, undone = tally.counts["compute_and"], tally.counts["uncompute_and"]
    return qubits, ands, T_PER_AND * (ands + undone), T_PER_AND * ands
