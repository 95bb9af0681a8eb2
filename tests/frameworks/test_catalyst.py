"""Catalyst's ``qjit``, which takes no callback, and no measurement deep in cached functions."""

import pytest
from qrisp import QuantumFloat, boolean_simulation, cx, measure, qache, qjit

from qrisp_nrsqrt import isqrt_scope, less_scope, q_isqrt, q_sqrt


def through_scope(a):
    copy = QuantumFloat(2)
    with isqrt_scope(a) as (root, _):
        cx(root, copy)
    return copy


def is_high(a):
    copy = QuantumFloat(1)
    with less_scope(4.5, a) as high:
        cx(high[0], copy[0])
    return copy


def program_of(function):
    def program(value):
        a = QuantumFloat(3)
        a[:] = value
        return measure(function(a))

    return program


@pytest.mark.parametrize("wrapper", [qache, lambda function: function], ids=["qache", "plain"])
@pytest.mark.parametrize(
    ("function", "results"),
    [(q_isqrt, [1, 2]), (q_sqrt, [1, 2]), (through_scope, [1, 2]), (is_high, [0, 1])],
)
def test_qjit(function, results, wrapper):
    compiled = qjit(program_of(wrapper(function)))
    assert [compiled(3), compiled(7)] == results


def test_qjit_after_boolean_simulation_has_traced_the_function():
    program = program_of(qache(through_scope))
    assert boolean_simulation(program)(7) == qjit(program)(7) == 2


def test_catalyst_refuses_a_measurement_five_cached_calls_deep():
    """On plain Qrisp. Once this fails, our stages may be cached functions again."""

    def nested(depth):
        return qache(lambda a: nested(depth - 1)(a)) if depth else lambda a: measure(a[0])

    assert qjit(lambda: nested(4)(QuantumFloat(1)))() == 0
    with pytest.raises(Exception, match="AnnotateInvalidGradientFunctions"):
        qjit(lambda: nested(5)(QuantumFloat(1)))()
