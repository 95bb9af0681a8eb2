"""The committed tables against today's circuits."""

import itertools
from pathlib import Path

import numpy as np
import pytest

from benchmarks import (
    arithmetic,
    contest,
    exhaustive,
    family,
    gate_costs,
    headline,
    pairs,
    qrisp_arithmetic,
    report,
)
from tests.harness.amplitudes import superpose
from tests.harness.bits import every_input, run
from tests.harness.calls import each_rounding, variables
from tests.harness.exact import exact_code, value_of
from tests.harness.sparse import SparseState

TOP = Path(__file__).parents[1]
TABLES = TOP / "docs" / "benchmark"


def committed_table(use):
    return report.read_table(TABLES / f"{use}.csv")


def assert_committed(use, n, name, contenders):
    row = gate_costs.Row(n, name, *contenders[name](n, use))
    counted = [str(cell) for cell in report.cost_table([row])[1]]
    assert counted in [committed[: len(counted)] for committed in committed_table(use)]


@pytest.mark.parametrize("use", gate_costs.USES)
@pytest.mark.parametrize(("n", "name"), [(4, "Qrisp"), (4, "ours"), (16, "ours")])
def test_the_integer_tables_are_up_to_date(n, name, use):
    assert_committed(use, n, name, gate_costs.CONTENDERS)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("job", family.WIDTHS)
@pytest.mark.parametrize(
    "name", ["ours", "ours, low_t", pytest.param("Qrisp", marks=pytest.mark.slow)]
)
def test_the_fixed_point_tables_are_up_to_date(name, job):
    assert_committed(job, family.WIDTHS[job][0], name, family.CONTENDERS)


@pytest.mark.sampled(2)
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("two_points", pairs.two_points_table),
        ("potential", pairs.potential_table),
        ("arithmetic", arithmetic.table),
        ("contest", contest.table),
    ],
)
def test_the_small_tables_are_up_to_date(name, table):
    assert committed_table(name) == [list(map(str, row)) for row in table()]


def test_qrisps_threshold_does_the_same_job():
    inputs = variables([(3, 0, False)] * 4)
    flag = qrisp_arithmetic.is_closer(inputs[:2], inputs[2:], 5)
    cases = every_input(*inputs)
    found = run(cases, [flag, *flag.qs.qv_list])[0]
    x, y, u, v = (np.array(codes) for _, codes in cases)
    assert np.array_equal(found, (x - u) ** 2 + (y - v) ** 2 < 25)


@pytest.mark.parametrize("method", ["compact", pytest.param("low_t", marks=pytest.mark.slow)])
def test_the_pair_potential_on_the_published_terms(method):
    corners = np.array([*itertools.product([0, 1, 128, 255], repeat=6)]).T
    sample = np.random.default_rng(2).integers(256, size=(6, 5000))
    verdicts = np.concatenate([*exhaustive.potential(method, [list(corners), list(sample)])])
    assert len(verdicts) == 4**6 - 4**3 + 5000
    assert verdicts.all()


@each_rounding
@pytest.mark.parametrize("job", ["sqrt", "rsqrt"])
def test_the_check_of_every_input_takes_the_one_right_code(job, rounding):
    for radicand, prec in itertools.product(range(40), [-1, 0, 2]):
        terms = job == "rsqrt", prec, rounding, 5
        taken = [code for code in range(32) if exhaustive.is_right(code, radicand, *terms)]
        assert taken == [exact_code(job, [radicand], prec, rounding, 5)]


@pytest.mark.parametrize(("job", "n"), [("sqrt", 4), ("rhypot", 2)])
def test_every_input_of_a_small_format(job, n):
    assert np.concatenate([*exhaustive.fixed_point(job, n, "compact", "nearest")]).all()


def test_a_miss_of_the_potential_is_measured_modulo_the_accumulator():
    points, before = np.array([[3], [4], [0]]), np.array([2**25 - 1])
    exact = (before + round(2**24 / 5)) % 2**25
    for miss in (-33, 0, 33):
        assert pairs.misses_of_potential(points, 0 * points, before, exact + miss) == abs(miss)


def test_a_heading_names_the_two_figures_of_its_column():
    table = report.with_headings(["Qubits", "T"], [[7, "44 / 88"], [13, 448]])
    assert table[0] == ["Qubits", "T (measurement-based / unitary)"]


@pytest.mark.parametrize("name", [*gate_costs.USES, *family.WIDTHS, "two_points"])
def test_the_committed_headings_are_up_to_date(name):
    headings, *body = committed_table(name)
    names = [heading.removesuffix(f" {report.BOTH_KINDS}") for heading in headings]
    assert headings == report.with_headings(names, body)[0]


def test_the_headline_table_follows_from_the_others():
    assert committed_table("headline") == headline.table(TABLES)


def test_the_contests_check_fails_with_one_bit_less():
    inputs = range(contest.LARGEST - 5000, contest.LARGEST + 1)
    assert contest.error_shares("compact", inputs).max() < 1
    assert contest.error_shares("compact", inputs, contest.PREC - 1).max() > 1
