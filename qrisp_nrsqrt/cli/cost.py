"""The ``cost`` command."""

import json
from collections.abc import Sequence

from qrisp_nrsqrt.costs import estimate_cost

METHODS = ("compact", "reference")
_HEADINGS = ("n", "method", "qubits", "Toffolis", "T (unitary)", "T (measured)")


def cost_report(widths: Sequence[int], signed: bool, controlled: bool, as_json: bool) -> str:
    rows = [_row(n, method, signed, controlled) for n in widths for method in METHODS]
    if as_json:
        return json.dumps(rows, indent=2)
    table = [_HEADINGS, *(tuple(map(str, row.values())) for row in rows)]
    column_widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, column_widths)) for line in table)


def _row(n: int, method: str, signed: bool, controlled: bool) -> dict[str, int | str]:
    unitary, measured = (
        estimate_cost(n, method=method, signed=signed, controlled=controlled, compile_mcm=mcm)
        for mcm in (False, True)
    )
    return {
        "n": n,
        "method": method,
        "qubits": unitary.qubits,
        "toffolis": unitary.toffolis,
        "t_count": unitary.t_count,
        "t_count_mcm": measured.t_count,
    }
