"""The ``cost`` command, which counts the qubits and gates of a call without compiling it."""

import json
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.selection import Inputs, Selection
from qrisp_nrsqrt.costs import estimate_cost
from qrisp_nrsqrt.frontend.operations import METHODS
from qrisp_nrsqrt.isqrt import IntegerMethod
from qrisp_nrsqrt.primitives.sizes import Format
from qrisp_nrsqrt.tools.counting.plans import count_plan, is_countable

_KEYS = ("n", "method", "qubits", "toffolis", "t_count", "t_count_mcm")
_HEADINGS = ("n", "method", "qubits", "Toffolis", "T (unitary)", "T (measured)")
_SIGN_NOTE = (
    "Note: n is the radicand's bits without a sign. The paper's n includes a sign qubit, so "
    '"cost 15" gives its row for n = 16.'
)


def cost_report(
    inputs: Sequence[Inputs], selection: Selection, controlled: bool, as_json: bool
) -> str:
    """Return a table, or JSON, with one row for each width and method.

    ``inputs`` has one entry for each width that the user asked for.
    """
    all_methods: tuple[IntegerMethod, ...] = (
        ("compact", "reference") if selection.in_place else METHODS
    )
    methods = [selection.method] if selection.method else all_methods
    cases = [(each, method) for each in inputs for method in methods]
    if selection.in_place:
        figures = [
            _counts_from_formulas(each.values[0], method, controlled) for each, method in cases
        ]
    else:
        # Only isqrt has formulas. Counting the others can take a minute, so every size is checked
        # before the first one is counted.
        specs = [(_countable_spec(each, replace(selection, method=m)), each) for each, m in cases]
        progress(f"Counting the gates of {selection.name}")
        figures = [_counts_from_plan(spec, each, controlled) for spec, each in specs]
    rows = [
        (each.values[0].bits, method, *counts)
        for (each, method), counts in zip(cases, figures, strict=True)
    ]
    if as_json:
        return json.dumps([dict(zip(_KEYS, row, strict=True)) for row in rows], indent=2)
    if "reference" in methods:
        # The note goes to stderr, because scripts read the table from stdout.
        print(_SIGN_NOTE, file=sys.stderr)
    table = [_HEADINGS, *(tuple(map(str, row)) for row in rows)]
    column_widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, column_widths)) for line in table)


def _counts_from_formulas(form: Format, method: IntegerMethod, controlled: bool) -> tuple[int, ...]:
    cost = partial(estimate_cost, method=method, signed=form.signed, controlled=controlled)
    unitary, measurement_based = (cost(int(form.bits), compile_mcm=mcm) for mcm in (False, True))
    return unitary.qubits, unitary.toffolis, unitary.t_count, measurement_based.t_count


def _counts_from_plan(spec: CircuitSpec, inputs: Inputs, controlled: bool) -> tuple[int, ...]:
    counts = count_plan(spec, inputs.formats, controlled)
    unitary = counts.unitary
    return counts.qubits, unitary.toffolis, unitary.t_count, counts.measurement_based.t_count


def _countable_spec(inputs: Inputs, selection: Selection) -> CircuitSpec:
    spec = selection.spec(inputs)
    if not is_countable(spec, inputs.formats):
        raise ValueError(
            f"The circuit of {selection.name} for {inputs.formats[0].bits}-bit inputs is too large "
            "to count gate by gate. Use fewer bits or a lower --prec, or count it with Jasp's "
            "count_ops."
        )
    return spec
