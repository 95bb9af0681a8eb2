"""The rows that a user passes as ``inputs``."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from qrisp import QuantumArray, QuantumBool, QuantumFloat

from qrisp_nrsqrt import oracle_table


def table_of(variables, inputs):
    return oracle_table(lambda _: None, variables, inputs=inputs)


@pytest.mark.parametrize("bits", [4, 70])
@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        iter,
        np.array,
        lambda rows: np.array(rows, np.float16),
        lambda rows: map(Fraction, rows),
        lambda rows: map(Decimal, rows),
    ],
)
def test_inputs_keep_their_order_and_repeats(make, bits):
    rows = [2.5, -8, 0, 2.5]
    table = table_of(QuantumFloat(bits, -1, signed=True), make(rows))
    assert table.inputs.tolist() == table.after.tolist() == rows
    assert not table.exhaustive


@pytest.mark.parametrize("make", [list, np.array, lambda rows: map(list, rows)])
def test_a_row_for_several_variables(make):
    flags, values = table_of([QuantumBool(), QuantumFloat(3)], make([(True, 5), (0, 1)])).after
    assert (flags.tolist(), values.tolist()) == ([True, False], [5, 1])


def test_a_row_for_an_array():
    array, rows = QuantumArray(QuantumFloat(4), shape=(2, 3)), np.arange(12).reshape(2, 2, 3)
    assert np.array_equal(table_of(array, rows).after, rows)
    assert np.array_equal(table_of([QuantumBool(), array], enumerate(rows)).after[1], rows)


@pytest.mark.parametrize("dtype", [np.uint64, object])
def test_large_integers_are_not_rounded_to_floats(dtype):
    rows = [2**64 - 1, 2**53 + 1]
    assert table_of(QuantumFloat(64), np.array(rows, dtype)).after.tolist() == rows


def test_the_users_array_is_copied():
    rows = np.arange(3)
    table = table_of(QuantumFloat(2), rows)
    rows[0] = 3
    assert table.inputs.tolist() == [0, 1, 2]


def test_whether_the_inputs_are_exhaustive():
    given = [QuantumFloat(1, -1, signed=True), QuantumBool()]
    rows = [(value, flag) for flag in (True, False) for value in (0.5, -1, 0, -0.5)]
    assert table_of(given, rows).exhaustive
    assert table_of(given, rows * 2).exhaustive
    assert not table_of(given, rows[1:] * 2).exhaustive


@pytest.mark.parametrize(
    ("error", "message", "inputs"),
    [
        (ValueError, "0.25 is not representable. Pass multiples of 0.5 from -4 to 3.5", [1, 0.25]),
        (ValueError, "1/3 is not representable", [Fraction(1, 3)]),
        (ValueError, "1e-320 is not representable", np.array([1e-320])),
        (ValueError, "input 4 is out of range", np.array([4])),
        (ValueError, "-4.5 is out of range", [-4.5]),
        (ValueError, "out of range", [10**400]),
        (ValueError, "nan", [math.nan]),
        (ValueError, "inf", np.array([math.inf])),
        (TypeError, "str", ["1"]),
        (TypeError, "complex", np.array([1j])),
        (TypeError, "NoneType", [None]),
        (TypeError, "inputs is of type int", 3),
        (TypeError, "inputs is of type ndarray", np.array(3)),
        (TypeError, "inputs is of type str", "12"),
        (TypeError, "inputs is of type dict", {1: 0.5}),
        (ValueError, r"shape \(2,\) in each row, where a variable takes one number", [(1, 2)]),
        (TypeError, "tuple", [1, (1, 2)]),
    ],
)
def test_bad_inputs_are_refused_before_the_call(error, message, inputs):
    with pytest.raises(error, match=message):
        oracle_table(pytest.fail, QuantumFloat(3, -1, signed=True), inputs=inputs)


@pytest.mark.parametrize("inputs", [[1, 2], [(1, 1), (1,)], np.zeros((2, 3))])
def test_a_row_needs_a_value_for_each_variable(inputs):
    with pytest.raises(ValueError, match="each of the 2 variables"):
        oracle_table(pytest.fail, [QuantumFloat(2), QuantumBool()], inputs=inputs)


def test_two_is_out_of_range_for_a_flag():
    with pytest.raises(ValueError, match="2 is out of range"):
        oracle_table(pytest.fail, QuantumBool(), inputs=[2])
