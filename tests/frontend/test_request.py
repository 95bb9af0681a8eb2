"""The behaviour that all scopes share, with ``method="compact"`` and ``method="low_t"``."""

import math
from contextlib import nullcontext

import pytest
from qrisp import (
    QuantumFloat,
    auto_uncompute,
    control,
    cx,
    gidney_adder,
    invert,
    make_jaspr,
    uint_lt,
    z,
)

from qrisp_nrsqrt import count_resources, isqrt_scope, sqrt_scope
from tests.harness.amplitudes import assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import EVERY_CALL, FIXED_POINT, copy_of, each_method
from tests.harness.exact import exact_code, root_and_remainder
from tests.harness.unitaries import no_large_unitary

each_operation = pytest.mark.parametrize("operation", FIXED_POINT)
each_uncomputation = pytest.mark.parametrize("compile_mcm", [False, True])


def scope(operation, a, method):
    return EVERY_CALL[f"{operation}_scope"](a, prec=2, method=method)


def expected_code(operation, code):
    return exact_code(operation, [code], 2, "floor", 3)


@each_method
@each_operation
def test_the_input_can_be_read_and_scopes_nest_on_it(operation, method):
    a = QuantumFloat(4)
    with scope(operation, a, method) as outer, sqrt_scope(a, method=method) as inner:
        with sqrt_scope(outer, prec=1, method=method) as of_outer:
            copies = [copy_of(variable) for variable in (a, outer, inner, of_outer)]
        assert not outer.is_deleted()

    def expected(code):
        return (
            code,
            expected_code(operation, code),
            math.isqrt(code),
            math.isqrt(expected_code(operation, code)),
        )

    assert len(a.qs.qv_list) == 5
    assert_map(every_input(a), copies, expected)


@pytest.mark.sampled(5)
@each_method
@each_operation
@pytest.mark.parametrize("ctrl_state", ["1", "0", "10"])
def test_only_the_body_pays_for_a_control(ctrl_state, operation, method):
    def t_count(environment, is_controlled):
        a, c, copy = QuantumFloat(6), QuantumFloat(len(ctrl_state)), QuantumFloat(1)
        outer = control(c[:], ctrl_state=ctrl_state) if is_controlled else nullcontext()
        with outer, environment(a) as result:
            cx(result[0], copy[0])
        return count_resources(a, compile_mcm=True).t_count

    def environment(a):
        return scope(operation, a, method)

    assert t_count(environment, True) == t_count(environment, False) + t_count(nullcontext, True)


@pytest.mark.sampled(5)
@each_method
@pytest.mark.parametrize("operation", ["isqrt", *FIXED_POINT])
def test_an_exception_in_the_body_reaches_the_caller(operation, method):
    a, error = QuantumFloat(4), KeyError("body")
    with pytest.raises(KeyError) as caught, EVERY_CALL[f"{operation}_scope"](a, method=method):
        raise error
    assert caught.value is error
    assert (a.qs.env_stack, len(a.qs.qv_list)) == ([], 1)
    assert a.get_measurement() == {0: 1}


@pytest.mark.sampled(3)
@each_method
@each_operation
@pytest.mark.parametrize("environment", [nullcontext, invert, lambda: control(QuantumFloat(1)[0])])
def test_an_empty_body(environment, operation, method):
    a = QuantumFloat(3)
    superpose(a)
    with environment(), scope(operation, a, method):
        pass
    assert_sparse_amplitudes([a], [a], lambda code: [code], compile_mcm=True)


@pytest.mark.sampled(5)
@each_method
@each_operation
@each_uncomputation
@pytest.mark.parametrize("on_temporary", [False, True])
@no_large_unitary()
def test_auto_uncompute_does_not_uncompute_a_scope_again(
    on_temporary, compile_mcm, operation, method
):
    def oracle(a):
        with scope(operation, copy_of(a) if on_temporary else a, method) as result:
            z(result[1])

    a, plain = QuantumFloat(4), QuantumFloat(4)
    superpose(a)
    auto_uncompute(oracle)(a)
    oracle(plain)
    assert len(a.qs.qv_list) == 1
    t_counts = {count_resources(each, compile_mcm=compile_mcm).t_count for each in (a, plain)}
    assert len(t_counts) == 1
    assert_sparse_amplitudes(
        [a],
        [a],
        lambda v: [v],
        compile_mcm,
        sign=lambda v: (-1) ** (expected_code(operation, v) >> 1),
    )


