"""``q_prod`` and ``prod_scope`` compared with exact fractions, their costs, and bad arguments."""

import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qrisp import QuantumFloat, auto_uncompute, control, invert, z

from qrisp_nrsqrt import count_resources, prod_scope, q_prod, q_sqrt, simulate
from tests.frontend.marks import BAD_VARIABLES
from tests.harness.amplitudes import assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import WAYS, assert_refused, each_method, result_of, variables
from tests.harness.exact import value_of
from tests.harness.mixed import MixedCall, edge_rows, formats
from tests.harness.unitaries import no_large_unitary

SMALL_FORMATS = [
    (bits, bits - 2, signed) for signed in (False, True) for bits in range(1 - signed, 4)
]
CONSTANTS = [0, 1, -1, 4, -0.5, 3, -3, 5, 7, -7, 11, 2.875, -21, 43, 255, -171]
function_and_scope = pytest.mark.parametrize("function", [q_prod, prod_scope])


def ands(variable):
    counted = count_resources(variable, compile_mcm=True)
    assert counted.rotations == 0
    return counted.t_count / 4


def extreme_values(side):
    if not isinstance(side, tuple):
        return [Fraction(side)]
    bits, _, signed = side
    return [value_of(code, *side) for code in (0, 2**bits - 1, 2**bits * signed)]


def assert_fitting_format(result, sides):
    steps = [
        a * b / Fraction(2) ** result.exponent
        for a, b in itertools.product(*map(extreme_values, sides))
    ]
    needed = max(int(each if each >= 0 else -each - 1).bit_length() for each in steps)
    assert needed <= result.msize <= needed + 1
    assert result.signed == (min(steps) < 0)


def naf_weight(constant):
    """Return the number of nonzero digits in the constant's non-adjacent form."""
    mantissa = abs(Fraction(constant).numerator)
    return (3 * mantissa ^ mantissa).bit_count()


@pytest.mark.sampled(5)
@pytest.mark.parametrize(("form", "method"), WAYS)
@pytest.mark.parametrize("a", SMALL_FORMATS, ids=str)
def test_every_input_of_small_formats(a, form, method):
    for b in SMALL_FORMATS:
        call = MixedCall("prod", [a, b], method=method)
        result = call.placed(form)
        assert_map(every_input(*call.inputs), [result, *call.inputs], call.expected(result))
        assert_fitting_format(result, [a, b])
        assert result.exponent == a[1] + b[1]
        m, n = sorted(variable.size for variable in call.inputs)
        passes = 2 if (form, method) == ("scope", "compact") else 1
        assert ands(result) <= passes * (n * m + n + 2 * m - 2)


@pytest.mark.sampled(5)
@pytest.mark.parametrize(("form", "method"), WAYS)
@pytest.mark.parametrize("a", [SMALL_FORMATS[i] for i in (0, 2, 3, 4, 6)], ids=str)
def test_every_input_with_a_constant(a, form, method):
    for number, constant in enumerate(CONSTANTS):
        sides = [a, constant][:: (-1) ** number]
        call = MixedCall("prod", sides, method=method)
        result = call.placed(form)
        assert_map(every_input(*call.inputs), [result, *call.inputs], call.expected(result))
        assert_fitting_format(result, sides)
        passes = 2 if (form, method) == ("scope", "compact") else 1
        assert ands(result) <= passes * (call.inputs[0].size + 1) * naf_weight(constant)


long_constants = st.builds(
    lambda n, e: n * Fraction(2) ** e, st.integers(-(2**70), 2**70), st.integers(-80, 9)
)


@settings(max_examples=15)
@given(formats(24), formats(24) | long_constants, st.sampled_from(WAYS), st.booleans())
def test_wide_formats(a, b, way, compile_mcm):
    call = MixedCall("prod", [a, b], method=way[1])
    result = call.placed(way[0])
    assert_map(edge_rows(call), [result, *call.inputs], call.expected(result), compile_mcm)
    assert_fitting_format(result, [a, b])


@pytest.mark.sampled(3)
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize(("form", "method"), WAYS)
@pytest.mark.parametrize("b", [(3, 0, False), (1, 1, True), -2.75], ids=str)
@pytest.mark.parametrize("signed", [False, True])
def test_a_product_leaves_no_phase(signed, b, form, method, compile_mcm):
    call = MixedCall("prod", [(2, -1, signed), b], method=method)
    superpose(*call.inputs)
    result = call.placed(form)
    outputs = [result, *call.inputs]
    assert_sparse_amplitudes(call.inputs, outputs, call.expected(result), compile_mcm)


