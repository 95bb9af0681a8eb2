"""The calls that share a check, and the variables that all of them refuse."""

import re

import pytest
from qrisp import QuantumBool, QuantumFloat, QuantumModulus, QuantumVariable

from qrisp_nrsqrt import isqrt_scope, less_scope, q_isqrt, q_less, q_sqrt
from tests.harness.calls import EVERY_CALL


def calls_named(pattern):
    names = [name for name in EVERY_CALL if re.search(pattern, name)]
    return pytest.mark.parametrize("function", [EVERY_CALL[n] for n in names], ids=names)


every_root = calls_named("")
of_a_radicand = calls_named("sqrt")
of_coordinates = calls_named("hypot|sumsq")
fixed_point = calls_named("^(?!.*isqrt).*(sqrt|hypot)")
comparison = pytest.mark.parametrize("function", [q_less, less_scope])
in_place = pytest.mark.parametrize("function", [q_isqrt, isqrt_scope])
with_out = pytest.mark.parametrize("function", [q_isqrt, q_sqrt])


def deleted():
    variable = QuantumFloat(4)
    variable.delete()
    return variable


BAD_VARIABLES = [
    (lambda: 41, TypeError, "must be a QuantumFloat, not int"),
    (lambda: QuantumVariable(4), TypeError, "must be a QuantumFloat, not QuantumVariable"),
    (QuantumBool, TypeError, "must be a QuantumFloat, not QuantumBool"),
    (lambda: QuantumModulus(13), TypeError, "QuantumModulus.*plain QuantumFloat"),
    (deleted, ValueError, "deleted.*new variable"),
    (lambda: QuantumFloat(4, -0.5), ValueError, "exponent -0.5.*integer exponent"),
]
