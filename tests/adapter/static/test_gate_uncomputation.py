"""Inversion, conjugation, ``isqrt_scope`` and uncomputation."""

import math
from contextlib import contextmanager, nullcontext

import pytest
from qrisp import (
    QuantumBool,
    QuantumFloat,
    auto_uncompute,
    conjugate,
    control,
    cx,
    invert,
    multi_measurement,
    z,
)

from qrisp_nrsqrt import count_resources, isqrt_scope, q_isqrt, q_sqrt
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import copy_of, each_rounding
from tests.harness.exact import root_and_remainder, rounded_root, value_of
from tests.harness.unitaries import no_large_unitary

both_methods = pytest.mark.parametrize("method", ["compact", "reference"])
both_modes = pytest.mark.parametrize("compile_mcm", [False, True])


@contextmanager
def conjugated(a, method):
    root = QuantumFloat(3)
    with conjugate(q_isqrt)(a, out=root, method=method):
        yield root, a
    root.delete()


@both_methods
@both_modes
@pytest.mark.parametrize("signed", [False, True])
def test_invert_restores_the_input(signed, compile_mcm, method):
    a = QuantumFloat(7, -1, signed=signed)
    root = q_isqrt(a, method=method)
    with invert():
        q_isqrt(a, out=root, method=method)
    assert_map(every_input(a), [a, root], lambda code: (code, 0), compile_mcm)


@each_rounding
def test_invert_clears_q_sqrt(rounding):
    a = QuantumFloat(5)
    result = q_sqrt(a, 2, rounding=rounding)
    with invert():
        q_sqrt(a, 2, rounding=rounding, out=result)
    assert_map(every_input(a), [a, result], lambda code: (code, 0))


@both_methods
@pytest.mark.parametrize("holding", [conjugated, isqrt_scope])
@pytest.mark.parametrize("inverse", [False, True])
def test_the_body_sees_root_and_remainder(inverse, holding, method):
    a = QuantumFloat(6, -1, signed=True)
    root_copy, remainder_copy = QuantumFloat(3), QuantumFloat(7)
    with invert() if inverse else nullcontext(), holding(a, method=method) as (root, remainder):
        assert remainder is a
        cx(root, root_copy)
        cx(remainder, remainder_copy)
    assert root.is_deleted()
    assert len(a.qs.qv_list) == 3
    outputs = [root_copy, remainder_copy, a]
    assert_map(every_input(a), outputs, lambda code: (*root_and_remainder(code, 6, -1, True), code))


@both_methods
@both_modes
@pytest.mark.parametrize("holding", [conjugated, isqrt_scope])
def test_a_phase_oracle(holding, compile_mcm, method):
    a = QuantumFloat(5)
    superpose(a)
    with holding(a, method=method) as (root, _):
        z(root[0])
    assert_amplitudes([a], [a], lambda v: [v], compile_mcm, sign=lambda v: (-1) ** math.isqrt(v))


def test_nested_scopes_and_an_empty_one():
    a, copy = QuantumFloat(8), QuantumFloat(2)
    with isqrt_scope(a) as (root, _), isqrt_scope(root) as (fourth_root, _):
        cx(fourth_root, copy)
    with isqrt_scope(a):
        pass
    assert_map(every_input(a), [copy, a], lambda code: (math.isqrt(math.isqrt(code)), code))


@pytest.mark.parametrize("error", [KeyError("body"), KeyboardInterrupt()])
def test_an_exception_in_the_body_reaches_the_caller(error):
    a = QuantumFloat(6)
    a[:] = 41
    with pytest.raises(type(error)) as caught, isqrt_scope(a):
        raise error
    assert caught.value is error
    assert (a.qs.env_stack, len(a.qs.qv_list)) == ([], 1)
    assert a.get_measurement() == {41: 1}


def test_an_exception_is_not_hidden_by_a_failed_uncomputation():
    def body(root):
        root.delete()
        raise KeyError("body")

    with pytest.raises(KeyError), control(QuantumBool()), isqrt_scope(QuantumFloat(4)) as (root, _):
        body(root)


