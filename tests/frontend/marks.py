"""Marks that run a test on each call that shares a check, and variables that all calls refuse."""

import re

import pytest
from qrisp import QuantumBool, QuantumFloat, QuantumModulus, QuantumVariable

from qrisp_nrsqrt import isqrt_scope, less_scope, q_isqrt, q_less, q_sqrt
from tests.harness.calls import EVERY_CALL


def each_call_matching(pattern):
    names = [name for name in EVERY_CALL if re.search(pattern, name)]
    return pytest.mark.parametrize("function", [EVERY_CALL[n] for n in names], ids=names)


each_call = each_call_matching("")
each_radicand_call = each_call_matching("sqrt")
each_vector_call = each_call_matching("hypot|sumsq")
each_rounded_call = each_call_matching("^(?!.*isqrt).*(sqrt|hypot)")
each_comparison = pytest.mark.parametrize("function", [q_less, less_scope])
each_in_place_call = pytest.mark.parametrize("function", [q_isqrt, isqrt_scope])
each_root_with_out = pytest.mark.parametrize("function", [q_isqrt, q_sqrt])


def deleted_variable():
    variable = QuantumFloat(4)
    variable.delete()
    return variable


#: Each row has a function that makes a bad variable, the error, and a pattern for its message.
BAD_VARIABLES = [
    (lambda: 41, TypeError, "must be a QuantumFloat, not int"),
    (lambda: QuantumVariable(4), TypeError, "must be a QuantumFloat, not QuantumVariable"),
    (QuantumBool, TypeError, "must be a QuantumFloat, not QuantumBool"),
    (lambda: QuantumModulus(13), TypeError, "QuantumModulus.*plain QuantumFloat"),
    (deleted_variable, ValueError, "deleted.*new variable"),
    (lambda: QuantumFloat(4, -0.5), ValueError, "exponent -0.5.*integer exponent"),
]
