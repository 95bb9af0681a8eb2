"""Comparing outcomes with another simulator, or with the theory."""

import math

import pytest
from qrisp import h


def uniform(variable):
    h(variable)
    return variable


def assert_same_probabilities(found, wanted, tolerance=1e-4):
    """The default allows for Qrisp's simulator, which has single precision."""
    wanted = dict(wanted)
    for outcome in {*found, *wanted}:
        expected = pytest.approx(wanted.get(outcome, 0), abs=tolerance)
        assert found.get(outcome, 0) == expected, outcome


def grover_success(marked, total, iterations):
    return math.sin((2 * iterations + 1) * math.asin(math.sqrt(marked / total))) ** 2