@each_rounding
@pytest.mark.parametrize("signed", [False, True])
@no_large_unitary()
def test_uncompute_a_result(signed, rounding):
    a = QuantumFloat(5, -1, signed=signed)
    result = q_sqrt(a, rounding=rounding)
    copy = copy_of(result)
    result.uncompute()
    assert len(a.qs.qv_list) == 2

    def expected(code):
        return rounded_root(value_of(code, 5, -1, signed), 1, rounding), code

    assert_map(every_input(a), [copy, a], expected)


ORACLE_ROOTS = {
    "compact": lambda a: q_isqrt(copy_of(a)),
    "reference": lambda a: q_isqrt(copy_of(a), method="reference"),
    "q_sqrt": q_sqrt,
}


@pytest.mark.parametrize("root_name", ORACLE_ROOTS)
@pytest.mark.parametrize("where", ["nowhere", "outside", "inside", "inside_on_zero", "inverted"])
@no_large_unitary()
def test_auto_uncompute(where, root_name):
    @auto_uncompute
    def oracle(a, c, copy):
        on_inside = where.startswith("inside")
        with control(c[0], ctrl_state=int(where == "inside")) if on_inside else nullcontext():
            root = ORACLE_ROOTS[root_name](a)
        cx(root, copy)

    a, c, copy = QuantumFloat(8), QuantumFloat(1), QuantumFloat(4)
    with {"outside": lambda: control(c[0]), "inverted": invert}.get(where, nullcontext)():
        oracle(a, c, copy)
    assert len(a.qs.qv_list) == 3
    on_codes = {"outside": {1}, "inside": {1}, "inside_on_zero": {0}}.get(where, {0, 1})
    assert_map(every_input(a, c), [copy, a], lambda v, on: (math.isqrt(v) * (on in on_codes), v))


@both_modes
@pytest.mark.parametrize("root_name", ORACLE_ROOTS)
def test_an_uncomputed_phase_oracle(root_name, compile_mcm):
    a = QuantumFloat(4 if root_name != "reference" else 3)
    superpose(a)
    auto_uncompute(lambda a: z(ORACLE_ROOTS[root_name](a)[0]))(a)
    assert_amplitudes([a], [a], lambda v: [v], compile_mcm, sign=lambda v: (-1) ** math.isqrt(v))


@pytest.mark.parametrize("on_temporary", [False, True])
@no_large_unitary()
def test_a_scope_under_auto_uncompute(on_temporary):
    @auto_uncompute
    def is_square(a, flag):
        with isqrt_scope(copy_of(a) if on_temporary else a) as (_, remainder):
            cx((remainder == 0)[0], flag[0])

    a, flag = QuantumFloat(4), QuantumFloat(1)
    superpose(a)
    is_square(a, flag)
    assert_amplitudes([a], [flag, a], lambda v: (int(math.isqrt(v) ** 2 == v), v), False)


def test_a_sum_of_squares_is_uncomputed():
    @auto_uncompute
    def distance(a, b):
        t = a * a + b * b
        return copy_of(q_isqrt(t))

    a, b = QuantumFloat(2), QuantumFloat(2)
    a[:], b[:] = 3, {1: 0.5**0.5, 3: 0.5**0.5}
    result = distance(a, b)
    assert len(a.qs.qv_list) == 3
    assert multi_measurement([b, result]) == {(1, 3): 0.5, (3, 4): 0.5}


@no_large_unitary()
def test_a_24_bit_oracle_costs_two_roots_and_no_unitary():
    a = QuantumFloat(24)
    auto_uncompute(lambda a: z(q_isqrt(copy_of(a))[0]))(a)
    counted = count_resources(a, compile_mcm=True)
    assert (counted.t_count, counted.qubits) == (4 * (101 + 100), 24 + 37)


def test_q_isqrt_on_an_oracles_own_argument_raises():
    with pytest.raises(Exception, match='gate "isqrt" needs to be uncomputed'):
        auto_uncompute(lambda a: z(q_isqrt(a)[0]))(QuantumFloat(4))


@pytest.mark.parametrize("function", [q_isqrt, lambda a: q_sqrt(a, 0)])
def test_a_root_that_is_always_zero_uncomputes(function):
    a = QuantumFloat(2, -4)
    a[:] = 0.125
    function(a).uncompute()
    assert (len(a.qs.qv_list), a.get_measurement()) == (1, {0.125: 1})
