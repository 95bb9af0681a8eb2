"""Bad values of ``prec``, ``rounding`` and ``method`` are refused."""

import numpy as np
import pytest
from qrisp import QuantumFloat

from qrisp_nrsqrt import q_rhypot, q_rsqrt, q_sumsq, rhypot_scope, rsqrt_scope, sumsq_scope
from tests.frontend.marks import each_rounded_call
from tests.harness.calls import assert_refused


@each_rounded_call
def test_an_unknown_rounding_or_fixed_point_method(function):
    a = QuantumFloat(4)
    assert_refused(ValueError, "'floor', 'ceil', 'nearest'", function, a, rounding="up")
    assert_refused(ValueError, "'compact', 'low_t'", function, a, method="reference")


@each_rounded_call
def test_a_prec_that_is_not_an_integer(function):
    for prec in (1.5, 2.0, "2", True, np.float64(2), np.array([2])):
        assert_refused(TypeError, "prec must be an.*fraction", function, QuantumFloat(4), prec=prec)


@pytest.mark.parametrize("function", [q_rsqrt, rsqrt_scope, q_rhypot, rhypot_scope])
def test_a_reciprocal_has_no_default_prec(function):
    assert_refused(TypeError, "prec", function, QuantumFloat(4))
    assert_refused(TypeError, "prec must be an integer", function, QuantumFloat(4), prec=None)


@pytest.mark.parametrize("function", [q_sumsq, sumsq_scope])
def test_a_sum_of_squares_takes_two_methods_and_no_rounding(function):
    assert_refused(ValueError, "'compact', 'low_t'", function, QuantumFloat(2), method="reference")
    assert_refused(TypeError, "prec", function, QuantumFloat(2), prec=1)
