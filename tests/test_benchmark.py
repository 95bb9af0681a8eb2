"""The committed tables, and the README's copy of them, against today's circuits."""

import csv
import re
from pathlib import Path

import pytest

from benchmarks import family, gate_costs, qrisp_arithmetic, report
from tests.harness.amplitudes import superpose
from tests.harness.exact import exact_code, value_of
from tests.harness.sparse import SparseState

TOP = Path(__file__).parents[1]


def committed_table(use):
    with (TOP / "docs" / "benchmark" / f"{use}.csv").open() as file:
        return list(csv.reader(file))


def assert_committed(use, n, name, contenders):
    row = gate_costs.Row(n, name, *contenders[name](n, use))
    counted = [str(cell) for cell in report.cost_table([row])[1]]
    assert counted in [committed[: len(counted)] for committed in committed_table(use)]


@pytest.mark.parametrize("use", gate_costs.USES)
@pytest.mark.parametrize(("n", "name"), [(4, "Qrisp"), (4, "ours"), (16, "ours")])
def test_the_integer_tables_are_up_to_date(n, name, use):
    assert_committed(use, n, name, gate_costs.CONTENDERS)


@pytest.mark.parametrize("job", family.WIDTHS)
@pytest.mark.parametrize(
    "name", ["ours", "ours, low_t", pytest.param("Qrisp", marks=pytest.mark.slow)]
)
def test_the_fixed_point_tables_are_up_to_date(name, job):
    assert_committed(job, family.WIDTHS[job][0], name, family.CONTENDERS)


@pytest.mark.parametrize(("job", "n"), [("sqrt", 4), ("hypot", 3), ("rsqrt", 3), ("rhypot", 1)])
def test_qrisps_arithmetic_does_the_same_job(job, n):
    inputs, prec = family.inputs_of(job, n), family.prec_of(job, n)
    superpose(*inputs)
    result = qrisp_arithmetic.result(job, inputs, prec)
    rows = SparseState(result.qs.compile()).by_codes([result, *inputs, *result.qs.qv_list])
    assert len(rows) == 2 ** sum(variable.size for variable in inputs)
    for found, *codes in rows:
        values = [value_of(code, n, 0, inputs[0].signed) for code in codes[: len(inputs)]]
        assert not any(values) or found == exact_code(job, values, prec, "floor", result.size)


@pytest.mark.parametrize("page", ["README.md", "docs/index.rst"])
def test_the_headline_figures_repeat_the_tables(page):
    def figures(use, n, name):
        qubits, toffolis, t_count = next(r[2:5] for r in committed_table(use) if r[:2] == [n, name])
        return (t_count.split()[0], qubits) if qubits else (toffolis, "")

    rows = [
        ("oracle", "16", "Workbench"),
        ("hypot", "8", None),
        ("rsqrt", "16", "Qualtran"),
        ("rhypot", "6", "Qualtran"),
    ]
    expected = [
        figures(use, n, name)
        for use, n, peer in rows
        for name in ("ours", "ours, low_t", "Qrisp", peer)
        if name
    ]
    text = (TOP / page).read_text(encoding="utf-8")
    assert re.findall(r"(\d+) (?:T / (\d+)|Toffolis)", text) == expected
