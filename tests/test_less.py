"""``q_less`` and ``less_scope``. A side that is a tuple stands for a variable of that format."""

import math
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qrisp import (
    QuantumBool,
    QuantumFloat,
    auto_uncompute,
    conjugate,
    control,
    cx,
    h,
    invert,
    x,
    z,
)

from qrisp_nrsqrt import count_resources, less_scope, q_less
from tests.harness.amplitudes import assert_amplitudes, assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import result_of
from tests.harness.mixed import MixedCall, edge_rows, formats
from tests.harness.unitaries import no_large_unitary

FORMS = ("function", "scope")
each_form = pytest.mark.parametrize("form", FORMS)
each_or_equal = pytest.mark.parametrize("or_equal", [False, True])


def assert_exact_comparison(
    a, b, form, rows=lambda call: every_input(*call.inputs), or_equal=False
):
    call = MixedCall("less", (a, b), or_equal=or_equal)
    result = call.placed(form)
    assert isinstance(result, QuantumBool)
    assert len(result.qs.qv_list) == len(call.inputs) + 1
    assert_map(rows(call), [result, *call.inputs], call.expected(result))


SHAPES = [(1, False), (3, False), (0, True), (2, True)]


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("b_bits", "b_signed"), SHAPES)
@pytest.mark.parametrize(("a_bits", "a_signed"), SHAPES)
@each_or_equal
def test_every_input_of_two_variables(or_equal, a_bits, a_signed, b_bits, b_signed):
    for exponent in [-40, *range(-5, 6), 41]:
        assert_exact_comparison(
            (a_bits, exponent, a_signed),
            (b_bits, 0, b_signed),
            FORMS[exponent % 2],
            or_equal=or_equal,
        )


BOUNDS = [0, 1, 2, 3, 3.5, 4, 4.25, 7, 8, 9, 0.1, 0.5, 1e-300, 1001, 1e300, 10**400, math.inf]
BOUNDS += [Fraction(1, 3), Fraction(22, 7), Decimal("2.1"), np.float32(0.1), np.float64(3)]


