"""Bad input is refused, with its cause and the way out, before the session changes."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from qrisp import QuantumArray, QuantumBool, QuantumFloat, QuantumModulus, QuantumVariable, control

from qrisp_nrsqrt import (
    hypot_scope,
    isqrt_scope,
    less_scope,
    q_hypot,
    q_isqrt,
    q_less,
    q_rhypot,
    q_rsqrt,
    q_sqrt,
    q_sumsq,
    rhypot_scope,
    rsqrt_scope,
    sumsq_scope,
)
from tests.harness.calls import EVERY_CALL, assert_refused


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


@of_a_radicand
@pytest.mark.parametrize(("make", "error", "message"), BAD_VARIABLES)
def test_a_bad_radicand(function, make, error, message):
    assert_refused(error, f"radicand.*{message}", function, make())


@with_out
@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        *BAD_VARIABLES,
        (lambda: QuantumFloat(2), ValueError, r"too narrow.*needs 3.*QuantumFloat\(3, 0\)"),
        (lambda: QuantumFloat(2, signed=True), ValueError, "too narrow"),
        (lambda: QuantumFloat(9, -1), ValueError, r"exponent -1.*QuantumFloat\(3, 0\)"),
        (lambda: QuantumFloat(9, 1), ValueError, "exponent 1"),
    ],
)
def test_a_bad_out(function, make, error, message):
    assert_refused(error, f"out.*{message}", function, QuantumFloat(5), out=make())


@calls_named("^q_(?!less)")
def test_an_out_that_shares_qubits(function):
    a, overlapping = QuantumFloat(4), QuantumFloat(2)
    overlapping.reg[1] = a[3]
    for out in (a, overlapping):
        assert_refused(ValueError, "shares qubits.*separate", function, a, out=out)


def test_an_out_with_no_room_to_round_up():
    a, out = QuantumFloat(4), QuantumFloat(2)
    assert_refused(ValueError, "needs 3", q_sqrt, a, rounding="ceil", out=out)


@in_place
@pytest.mark.parametrize("exponent", [1, np.int64(2)])
def test_a_positive_exponent(function, exponent):
    assert_refused(ValueError, "positive exponent.*q_sqrt", function, QuantumFloat(4, exponent))


@in_place
@pytest.mark.parametrize("method", ["fast", None, ["compact"]])
def test_an_unknown_method(function, method):
    assert_refused(ValueError, "'compact', 'reference'", function, QuantumFloat(4), method=method)


@fixed_point
def test_an_unknown_rounding_or_fixed_point_method(function):
    a = QuantumFloat(4)
    assert_refused(ValueError, "'floor', 'ceil', 'nearest'", function, a, rounding="up")
    assert_refused(ValueError, "'compact', 'low_t'", function, a, method="reference")


@fixed_point
def test_a_prec_that_is_no_integer(function):
    for prec in (1.5, 2.0, "2", True, np.float64(2), np.array([2])):
        assert_refused(TypeError, "prec must be an.*fraction", function, QuantumFloat(4), prec=prec)


@every_root
def test_the_width_limit(function):
    assert_refused(ValueError, "working bits.*512.*Jasp", function, QuantumFloat(515))


@pytest.mark.parametrize("prec", [255, 10**30, np.int64(2**62)])
def test_a_prec_past_the_width_limit(prec):
    assert_refused(ValueError, "512.*lower prec.*Jasp", q_sqrt, QuantumFloat(4), prec)


def test_512_working_bits_are_allowed():
    assert q_isqrt(QuantumFloat(514, -2)).size == 256


@every_root
def test_a_control_qubit_inside_the_radicand(function):
    a = QuantumFloat(4)
    with control(a[0]):
        assert_refused(ValueError, "control qubit.*QuantumBool", function, a)


def test_changing_what_a_control_depends_on():
    a = QuantumFloat(4)
    with control(a[:2]):
        assert_refused(ValueError, "changes the radicand.*isqrt_scope", q_isqrt, a)
        assert_refused(ValueError, "changes out", q_sqrt, QuantumFloat(4), out=a)


@pytest.mark.parametrize("function", [q_rsqrt, rsqrt_scope, q_rhypot, rhypot_scope])
def test_a_reciprocal_has_no_default_prec(function):
    assert_refused(TypeError, "prec", function, QuantumFloat(4))
    assert_refused(TypeError, "prec must be an integer", function, QuantumFloat(4), prec=None)


@of_coordinates
@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda a: (), TypeError, "no coordinates.*one QuantumFloat or more"),
        (lambda a: (a, 3), TypeError, "Coordinate 2 is the plain number 3.*prec="),
        (lambda a: (np.float64(1.5), a), TypeError, "Coordinate 1 is the plain number.*softening="),
        (lambda a: ([a, a],), TypeError, r"is a list.*with \*"),
        (lambda a: (a, QuantumArray(a, shape=(2,))), TypeError, "one QuantumArray alone"),
        (lambda a: (QuantumArray(a, shape=(2, 2)),), ValueError, "one dimension.*flatten"),
        (lambda a: (QuantumArray(QuantumBool(), shape=(2,)),), TypeError, "not QuantumBool"),
        (lambda a: (a, deleted()), ValueError, "Coordinate 2 has been deleted"),
    ],
)
def test_bad_coordinates(make, error, message, function):
    assert_refused(error, message, function, *make(QuantumFloat(2)))


@of_coordinates
@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda a: 3, TypeError, r"origin is of type int.*origin=\(u,\)"),
        (lambda a: a, TypeError, "origin is of type QuantumFloat.*one entry for each"),
        (lambda a: "12", TypeError, "origin is of type str"),
        (lambda a: {1, 2}, TypeError, "origin is of type set"),
        (lambda a: (1,), ValueError, "1 entries, and the vector has 2.*with 0 where"),
        (lambda a: (), ValueError, "0 entries"),
        (lambda a: np.zeros((2, 1)), ValueError, "one dimension.*flatten"),
        (lambda a: QuantumArray(a, shape=(3,)), ValueError, "3 entries"),
        (lambda a: (a, QuantumBool()), TypeError, "Entry 2 of the origin.*not QuantumBool"),
        (lambda a: (deleted(), 1), ValueError, "Entry 1 of the origin has been deleted"),
        (lambda a: (1, None), TypeError, "Entry 2 of the origin is of type NoneType.*real number"),
        (lambda a: (1, 1j), TypeError, "is of type complex"),
        (lambda a: (True, 1), TypeError, "is of type bool"),
        (lambda a: (1, math.nan), ValueError, "is nan.*finite"),
        (lambda a: (-math.inf, 1), ValueError, "is -inf.*finite"),
        (lambda a: (1, 2**600), ValueError, "working bits.*constants"),
    ],
)
def test_a_bad_origin(make, error, message, function):
    a, b = QuantumFloat(2), QuantumFloat(2)
    assert_refused(error, message, function, a, b, origin=make(a))


@of_coordinates
@pytest.mark.parametrize(
    ("constant", "neighbours"),
    [
        (0.1, "0 and 0.25"),
        (np.float32(100.1), "100 and 100.25"),
        (-1 / 3, "-0.5 and -0.25"),
        (Fraction(7, 5), "1.25 and 1.5"),
        (Decimal("2.6"), "2.5 and 2.75"),
        (math.pi, "3 and 3.25"),
    ],
)
def test_a_constant_with_no_short_binary_form(constant, neighbours, function):
    message = rf"no short binary form.*grid of 2\*\*-2 are {neighbours}\."
    a = QuantumFloat(4, -2)
    assert_refused(ValueError, f"origin.*{message}", function, a, origin=[constant])
    assert_refused(ValueError, f"softening.*{message}", function, a, softening=constant)


@of_coordinates
def test_a_softening_that_is_no_plain_number(function):
    for softening in (QuantumFloat(2), None, "1", [1]):
        message = "softening is of type.*real number"
        assert_refused(TypeError, message, function, QuantumFloat(2), softening=softening)


@pytest.mark.parametrize("function", [q_sumsq, sumsq_scope])
def test_a_sum_of_squares_takes_two_methods_and_no_rounding(function):
    assert_refused(ValueError, "'compact', 'low_t'", function, QuantumFloat(2), method="reference")
    assert_refused(TypeError, "prec", function, QuantumFloat(2), prec=1)


def test_an_out_that_does_not_fit_the_sum():
    a, u = QuantumFloat(2, -1), QuantumFloat(8, -2)
    assert_refused(ValueError, r"exponent 0.*\(4, -2\)", q_sumsq, a, out=QuantumFloat(4))
    assert_refused(ValueError, "too narrow", q_sumsq, a, out=QuantumFloat(3, -2))
    assert_refused(ValueError, "shares qubits with entry 1", q_hypot, a, origin=[u], out=u)


@of_coordinates
def test_a_control_qubit_inside_the_origin(function):
    a, u = QuantumFloat(2), QuantumFloat(2)
    with control(u[0]):
        assert_refused(ValueError, "qubits of entry 1 of the origin", function, a, origin=[u])


@comparison
@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        *BAD_VARIABLES[1:],
        (lambda: math.nan, ValueError, "NaN.*real number"),
        (lambda: Decimal("NaN"), ValueError, "NaN"),
        (lambda: "3", TypeError, "is of type str.*real number"),
        (lambda: 2j, TypeError, "is of type complex"),
        (lambda: np.array([1, 2]), TypeError, "is of type ndarray"),
    ],
)
def test_a_bad_side(make, error, message, function):
    assert_refused(error, f"left side.*{message}", function, make(), QuantumFloat(2))
    assert_refused(error, f"right side.*{message}", function, QuantumFloat(2), make())


@comparison
def test_two_plain_sides(function):
    assert_refused(TypeError, "Neither side is a QuantumFloat.*with <", function, 1, 2.5)


def test_a_bad_out_of_a_comparison():
    a, gone, overlapping = QuantumFloat(2), QuantumBool(), QuantumBool()
    gone.delete()
    overlapping.reg[0] = a[1]
    assert_refused(TypeError, "out must be a QuantumBool", q_less, a, 1, out=QuantumFloat(1))
    assert_refused(ValueError, "out has been deleted", q_less, a, 1, out=gone)
    assert_refused(ValueError, "shares qubits with the left side", q_less, a, 1, out=overlapping)


def test_an_out_that_is_a_coordinate():
    a, b = QuantumFloat(2), QuantumFloat(8)
    assert_refused(ValueError, "shares qubits with coordinate 2", q_hypot, a, b, prec=-4, out=b)


@pytest.mark.parametrize(
    ("function", "sizes", "options", "message"),
    [
        (isqrt_scope, [200], {"method": "low_t"}, 'scratch qubits.*method="compact"'),
        (q_sqrt, [200], {"method": "low_t"}, 'scratch qubits.*method="compact"'),
        (rhypot_scope, [8, 8], {"prec": 90, "method": "low_t"}, 'method="compact", a lower prec'),
        (q_rsqrt, [140], {"prec": 139}, "ANDs in one pass.*lower prec or a narrower radicand"),
        (q_rsqrt, [4], {"prec": 10**30}, "working bits.*lower prec"),
        (hypot_scope, [160, 160], {}, "ANDs in one pass.*narrower coordinates"),
        (q_hypot, [64] * 33, {}, "input qubits.*fewer or narrower coordinates"),
    ],
)
def test_the_static_limits(function, sizes, options, message):
    assert_refused(ValueError, f"{message}.*Jasp", function, *map(QuantumFloat, sizes), **options)
