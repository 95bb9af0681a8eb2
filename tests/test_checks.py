"""Bad input is refused, with its cause and the way out, before the session changes."""

import numpy as np
import pytest
from qrisp import QuantumBool, QuantumFloat, QuantumModulus, QuantumVariable, control

from qrisp_nrsqrt import isqrt_scope, q_isqrt, q_sqrt

every_root = pytest.mark.parametrize("function", [q_isqrt, isqrt_scope, q_sqrt])
in_place = pytest.mark.parametrize("function", [q_isqrt, isqrt_scope])
with_out = pytest.mark.parametrize("function", [q_isqrt, q_sqrt])


def assert_refused(error, message, function, *args, **kwargs):
    variables = [arg for arg in (*args, *kwargs.values()) if isinstance(arg, QuantumVariable)]

    def sessions():
        return [(len(v.qs.data), len(v.qs.qubits), len(v.qs.qv_list)) for v in variables]

    before = sessions()
    with pytest.raises(error, match=message):
        function(*args, **kwargs)
    assert sessions() == before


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


@every_root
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


@with_out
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


def test_an_unknown_rounding():
    assert_refused(ValueError, "'floor', 'ceil', 'nearest'", q_sqrt, QuantumFloat(4), rounding="up")


@pytest.mark.parametrize("prec", [1.5, 2.0, "2", True, np.float64(2), np.array([2])])
def test_a_prec_that_is_no_integer(prec):
    assert_refused(TypeError, "prec must be an integer.*fraction", q_sqrt, QuantumFloat(4), prec)


@every_root
def test_the_width_limit(function):
    assert_refused(ValueError, "513 working bits.*512.*Jasp", function, QuantumFloat(513))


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


def test_changing_what_a_condition_depends_on():
    a, out = QuantumFloat(4), QuantumFloat(2)
    with a == 3:
        assert_refused(ValueError, "changes the radicand.*isqrt_scope", q_isqrt, a)
    with control(a[:2]):
        assert_refused(ValueError, "changes the radicand", q_isqrt, a)
    with out == 0:
        assert_refused(ValueError, "changes out", q_sqrt, a, out=out)
