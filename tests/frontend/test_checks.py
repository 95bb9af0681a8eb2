"""Bad input is refused before the session changes, and the error names the cause and a remedy."""

import numpy as np
import pytest
from qrisp import QuantumBool, QuantumFloat, control

from qrisp_nrsqrt import q_hypot, q_isqrt, q_less, q_sqrt, q_sumsq
from tests.frontend.marks import (
    BAD_VARIABLES,
    each_call,
    each_call_matching,
    each_comparison,
    each_in_place_call,
    each_radicand_call,
    each_root_with_out,
    each_vector_call,
)
from tests.harness.calls import assert_refused


@each_radicand_call
@pytest.mark.parametrize(("make", "error", "message"), BAD_VARIABLES)
def test_a_bad_radicand(function, make, error, message):
    assert_refused(error, f"radicand.*{message}", function, make())


@each_root_with_out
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


@each_call_matching("^q_(?!less)")
def test_an_out_that_shares_qubits(function):
    a, overlapping = QuantumFloat(4), QuantumFloat(2)
    overlapping.reg[1] = a[3]
    for out in (a, overlapping):
        assert_refused(ValueError, "shares qubits.*separate", function, a, out=out)


def test_an_out_with_no_room_to_round_up():
    a, out = QuantumFloat(4), QuantumFloat(2)
    assert_refused(ValueError, "needs 3", q_sqrt, a, rounding="ceil", out=out)


@each_in_place_call
@pytest.mark.parametrize("exponent", [1, np.int64(2)])
def test_a_positive_exponent(function, exponent):
    assert_refused(ValueError, "positive exponent.*q_sqrt", function, QuantumFloat(4, exponent))


@each_in_place_call
@pytest.mark.parametrize("method", ["fast", None, ["compact"]])
def test_an_unknown_method(function, method):
    assert_refused(ValueError, "'compact', 'reference'", function, QuantumFloat(4), method=method)


@each_call
def test_a_control_qubit_inside_the_radicand(function):
    a = QuantumFloat(4)
    with control(a[0]):
        assert_refused(ValueError, "control qubit.*QuantumBool", function, a)


def test_changing_what_a_control_depends_on():
    a = QuantumFloat(4)
    with control(a[:2]):
        assert_refused(ValueError, "changes the radicand.*isqrt_scope", q_isqrt, a)
        assert_refused(ValueError, "changes out", q_sqrt, QuantumFloat(4), out=a)


def test_an_out_that_does_not_fit_the_sum():
    a, u = QuantumFloat(2, -1), QuantumFloat(8, -2)
    assert_refused(ValueError, r"exponent 0.*\(4, -2\)", q_sumsq, a, out=QuantumFloat(4))
    assert_refused(ValueError, "too narrow", q_sumsq, a, out=QuantumFloat(3, -2))
    assert_refused(ValueError, "shares qubits with entry 1", q_hypot, a, origin=[u], out=u)


@each_vector_call
def test_a_control_qubit_inside_the_origin(function):
    a, u = QuantumFloat(2), QuantumFloat(2)
    with control(u[0]):
        assert_refused(ValueError, "qubits of entry 1 of the origin", function, a, origin=[u])


@each_comparison
def test_comparing_two_plain_numbers(function):
    assert_refused(TypeError, "Neither side is a QuantumFloat.*with <", function, 1, 2.5)


def test_a_bad_out_of_a_comparison():
    a, deleted, overlapping = QuantumFloat(2), QuantumBool(), QuantumBool()
    deleted.delete()
    overlapping.reg[0] = a[1]
    assert_refused(TypeError, "out must be a QuantumBool", q_less, a, 1, out=QuantumFloat(1))
    assert_refused(ValueError, "out has been deleted", q_less, a, 1, out=deleted)
    assert_refused(ValueError, "shares qubits with the left side", q_less, a, 1, out=overlapping)
