"""``OracleTable.check`` warns where a broken oracle would pass too.

Every such warning is an error in this suite, so a plain call of ``check`` asserts its absence.
"""

import math
import re
from fractions import Fraction

import jax.numpy as jnp
import numpy as np
import pytest
import sympy
from qrisp import QuantumArray, QuantumBool, QuantumFloat, gphase, p, x, z

from qrisp_nrsqrt import less_scope, oracle_table, q_less, q_sqrt


def nothing(_):
    pass


def assert_warns(message, table, **options):
    with pytest.warns(UserWarning, match=f"^This check .*{message}") as caught:
        table.check(**options)
    assert [each.filename for each in caught] == [__file__]


def is_rare(n):
    return n == 777777


def test_a_sample_without_a_solution():
    table = oracle_table(nothing, QuantumFloat(20))
    assert_warns("marks none of its rows.*inputs=", table, marked=is_rare)
    table = oracle_table(lambda a: gphase(math.pi, a[0]), QuantumFloat(20), samples=99)
    assert_warns("marks all of its rows.*inputs=", table, marked=lambda n: not is_rare(n))


def test_a_sample_on_which_no_model_varies():
    a, message = QuantumFloat(20), "the same of all its rows.*inputs="
    assert_warns(message, oracle_table(nothing, a, samples=99), phase=is_rare)
    assert_warns(message, oracle_table(lambda _: QuantumBool(), a, samples=99), result=is_rare)
    table = oracle_table(nothing, [a, QuantumBool()], samples=99)
    assert_warns(message, table, after=lambda row: (row[0], row[1] ^ is_rare(row[0])))
    table.check()
    oracle_table(q_sqrt, a, samples=99).check(result=math.isqrt, phase=lambda n: 0)


def test_an_echoed_input_does_not_tell_the_rows_apart():
    a, message = QuantumFloat(20), "the same of all its rows"
    table = oracle_table(lambda a: (a, QuantumBool()), a, samples=99)
    assert_warns(message, table, result=lambda n: (n, is_rare(n)))
    assert_warns(message, table, result=lambda n: (n, is_rare(n)), after=lambda n: n)
    assert_warns(message, oracle_table(lambda a: a, a, samples=99), result=lambda n: n + is_rare(n))
    array = QuantumArray(a, shape=2)
    table = oracle_table(lambda v: (QuantumBool(), v[1], v[0][::-1]), [array, a], samples=99)
    assert_warns(message, table, result=lambda v: (is_rare(v[1]), v[1], v[0][::-1]))


def test_a_copied_reordered_or_changed_input_tells_the_rows_apart():
    a = QuantumFloat(20)
    oracle_table(lambda a: a.duplicate(init=True), a, samples=99).check(result=lambda n: n)
    oracle_table(lambda v: v[::-1], [a, a], samples=99).check(result=lambda v: v[::-1])
    table = oracle_table(lambda a: (a, q_less(a, 9)), a, samples=99)
    table.check(result=lambda n: (n, n < 9))
    table = oracle_table(lambda a: (x(a[0]), a), a, samples=99)
    table.check(result=lambda n: [n ^ 1], after=lambda n: n ^ 1)


def test_rows_that_are_complete_or_given_need_no_solution():
    oracle_table(nothing, QuantumFloat(4)).check(marked=is_rare)
    oracle_table(nothing, QuantumFloat(20), inputs=[1, 2]).check(marked=is_rare)


def test_one_solution_in_the_first_span_is_enough():
    def mark_top(a):
        with less_scope(2**40 - 2, a) as is_top:
            z(is_top)

    table = oracle_table(mark_top, QuantumFloat(40), samples=2**16 + 5)
    assert not table.marked[2**16 :].any()
    table.check(marked=lambda n: n == 2**40 - 1)


def test_a_check_that_fails_gets_no_warning():
    with pytest.raises(AssertionError):
        oracle_table(z, QuantumFloat(20), samples=99).check(marked=is_rare)


@pytest.mark.parametrize(
    "options",
    [
        {"phase": abs, "atol": math.pi},
        {"phase": abs, "atol": 10**400},
        {"phase": abs, "phase_atol": sympy.pi},
        {"marked": bool, "phase_atol": 4},
    ],
)
def test_a_tolerance_that_accepts_every_phase(options):
    assert_warns("every phase.*phase_atol", oracle_table(nothing, QuantumFloat(2)), **options)


def test_a_large_atol_that_is_not_for_phases():
    table = oracle_table(q_sqrt, QuantumFloat(2))
    table.check(result=math.sqrt, atol=4)
    table.check(result=math.sqrt, phase=lambda n: 0, atol=4, phase_atol=3)


def test_a_tolerance_that_accepts_either_flag():
    table = oracle_table(lambda a: (q_sqrt(a), q_less(a, 2)), QuantumFloat(2))
    assert_warns("QuantumBool in result", table, result=lambda n: (math.sqrt(n), False), atol=1)
    table.check(result=lambda n: (math.sqrt(n), n < 2), atol=0.9)


def phase_oracle(bits, divisor):
    def apply_phase(a):
        for i in range(bits):
            p(2**i / divisor, a[i])

    return oracle_table(apply_phase, QuantumFloat(bits), samples=200)


@pytest.mark.parametrize("kind", [float, np.float64, np.longdouble, jnp.float64])
def test_a_float_angle_that_is_too_large(kind):
    assert_warns("9.22e.18 radians.*Fraction", phase_oracle(64, 2), phase=lambda n: kind(n / 2))
    phase_oracle(40, 2).check(phase=lambda n: kind(n / 2))


def test_a_float_angle_that_is_fine_enough_for_the_tolerance():
    table = phase_oracle(44, 2)
    assert_warns("too coarse", table, phase=lambda n: n / 2)
    table.check(phase=lambda n: n / 2, phase_atol=0.01)


def test_gates_whose_angles_are_rounded():
    def third(n):
        return Fraction(n, 3)

    phase_oracle(16, 3).check(phase=third)
    assert_warns("phase error of .*e-08 radians", phase_oracle(30, 3), phase=third)
    phase_oracle(30, 3).check(phase=third, phase_atol=1e-7)
    with pytest.raises(AssertionError):
        phase_oracle(64, 3).check(phase=third)


def test_a_forgotten_return():
    assert_warns("None on every row", oracle_table(nothing, QuantumFloat(2)), marked=nothing)
    table = oracle_table(z, QuantumFloat(1))
    with pytest.warns(UserWarning, match="missing return"), pytest.raises(AssertionError):
        table.check(marked=nothing)


@pytest.mark.parametrize(
    "value",
    [
        *(math.nan, np.float32("nan"), jnp.array(math.nan), "False", np.str_("no"), b"0"),
        *([False, False], (False,), {0}, np.array([True]), iter([False]), is_rare),
    ],
)
def test_a_mark_that_is_not_a_truth_value(value):
    message = re.escape(f"returns {value!r} on the input 1")
    assert_warns(message, oracle_table(z, QuantumFloat(1)), marked=lambda n: n and value)


@pytest.mark.parametrize("unmarked", [False, 0, None, np.False_, 0.0])
@pytest.mark.parametrize(
    "marked",
    [
        True,
        2,
        pytest.param(2**2000, id="huge"),
        np.True_,
        np.int8(3),
        jnp.array(True),
        sympy.true,
        1.0,
    ],
)
def test_truth_values_get_no_warning(unmarked, marked):
    oracle_table(z, QuantumFloat(1)).check(marked=lambda n: marked if n else unmarked)
