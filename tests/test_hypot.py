"""The arguments of ``q_hypot`` and ``q_rhypot``. Their values are tested in ``circuits/``."""

import pytest
from qrisp import QuantumArray, QuantumFloat

from qrisp_nrsqrt import hypot_scope, q_hypot
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import each_method, result_of, variables
from tests.harness.exact import exact_map


@pytest.mark.parametrize(("exponents", "prec"), [((0, -3), 3), ((-1, 2), 1), ((1, 2), 0)])
def test_prec_defaults_to_the_most_fraction_bits(exponents, prec):
    coordinates = [QuantumFloat(2, exponent) for exponent in exponents]
    with hypot_scope(*coordinates) as distance:
        assert distance.exponent == q_hypot(*coordinates).exponent == -prec


@pytest.mark.parametrize("form", ["function", "scope"])
@pytest.mark.parametrize("operation", ["hypot", "rhypot"])
def test_an_array_stands_for_its_entries(operation, form):
    array = QuantumArray(QuantumFloat(2, -1, signed=True), shape=(3,))
    result = result_of(operation, [array], form, prec=2)
    entries = list(array)
    expected = exact_map(operation, [(2, -1, True)] * 3, 2, "floor", result.size)
    assert_map(every_input(*entries), [result, *entries], expected)


@each_method
@pytest.mark.parametrize("form", ["function", "scope"])
@pytest.mark.parametrize("operation", ["hypot", "rhypot"])
def test_coordinates_that_share_qubits(operation, form, method):
    a, upper = variables([(3, 0, True), (2, 0, False)])
    original_qubits, upper.reg = upper.reg, [a[3], a[1]]
    result = result_of(operation, [a, a, upper], form, prec=2, method=method)
    upper.reg = original_qubits
    exact = exact_map(operation, [(3, 0, True)] * 2 + [(2, 0, False)], 2, "floor", result.size)
    assert_map(every_input(a), [result, a], lambda v: exact(v, v, v >> 3 | v & 2)[:2])
