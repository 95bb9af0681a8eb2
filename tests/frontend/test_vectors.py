"""Bad coordinates and origins are refused."""

import math

import numpy as np
import pytest
from qrisp import QuantumArray, QuantumBool, QuantumFloat

from qrisp_nrsqrt import q_hypot
from tests.frontend.marks import deleted_variable, each_vector_call
from tests.harness.calls import assert_refused


@each_vector_call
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
        (lambda a: (a, deleted_variable()), ValueError, "Coordinate 2 has been deleted"),
    ],
)
def test_bad_coordinates(make, error, message, function):
    assert_refused(error, message, function, *make(QuantumFloat(2)))


@each_vector_call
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
        (lambda a: (deleted_variable(), 1), ValueError, "Entry 1 of the origin has been deleted"),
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


def test_an_out_that_is_a_coordinate():
    a, b = QuantumFloat(2), QuantumFloat(8)
    assert_refused(ValueError, "shares qubits with coordinate 2", q_hypot, a, b, prec=-4, out=b)