@pytest.mark.sampled(3)
@pytest.mark.parametrize(
    "form", [(3, 0, False), (3, -1, True), (2, 1, True), (0, 0, True)], ids=str
)
@pytest.mark.parametrize("bound_is_left", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
@each_or_equal
def test_every_input_against_a_bound(or_equal, sign, bound_is_left, form):
    for index, bound in enumerate(BOUNDS):
        sides = (sign * bound, form) if bound_is_left else (form, sign * bound)
        assert_exact_comparison(*sides, FORMS[(index + bound_is_left) % 2], or_equal=or_equal)


@given(
    formats(5),
    formats(4) | st.floats(allow_nan=False) | st.fractions(-40, 40) | st.integers(-70, 70),
    st.booleans(),
    st.sampled_from(FORMS),
    st.booleans(),
)
def test_random_formats_and_numbers(variable, other, is_swapped, form, or_equal):
    assert_exact_comparison(
        *((other, variable) if is_swapped else (variable, other)), form, or_equal=or_equal
    )


@pytest.mark.sampled(5)
@each_form
@pytest.mark.parametrize(
    "sides",
    [
        ((70, 0, True), (70, 0, True)),
        ((66, -3, False), (65, 1, True)),
        ((70, 0, False), 2**69 + 1),
        (-(2**64) - 1, (66, 0, True)),
        ((70, -70, False), 0.1),
        (Fraction(1, 3), (70, -70, True)),
    ],
    ids=str,
)
def test_wide_edge_values(sides, form):
    def rows(call):
        inputs = edge_rows(call)
        if len(inputs) == 2:
            return inputs
        ((variable, codes),) = inputs
        bound = next(side for side in sides if not isinstance(side, tuple))
        near = math.floor(Fraction(bound) / Fraction(2) ** variable.exponent)
        return [(variable, [*codes, *((near + i) % 2**variable.size for i in range(-2, 3))])]

    assert_exact_comparison(*sides, form, rows)


@each_form
def test_a_variable_against_itself(form):
    a = QuantumFloat(3, signed=True)
    result = result_of("less", [a, a], form)
    assert_map(every_input(a), [result, a], lambda code: (0, code))


def by_function(a, b):
    flag = q_less(a, b)
    z(flag)
    flag.uncompute()


@auto_uncompute
def by_auto_uncompute(a, b):
    z(q_less(a, b))


def by_scope(a, b):
    with less_scope(a, b) as flag:
        z(flag)


def by_conjugation(a, b):
    flag = QuantumBool()
    with conjugate(q_less)(a, b, out=flag):
        z(flag)
    flag.delete()


def by_injection(a, b):
    flag = QuantumBool()
    (flag << q_less)(a, b)
    z(flag)
    with invert():
        assert q_less(a, b, out=flag) is flag
    flag.delete()


@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("is_controlled", [False, True])
@pytest.mark.parametrize(
    "oracle",
    [
        by_function,
        by_scope,
        by_conjugation,
        by_injection,
        by_auto_uncompute,
    ],
)
@no_large_unitary()
def test_a_phase_oracle(oracle, is_controlled, compile_mcm):
    a, b, c = inputs = QuantumFloat(2, signed=True), QuantumFloat(2, -1), QuantumFloat(1)
    superpose(*inputs)
    with control(c[0]) if is_controlled else nullcontext():
        oracle(a, b)

    def sign(a_code, b_code, on):
        return (-1) ** ((on or not is_controlled) and a_code - 8 * (a_code > 3) < b_code / 2)

    assert len(a.qs.qv_list) == 3
    assert_amplitudes(inputs, inputs, lambda *codes: codes, compile_mcm, sign)


def test_the_flag_of_a_scope_works_as_a_control():
    a, flag, copy = QuantumFloat(3), QuantumBool(), QuantumFloat(3)
    with less_scope(2.5, a) as is_above, is_above:
        x(flag)
        cx(a, copy)
    assert_map(every_input(a), [flag, copy], lambda code: (code > 2, code * (code > 2)))


@pytest.mark.sampled(4)
@pytest.mark.parametrize(
    ("a", "b", "ands"),
    [
        ((16, 0, False), (16, 0, False), 16),
        ((16, 0, True), (16, 0, True), 17),
        ((24, -23, False), 0.1, 24),
        ((200, 0, False), 2**199 + 1, 200),
        ((17, 0, False), 10000, 13),
        ((16, 0, True), 0, 0),
        ((8, 0, False), math.inf, 0),
        *(((8, 0, False), bound, 0) for bound in (1000, 256, 255.5, 0, -0.5, -5)),
        *((bound, (8, 0, False), 0) for bound in (1000, 255, -0.5, -5)),
        *(((7, 0, True), bound, 0) for bound in (128, 127.5, -0.5, -128, -128.5, -1000)),
        *((bound, (7, 0, True), 0) for bound in (128, 127, -1, -128.5, -1000)),
        *(((8, 0, False), bound, 1) for bound in (128, 127.5, Fraction(382, 3))),
        *((bound, (8, 0, False), 1) for bound in (127, 127.5)),
        ((8, 1000, False), (8, 0, False), 17),
        ((8, 0, False), (8, 1000, False), 8),
    ],
)
def test_the_ands_of_a_whole_scope(a, b, ands):
    for form in FORMS:
        for call in (MixedCall("less", (a, b)), MixedCall("less", (b, a), or_equal=True)):
            counted = count_resources(call.placed(form), compile_mcm=True)
            assert (counted.t_count, counted.rotations) == (4 * ands, 0)


@pytest.mark.parametrize("compile_mcm", [False, True])
def test_a_scope_with_no_gate_compiles(compile_mcm):
    a = QuantumFloat(3)
    superpose(a)
    with less_scope(a, 0) as flag:
        z(flag)
    assert_amplitudes([a], [a], lambda code: (code,), compile_mcm)


@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("is_controlled", [False, True])
@pytest.mark.parametrize("bound", [None, 0, 1.5, 100])
@each_or_equal
def test_the_result_is_xored_into_any_out(or_equal, bound, is_controlled, compile_mcm):
    a, b, c, out = inputs = QuantumFloat(2), QuantumFloat(2), QuantumBool(), QuantumBool()
    superpose(*inputs)
    with control(c) if is_controlled else nullcontext():
        q_less(a, b if bound is None else bound, or_equal=or_equal, out=out)

    def expected(a, b, on, before):
        right = b if bound is None else bound
        holds = a <= right if or_equal else a < right
        return a, b, on, before ^ (holds and (on or not is_controlled))

    assert_sparse_amplitudes(inputs, inputs, expected, compile_mcm)


@pytest.mark.parametrize("compile_mcm", [False, True])
def test_phase_kickback_onto_a_minus_state(compile_mcm):
    a, minus = QuantumFloat(3), QuantumBool()
    superpose(a)
    with conjugate(lambda flag: (x(flag), h(flag)))(minus):
        q_less(a, 5, out=minus)
    assert_amplitudes([a], [a], lambda code: (code,), compile_mcm, lambda code: (-1) ** (code < 5))