@pytest.mark.sampled(3)
@pytest.mark.parametrize(
    ("sides", "one_pass", "compact_scope"),
    [
        ([(8, 0, False)] * 2, 85, 162),
        ([(7, 0, True)] * 2, 78, 148),
        ([(8, 0, False), (7, 0, True)], 78, 148),
        ([(2, 0, False), (8, 0, False)], 25, 42),
        ([(1, 0, False), (8, 0, False)], 8, 8),
        ([(8, 0, False), 0.25], 0, 0),
        ([(8, 0, False), 3], 8, 16),
        ([(8, 0, False), 85], 26, 52),
    ],
    ids=str,
)
def test_the_exact_number_of_ands(sides, one_pass, compact_scope):
    found = [ands(MixedCall("prod", sides, method=method).placed(form)) for form, method in WAYS]
    assert found == [one_pass, one_pass, compact_scope, one_pass]


@pytest.mark.parametrize(("form", "method"), WAYS)
@pytest.mark.parametrize("signed", [False, True])
def test_the_same_variable_twice(signed, form, method):
    a = QuantumFloat(3, -1, signed=signed)
    square = result_of("prod", [a, a], form, method=method)
    assert (square.signed, square.exponent) == (False, -2)
    assert_map(every_input(a), [square], lambda code: [value_of(code, 3, 0, signed) ** 2])


def test_factors_that_share_some_qubits():
    a = QuantumFloat(4)
    low = QuantumFloat(1, signed=True, qs=a.qs)
    original_qubits, low.reg = low.reg, a[:2]
    product = q_prod(a, low)
    low.reg = original_qubits
    assert_map(every_input(a), [product], lambda v: [v * value_of(v % 4, 1, 0, True) % 64])


@each_method
@pytest.mark.parametrize("extra", [0, 2])
@pytest.mark.parametrize("b", [(1, 0, True), (2, 0, False)], ids=str)
def test_a_signed_out_under_a_control_and_under_invert(b, extra, method):
    a, factor, c, out = inputs = variables([(2, 0, False), b, (1, 0, False), (4 + extra, 0, True)])
    rows = itertools.product(range(4), range(4), range(2), range(2**out.size))
    starts = [row for row in rows if not (row[2] and row[3])]
    cases = list(zip(inputs, zip(*starts, strict=True), strict=True))

    def expected(first, second, on, out_before):
        return [first * value_of(second, *b) % 2**out.size if on else out_before]

    with control(c[0]):
        assert q_prod(a, factor, out=out, method=method) is out
    assert_map(cases, [out], expected)
    with control(c[0]), invert():
        q_prod(a, factor, out=out, method=method)
    assert_map(cases, [out], lambda *codes: codes[3:])


def test_injection_into_a_variable_of_the_same_format():
    a, out = QuantumFloat(2), QuantumFloat(4, signed=True)
    (out << q_prod)(a, -3)
    assert_map(every_input(a), [out], lambda code: [-3 * code % 32])


@no_large_unitary()
def test_the_product_of_a_root_is_uncomputed():
    @auto_uncompute
    def oracle(a):
        z(q_prod(q_sqrt(a, prec=1), a)[2])

    a = QuantumFloat(3)
    superpose(a)
    oracle(a)
    assert len(a.qs.qv_list) == 1
    assert_sparse_amplitudes(
        [a], [a], lambda v: [v], True, lambda v: (-1) ** (math.isqrt(4 * v) * v >> 2)
    )


def test_a_product_after_a_root_can_be_simulated():
    a = QuantumFloat(8)
    superpose(a)
    found = simulate([a, q_prod(q_sqrt(a, prec=8), a)])
    assert found == {(v, v * math.isqrt(v << 16) / 256): 1 / 256 for v in range(256)}


@function_and_scope
@pytest.mark.parametrize(("make", "error", "message"), BAD_VARIABLES[1:])
def test_a_bad_variable(function, make, error, message):
    assert_refused(error, f"second factor.*{message}", function, QuantumFloat(2), make())


@function_and_scope
def test_a_bad_number_or_method(function):
    a = QuantumFloat(2)
    assert_refused(TypeError, r"Neither factor.*with \*", function, 2, 3)
    assert_refused(ValueError, "first factor is 0.1.*no short binary form", function, 0.1, a)
    assert_refused(ValueError, "second factor is inf", function, a, math.inf)
    assert_refused(TypeError, "second factor is of type str", function, a, "2")
    assert_refused(ValueError, "'compact', 'low_t'", function, a, a, method="reference")


def test_an_out_that_does_not_fit():
    a, fitting = QuantumFloat(2), r"QuantumFloat\(4, -1, signed=True\)"
    for out, cause in [
        (QuantumFloat(9, -1), "no sign"),
        (QuantumFloat(3, -1, signed=True), "too narrow"),
        (QuantumFloat(9, signed=True), "exponent 0"),
    ]:
        assert_refused(ValueError, f"{cause}.*{fitting}", q_prod, a, -1.5, out=out)


def test_the_static_limits():
    a, b = QuantumFloat(190), QuantumFloat(190)
    assert_refused(ValueError, "ANDs in one pass.*narrower factors.*Jasp", q_prod, a, b)
    a, b = QuantumFloat(80), QuantumFloat(80)
    assert_refused(ValueError, 'ancillas.*method="compact"', prod_scope, a, b, method="low_t")