COMPARISONS = {
    "equal": (lambda result, a: result == 1, lambda code, _: code == 4),
    "between": (
        lambda result, a: (result >= 0.5) & (result < 1.25),
        lambda code, _: 2 <= code < 5,
    ),
    "with the input": (
        lambda result, a: uint_lt(result, a, gidney_adder),
        lambda code, value: code < value,
    ),
}


@pytest.mark.sampled(5)
@each_method
@pytest.mark.parametrize("operation", ["sqrt", "rhypot"])
@pytest.mark.parametrize(
    ("comparison", "on_temporary"),
    # "with the input" is not tested on a temporary. Qrisp reports a cyclic dependency when uint_lt
    # compares any two temporary variables of which one was computed from the other.
    [*((name, False) for name in COMPARISONS), ("equal", True), ("between", True)],
)
@no_large_unitary()
def test_a_comparison_made_in_the_body_is_uncomputed(comparison, on_temporary, operation, method):
    compare, holds = COMPARISONS[comparison]

    @auto_uncompute
    def oracle(a):
        radicand = copy_of(a) if on_temporary else a
        with scope(operation, radicand, method) as result:
            z(compare(result, radicand))

    a = QuantumFloat(3)
    superpose(a)
    oracle(a)
    assert len(a.qs.qv_list) == 1
    assert_sparse_amplitudes(
        [a], [a], lambda v: [v], False, sign=lambda v: (-1) ** holds(expected_code(operation, v), v)
    )


@pytest.mark.sampled(3)
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("bits", [*range(1, 10), 16])
def test_the_integer_scope_with_low_t(bits, signed):
    exponent = -(bits % 3 == 0)
    a = QuantumFloat(bits, exponent, signed=signed)
    with isqrt_scope(a, method="low_t") as (root, remainder):
        copies = [copy_of(root), copy_of(remainder)]

    def expected(code):
        return *root_and_remainder(code, bits, exponent, signed), code

    assert_map(every_input(a), [*copies, a], expected)


@each_uncomputation
@pytest.mark.parametrize("signed", [False, True])
def test_the_integer_scope_with_low_t_as_a_phase_oracle(signed, compile_mcm):
    a = QuantumFloat(6, signed=signed)
    superpose(a)
    with isqrt_scope(a, method="low_t") as (root, remainder):
        z(root[0])
        z(remainder[1])

    def sign(code):
        root, remainder = root_and_remainder(code, 6, 0, signed)
        return (-1) ** (root + (remainder >> 1))

    assert_sparse_amplitudes([a], [a], lambda code: [code], compile_mcm, sign)


def test_a_scope_is_checked_where_it_is_entered():
    a = QuantumFloat(4)
    created_early = sqrt_scope(a)
    with control(a[0]), pytest.raises(ValueError, match="control qubit"), created_early:
        z(a[1])
    with created_early as root:
        assert root.size == 2


@pytest.mark.parametrize("is_traced", [False, True])
@pytest.mark.parametrize("name", ["isqrt_scope", "less_scope"])
def test_a_scope_is_entered_only_once(name, is_traced):
    def program():
        a = QuantumFloat(2)
        once = EVERY_CALL[name](a)
        with once, pytest.raises(ValueError, match=r"only once.*new scope"), once:
            pass
        with pytest.raises(ValueError, match=r"only once.*new scope"), once:
            pass
        return a

    if is_traced:
        make_jaspr(program)()
    else:
        assert len(program().qs.qv_list) == 1


def test_a_scope_as_a_decorator_opens_for_each_call():
    a = QuantumFloat(4)
    remainder = isqrt_scope(a)(lambda: copy_of(a))
    copies = [remainder(), remainder()]
    assert_map(every_input(a), [a, *copies], lambda v: (v, *[v - math.isqrt(v) ** 2] * 2))
