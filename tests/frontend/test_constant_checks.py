"""Plain numbers that are refused as an origin, a softening or a side of a comparison."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from qrisp import QuantumFloat

from tests.frontend.marks import BAD_VARIABLES, each_comparison, each_vector_call
from tests.harness.calls import assert_refused


@each_vector_call
@pytest.mark.parametrize(
    ("constant", "neighbours"),
    [
        (0.1, "0 and 0.25"),
        (np.float32(100.1), "100 and 100.25"),
        (-1 / 3, "-0.5 and -0.25"),
        (Fraction(7, 5), "1.25 and 1.5"),
        (Decimal("2.6"), "2.5 and 2.75"),
        (math.pi, "3 and 3.25"),
    ],
)
def test_a_constant_with_no_short_binary_form(constant, neighbours, function):
    a, message = QuantumFloat(4, -2), "no short binary form. Pass"
    nearest = rf"origin.*{message}.*multiples of 2\*\*-2 are {neighbours}\."
    assert_refused(ValueError, nearest, function, a, origin=[constant])
    assert_refused(ValueError, f"softening.*{message}", function, a, softening=constant)


@each_vector_call
def test_a_softening_that_is_not_a_real_number(function):
    for softening in (QuantumFloat(2), None, "1", [1]):
        message = "softening is of type.*real number"
        assert_refused(TypeError, message, function, QuantumFloat(2), softening=softening)


@each_comparison
@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        *BAD_VARIABLES[1:],
        (lambda: math.nan, ValueError, "NaN.*real number"),
        (lambda: Decimal("NaN"), ValueError, "NaN"),
        (lambda: "3", TypeError, "is of type str.*real number"),
        (lambda: 2j, TypeError, "is of type complex"),
        (lambda: np.array([1, 2]), TypeError, "is of type ndarray"),
    ],
)
def test_a_bad_side_of_a_comparison(make, error, message, function):
    assert_refused(error, f"left side.*{message}", function, make(), QuantumFloat(2))
    assert_refused(error, f"right side.*{message}", function, QuantumFloat(2), make())
