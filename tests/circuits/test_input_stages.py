"""The values, formats and amplitudes of sums of squares with an origin and a softening.

In the cases below, a tuple ``(bits, exponent, signed)`` stands for a variable of that format, and a
number stands for a constant.
"""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qrisp import QuantumFloat

from qrisp_nrsqrt import hypot_scope, q_hypot, q_sumsq
from tests.harness.amplitudes import assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import ROUNDINGS, VECTOR, WAYS, each_method, result_of
from tests.harness.mixed import MixedCall, edge_rows, formats, small_constants

each_operation = pytest.mark.parametrize("operation", VECTOR)


def placed(operation, coordinates, origin, softening, prec, rounding, form, method):
    rounded = {} if operation == "sumsq" else {"prec": prec, "rounding": rounding}
    call = MixedCall(operation, coordinates, origin, softening=softening, method=method, **rounded)
    result = call.placed(form)
    assert not result.signed
    assert operation == "sumsq" or result.exponent == -prec
    assert len(result.qs.qv_list) == len(call.inputs) + 1
    return call, result


def check_values(*arguments, rows=None):
    """Compare the result with exact arithmetic, and return how many of its top bits stay unused."""
    call, result = placed(*arguments)
    expected, inputs = call.expected(result), rows(call) if rows else every_input(*call.inputs)
    assert_map(inputs, [result, *call.inputs], expected)
    # A saturated result fills any width, so it says nothing about the width that is needed.
    cases = zip(*(codes for _, codes in inputs), strict=True)
    largest = max((expected(*row)[0] for row in cases if not call.saturates(row)), default=0)
    return result.size - max(int(largest).bit_length(), 1)


CASES = [
    ([(3, 0, False)], [2], 0),
    ([(3, 0, False)], [4], 0),
    ([(1, 0, False)], [1], 0),
    ([(3, 0, False)], [7.96875], 0),
    ([(3, 0, False)], [8], 0),
    ([(3, 0, False)], [-0.375], 0),
    ([(2, 0, False)], [100], 0),
    ([(2, -1, True)], [-2], 0),
    ([(2, -1, True)], [-37], 0.5),
    ([(2, 2, True)], [1], 0),
    ([(0, 0, True)], [(0, 1, True)], 0),
    ([(3, 0, False)], [(3, 0, False)], 0),
    ([(3, 0, True)], [(3, 0, True)], 1),
    ([(2, 1, False)], [(3, -2, True)], 0),
    ([(3, -2, True)], [(2, 1, False)], 0.125),
    ([(1, -3, False)], [(1, 3, False)], 0),
    ([(2, 0, False)] * 2, [3, 1.5], 0),
    ([(2, 0, False)] * 2, [(2, 0, False)] * 2, 0.5),
    ([(2, 0, True), (2, -1, False)], [0, (1, 1, True)], 0),
    ([(2, 0, True), (2, -1, False), (1, 1, True)], [-4, 0.75, (1, 0, False)], 3),
    ([(2, 0, False), (1, -2, True)], None, 0),
    ([(2, 0, False), (1, 0, True)], None, 0.75),
    ([(1, 0, False)], None, -1),
    ([(2, 1, False)], None, -21),
    ([(2, 0, True)] * 2, None, 32),
]


@pytest.mark.sampled(17)
@each_operation
@pytest.mark.parametrize(("coordinates", "origin", "softening"), CASES, ids=str)
def test_every_input(coordinates, origin, softening, operation):
    offset = CASES.index((coordinates, origin, softening))
    for i, way in enumerate(WAYS):
        prec, rounding = [-1, 0, 3, 6][(i + offset) % 4], ROUNDINGS[(i + offset) % 3]
        assert check_values(operation, coordinates, origin, softening, prec, rounding, *way) in (
            0,
            1,
        )


@pytest.mark.slow
@given(
    st.sampled_from(VECTOR),
    st.lists(st.tuples(formats(2), formats(2) | small_constants), min_size=1, max_size=2),
    st.just(0) | small_constants,
    st.integers(-3, 6),
    st.sampled_from(ROUNDINGS),
    st.sampled_from(WAYS),
)
def test_any_formats(operation, pairs, softening, prec, rounding, way):
    assert check_values(operation, *zip(*pairs, strict=True), softening, prec, rounding, *way) in (
        0,
        1,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("operation", "coordinates", "origin", "softening"),
    [
        ("sumsq", [(24, 0, False)] * 2, [(24, 0, False)] * 2, 0),
        ("sumsq", [(22, -1, True)], [(21, 1, True)], 2**20 + 0.25),
        ("sumsq", [(3, 0, True)], [Fraction(2**66 + 1, 2)], 0),
        ("hypot", [(22, 0, True)], [-(2**22)], 0),
        ("hypot", [(66, 0, False)], [2**65 + 1], 3),
        ("rhypot", [(22, 0, True)], [2**22 + 1], 0),
    ],
)
def test_wide_edge_values(operation, coordinates, origin, softening):
    way = random.Random(str(origin)).choice(WAYS[::2])
    unused_bits = check_values(
        operation, coordinates, origin, softening, 2, "nearest", *way, rows=edge_rows
    )
    assert unused_bits in (0, 1)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize(("form", "method"), WAYS)
@each_operation
def test_amplitudes(operation, form, method, compile_mcm):
    coordinates, origin = [(1, 0, True), (2, 0, False)], [(1, -1, False), 1]
    rounded = {} if operation == "sumsq" else {"prec": 1}
    call = MixedCall(operation, coordinates, origin, softening=0.5, method=method, **rounded)
    superpose(*call.inputs)
    result = call.placed(form)
    outputs = [result, *call.inputs]
    assert_sparse_amplitudes(call.inputs, outputs, call.expected(result), compile_mcm)


@pytest.mark.parametrize(("form", "method"), WAYS)
def test_an_origin_that_shares_qubits_with_the_coordinates(form, method):
    x, y = QuantumFloat(2, signed=True), QuantumFloat(2)
    result = result_of("sumsq", [x, y, x], form, origin=(y, x, x), method=method)
    assert_map(every_input(x, y), [result], lambda a, b: [2 * (a - 8 * (a > 3) - b) ** 2])


@each_method
def test_the_inputs_can_be_read_in_the_scope(method):
    x, u = QuantumFloat(2), QuantumFloat(2)
    with hypot_scope(x, origin=(u,), method=method):
        inner = q_sumsq(x, u)
    assert_map(every_input(x, u), [inner, x, u], lambda a, b: (a * a + b * b, a, b))


@pytest.mark.parametrize(
    ("options", "prec"),
    [
        ({"origin": (4, 0)}, 1),
        ({"origin": (0.125, 0)}, 3),
        ({"origin": (QuantumFloat(2, -4), 0.25)}, 4),
        ({"softening": 0.75}, 2),
    ],
)
def test_the_default_prec_counts_the_origin_and_the_softening(options, prec):
    x, y = QuantumFloat(2, -1), QuantumFloat(2, 1)
    assert q_hypot(x, y, **options).exponent == -prec
    assert q_sumsq(x, y, **options).exponent == -2 * prec
