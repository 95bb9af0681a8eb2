"""The values and formats of every out-of-place root, as a function and as a scope."""

import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qrisp import QuantumFloat, multi_measurement

from qrisp_nrsqrt import q_hypot, q_rhypot, q_rsqrt
from tests.harness.amplitudes import assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import (
    FIXED_POINT,
    ROUNDINGS,
    WAYS,
    each_method,
    each_rounding,
    edge_codes,
    function_of,
    result_of,
    variables,
)
from tests.harness.exact import exact_code, exact_map, value_of


def check_values_and_format(operation, formats, prec, rounding, form, method, codes=None):
    """Compare the result with exact arithmetic, on the given ``codes`` or else on every input."""
    inputs = variables(formats)
    result = result_of(operation, inputs, form, prec=prec, rounding=rounding, method=method)
    assert (result.exponent, result.signed) == (-prec, False)
    assert len(result.qs.qv_list) == len(inputs) + 1
    expected = exact_map(operation, formats, prec, rounding, result.size)
    if operation.startswith("r"):
        # The smallest nonzero input gives the largest reciprocal. An input that is only a sign has
        # no positive value, and counts as having one bit.
        values = [value_of(1, 1, min(exponent for _, exponent, _ in formats))]
        largest = exact_code(operation, values, prec, rounding, result.size)
    else:
        is_vector = operation == "hypot"
        largest = expected(*(2**bits - (not (is_vector and s)) for bits, _, s in formats))[0]
    assert 0 <= result.size - max(largest.bit_length(), 1) <= (operation == "hypot")
    rows = every_input(*inputs) if codes is None else list(zip(inputs, codes, strict=True))
    assert_map(rows, [result, *inputs], expected)


@pytest.mark.sampled(17)
@each_rounding
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("operation", ["sqrt", "rsqrt"])
@pytest.mark.parametrize("bits", [1, 2, 3, 4, pytest.param(5, marks=pytest.mark.slow)])
def test_every_input_of_one_radicand(bits, operation, signed, rounding):
    # The circuit depends on prec and the exponent only through this shift. The range goes from a
    # result that is always 0 to a radicand with more appended zeros than bits.
    for shift in range(-bits - 3, bits + 4):
        prec = shift % 5 - 2
        exponent = (shift - 2 * prec) * (1 if operation == "sqrt" else -1)
        # Each width runs two of the four combinations of form and method, and the next width runs
        # the other two.
        for form, method in WAYS[1:3] if bits % 2 else WAYS[::3]:
            check_values_and_format(
                operation, [(bits, exponent, signed)], prec, rounding, form, method
            )


VECTORS = [
    [(1, 0, False)],
    [(4, -1, True)],
    [(0, 0, True), (0, 1, True)],
    [(1, 0, False), (1, 0, False)],
    [(3, 0, False), (3, 0, False)],
    [(3, 0, True), (3, 0, True)],
    [(4, -2, False), (1, 1, True)],
    [(1, -3, True), (2, 2, False)],
    [(2, 1, True), (3, 2, False)],
    [(2, 0, True)] * 3,
    [(3, -1, False), (1, 0, True), (2, -2, True)],
    [(1, 0, True)] * 4,
    [(1, 0, False)] * 7,
]


@pytest.mark.sampled(17)
@each_rounding
@pytest.mark.parametrize("operation", ["hypot", "rhypot"])
@pytest.mark.parametrize("formats", VECTORS, ids=str)
def test_every_input_of_a_vector(formats, operation, rounding):
    offset = VECTORS.index(formats)
    for i, prec in enumerate([-2, 0, 1, 4]):
        check_values_and_format(operation, formats, prec, rounding, *WAYS[(i + offset) % 4])


@pytest.mark.slow
@given(
    st.sampled_from(FIXED_POINT),
    st.lists(
        st.tuples(st.integers(1, 9), st.integers(-5, 3), st.booleans()), min_size=1, max_size=3
    ),
    st.integers(-4, 8),
    st.sampled_from(ROUNDINGS),
    st.sampled_from(WAYS),
    st.data(),
)
def test_any_format(operation, formats, prec, rounding, way, data):
    formats = formats if "hypot" in operation else formats[:1]
    codes = [
        data.draw(st.lists(st.integers(0, 2 ** (bits + signed) - 1), min_size=20, max_size=20))
        for bits, _, signed in formats
    ]
    check_values_and_format(operation, formats, prec, rounding, *way, codes)


