"""The manual's way from a count to physical qubits and run time, which needs Qualtran."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest
from qrisp import QuantumFloat, z

from qrisp_nrsqrt import count_resources, oracle_table, sqrt_scope
from tests.harness.examples import assert_examples_hold

PAGE = (Path(__file__).parents[2] / "docs" / "counting.rst").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def page():
    """The names that the page's examples define, once all of them have held."""
    names = assert_examples_hold("counting.rst", PAGE)
    # Qualtran installs Microsoft's qdk, which sends telemetry once it is imported.
    assert not {"qdk", "qsharp"} & set(sys.modules)
    return names


def test_the_search_has_the_right_number_of_iterations(page):
    table = oracle_table(page["mark_between"], [QuantumFloat(5), QuantumFloat(5)])
    assert table.marked.sum() == 16


def test_no_distance_makes_up_for_the_factory(page):
    with pytest.raises(ValueError, match="better factory"):
        page["estimate"](replace(page["counted"], toffolis=10**12), budget=0.01)


def test_what_the_page_says_of_the_model(page):
    model = page["PhysicalCostModel"].make_gidney_fowler(data_d=19)
    parameters, data = model.physical_params, model.data_block
    assert (parameters.physical_error, parameters.cycle_time_us) == (0.001, 1)
    assert data.n_tiles(100) == 150
    assert round(model.factory.n_physical_qubits() / data.n_physical_qubits(10)) == 14
    estimate, counted = page["estimate"], page["counted"]
    with_rotations = estimate(replace(counted, rotations=100), 0.01)
    assert with_rotations == estimate(replace(counted, t_outside_toffolis=1100), 0.01)
    assert with_rotations != estimate(counted, 0.01)


@pytest.mark.parametrize(("bits", "pays"), [(16, True), (32, True), (64, False)])
def test_the_rule_for_when_low_t_pays(bits, pays, page):
    logical, products = {}, {}
    for method in ("compact", "low_t"):
        a = QuantumFloat(bits)
        with sqrt_scope(a, method=method) as root:
            z(root[0])
        once = count_resources(a, compile=False)
        _, qubits, seconds = page["estimate"](replace(once, toffolis=25 * once.toffolis), 0.01)
        logical[method], products[method] = once.qubits, qubits * seconds
    assert (logical["low_t"] < 140 + 2 * logical["compact"]) == pays
    assert (products["low_t"] < products["compact"]) == pays
