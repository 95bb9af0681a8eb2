"""The committed tables, and the README's copy of them, against today's circuits."""

import csv
import re
from pathlib import Path

import pytest

from benchmarks import gate_costs, report

TOP = Path(__file__).parents[1]


def committed_table(use):
    with (TOP / "docs" / "benchmark" / f"{use}.csv").open() as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("use", gate_costs.USES)
@pytest.mark.parametrize(("n", "name"), [(4, "Qrisp"), (4, "qrisp-nrsqrt"), (16, "qrisp-nrsqrt")])
def test_the_tables_are_up_to_date(n, name, use):
    row = gate_costs.Row(n, name, *gate_costs.CONTENDERS[name](n, use))
    counted = [str(cell) for cell in report.cost_table([row])[1]]
    assert counted in [committed[: len(counted)] for committed in committed_table(use)]


def test_the_readme_repeats_the_table():
    readme = (TOP / "README.md").read_text(encoding="utf-8")
    expected = [
        (qubits, toffolis, t.split()[0], t.split()[-1])
        for n, _, qubits, toffolis, t, *_ in committed_table("plain")
        if n == "16"
    ]
    assert re.findall(r"\| (\d+) \| (\d+) \| (\d+) \| (\d+) \|", readme) == expected