@pytest.mark.slow
@each_rounding
@pytest.mark.parametrize(
    ("operation", "formats", "prec", "form", "method"),
    [
        ("sqrt", [(66, -3, True)], 2, "scope", "compact"),
        ("sqrt", [(34, 0, False)], 1, "function", "low_t"),
        ("rsqrt", [(16, 0, False)], 15, "scope", "low_t"),
        ("rsqrt", [(65, -60, True)], 3, "function", "compact"),
        ("hypot", [(33, 0, True), (32, -1, False)], 1, "function", "compact"),
        ("hypot", [(12, 0, True), (12, 0, True)], 0, "scope", "low_t"),
        ("rhypot", [(6, 0, True)] * 3, 23, "scope", "compact"),
    ],
)
def test_wide_edge_values(operation, formats, prec, form, method, rounding):
    edges = [edge_codes(bits + signed) for bits, _, signed in formats]
    generator = random.Random(prec)
    rows = [tuple(generator.choice(codes) for codes in edges) for _ in range(200)]
    rows += [(code, *[0] * (len(edges) - 1)) for code in edges[0]]
    rows += itertools.product(*([2**bits - 1, 2**bits * signed] for bits, _, signed in formats))
    check_values_and_format(
        operation, formats, prec, rounding, form, method, list(zip(*rows, strict=True))
    )


@pytest.mark.sampled(5)
@each_rounding
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize(("form", "method"), WAYS)
@pytest.mark.parametrize("operation", FIXED_POINT)
def test_amplitudes(operation, form, method, compile_mcm, rounding):
    formats = [(2, 0, False), (1, 0, True)] if "hypot" in operation else [(4, -1, True)]
    inputs = variables(formats)
    superpose(*inputs)
    result = result_of(operation, inputs, form, prec=1, rounding=rounding, method=method)
    expected = exact_map(operation, formats, 1, rounding, result.size)
    assert_sparse_amplitudes(inputs, [result, *inputs], expected, compile_mcm)


@pytest.mark.sampled(6)
@pytest.mark.parametrize(
    ("function", "values", "prec", "results"),
    [
        (q_hypot, (3, -4), None, (5, 5, 5)),
        (q_rhypot, (3, -4), 6, (12 / 64, 13 / 64, 13 / 64)),
        (q_rsqrt, (2,), 4, (0.6875, 0.75, 0.6875)),
        (q_rsqrt, (0.25,), 4, (2, 2, 2)),
        (q_rsqrt, (0,), 1, (3.5, 3.5, 3.5)),
        (q_rsqrt, (-1,), 1, (0, 0, 0)),
    ],
)
def test_values_on_the_qrisp_simulator(function, values, prec, results):
    for rounding, expected in zip(ROUNDINGS, results, strict=True):
        inputs = variables([(2, 0, True) if len(values) > 1 else (4, -2, True)] * len(values))
        for variable, value in zip(inputs, values, strict=True):
            variable[:] = value
        result = function(*inputs, prec=prec, rounding=rounding)
        assert multi_measurement([result, *inputs]) == {(expected, *values): 1}


def test_rsqrt_is_a_method_of_quantum_float():
    assert QuantumFloat.rsqrt is q_rsqrt


@each_method
@pytest.mark.parametrize("how", ["out", "wider out", "<<"])
@pytest.mark.parametrize("operation", FIXED_POINT)
def test_the_result_goes_into_a_given_variable(operation, how, method):
    formats = [(2, 0, True)] * (2 if "hypot" in operation else 1)
    function, options = function_of(operation), {"prec": 1, "rounding": "ceil", "method": method}
    width = function(*variables(formats), **options).size
    inputs, out = variables(formats), QuantumFloat(width + 2 * (how == "wider out"), -1)
    if how == "<<":
        (out << function)(*inputs, **options)
    else:
        assert function(*inputs, out=out, **options) is out
    assert_map(
        every_input(*inputs), [out, *inputs], exact_map(operation, formats, 1, "ceil", width)
    )
