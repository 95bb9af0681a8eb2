"""Every boolean argument of the public API takes the same values."""

import inspect

import jax.numpy as jnp
import numpy as np
import pytest
from qrisp import QuantumBool, QuantumFloat, cx, make_jaspr

import qrisp_nrsqrt
from qrisp_nrsqrt import (
    SparseBackend,
    count_resources,
    estimate_cost,
    q_isqrt,
    q_less,
    q_sqrt,
    simulate,
)
from tests.harness.calls import assert_refused

PUBLIC = [getattr(qrisp_nrsqrt, name) for name in qrisp_nrsqrt.__all__]
OPTIONS = [
    (function, name)
    for function in filter(callable, PUBLIC)
    for name, parameter in inspect.signature(function).parameters.items()
    if isinstance(parameter.default, bool) and not name.startswith("_")
]


@pytest.mark.parametrize(("function", "option"), OPTIONS)
def test_a_value_that_is_no_truth_value_is_refused(function, option):
    a = QuantumFloat(2)
    required = {"estimate_cost": [8], "SparseBackend": [], "q_less": [a, 1], "less_scope": [a, 1]}
    arguments = required.get(function.__name__, [a])
    message = f"^{option} is of type .*Pass True or False"
    for value in ("no", "", 2, 0.5, [False], np.array([0, 1]), QuantumBool()):
        assert_refused(TypeError, message, function, *arguments, **{option: value})


@pytest.mark.parametrize(
    "value", [None, 0, 1, 1.0, np.False_, np.True_, np.int8(1), np.array(False), jnp.array(True)]
)
def test_a_truth_value_of_any_type_is_accepted(value):
    t_count = 20 if value else 40
    assert estimate_cost(3, compile_mcm=value).t_count == t_count
    for compile in (0, 1):
        root = q_isqrt(QuantumFloat(3))
        assert count_resources(root, compile=compile, compile_mcm=value).t_count == t_count
    assert simulate(q_less(QuantumFloat(1), 0, or_equal=value)) == {bool(value): 1}


def test_none_does_not_turn_a_default_off():
    a, dirty = QuantumFloat(1), QuantumBool()
    cx(a[0], dirty.flip())
    dirty.delete()
    with pytest.raises(RuntimeError, match="is 1"):
        simulate(a, check=None)
    with pytest.raises(RuntimeError, match="is 1"):
        a.get_measurement(backend=SparseBackend(check=None), compile=False)
    coarse = q_sqrt(QuantumFloat(8), prec=-1)
    assert count_resources(coarse, compile=None).qubits == count_resources(coarse).qubits == 11


def test_a_traced_truth_value_is_refused():
    with pytest.raises(TypeError, match="or_equal is of type"):
        make_jaspr(lambda flag: q_less(QuantumFloat(1), 0, or_equal=flag))(True)


@pytest.mark.parametrize("strategy", ["gidney", "margolus"])
def test_the_strategies_of_qrisps_compiler_are_passed_on(strategy):
    root = q_isqrt(QuantumFloat(3))
    compiled = root.qs.compile(compile_mcm=strategy)
    assert count_resources(root, compile_mcm=strategy) == count_resources(compiled)
    assert_refused(TypeError, "True or", count_resources, root, compile=False, compile_mcm=strategy)
