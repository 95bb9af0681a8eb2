"""``OracleTable.check``: what it lets pass, and what it says."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from qrisp import QuantumArray, QuantumBool, QuantumFloat, gphase, p, x, z

from qrisp_nrsqrt import oracle_table, q_isqrt, q_sqrt


def mark_odd(a):
    z(a[0])


def is_odd(n):
    return n % 2 == 1


def complaint(table, **models):
    with pytest.raises(AssertionError) as caught:
        table.check(**models)
    return str(caught.value)


def test_it_names_the_count_and_the_smallest_wrong_input():
    table = oracle_table(mark_odd, QuantumFloat(20), inputs=range(2**17, -1, -1))
    table.check(marked=is_odd)
    assert complaint(table, marked=lambda n: is_odd(n) != (n in (70001, 8, 100000))) == (
        "3 of 131073 rows are wrong. The smallest such input is 8: phase is 0.0, where "
        f"{math.pi} was expected."
    )


def test_what_is_not_named_must_be_untouched():
    assert "4 of 8 rows are wrong" in complaint(oracle_table(mark_odd, QuantumFloat(3)))
    roots = oracle_table(q_isqrt, QuantumFloat(4))
    assert "input is 1: after is 0, where 1 was expected." in complaint(roots, result=math.isqrt)
    roots.check(after=lambda n: n - math.isqrt(n) ** 2)


def test_an_unmarked_row_has_no_other_phase():
    table = oracle_table(lambda a: (z(a[0]), p(0.5, a[1])), QuantumFloat(2))
    assert "2 of 4" in complaint(table, marked=lambda n: n == 1)
    models = {"phase": lambda n: math.pi * (n % 2) + n // 2 / 2}
    table.check(marked=lambda n: n == 1, **models)
    assert "3: marked is False, where True" in complaint(table, marked=is_odd, **models)


def test_every_wrong_field_of_the_row_is_named():
    table = oracle_table(q_isqrt, QuantumFloat(4), inputs=[10])
    assert complaint(table, result=lambda n: 4) == (
        "1 of 1 rows is wrong. The smallest such input is 10: result is 3, where 4 was expected; "
        "after is 1, where 10 was expected."
    )


def test_values_are_exact_unless_atol_is_given():
    table = oracle_table(lambda a: q_sqrt(a, prec=60), QuantumFloat(2))
    table.check(result=lambda n: Fraction(math.isqrt(n << 120), 2**60))
    assert "2 of 4" in complaint(table, result=math.sqrt)
    table.check(result=math.sqrt, atol=1e-15)
    assert "2 of 4" in complaint(table, result=math.sqrt, atol=Fraction(1, 2**60))


@pytest.mark.parametrize("atol", [None, 1])
@pytest.mark.parametrize("expected", [None, math.nan, math.inf, "1", (1,), np.array([1, 1])])
def test_what_is_no_number_is_a_mismatch(expected, atol):
    table = oracle_table(q_sqrt, QuantumFloat(2), inputs=[1])
    assert "result is 1, where" in complaint(table, result=lambda n: expected, atol=atol)


def test_atol_excuses_nothing_that_is_not_named():
    assert "after is 1" in complaint(oracle_table(x, QuantumFloat(1)), atol=5)
    assert "phase is" in complaint(oracle_table(mark_odd, QuantumFloat(1)), atol=5)


def test_phases_are_compared_modulo_two_pi():
    table = oracle_table(lambda a: p(1, a[0]), QuantumFloat(1))
    table.check(phase=lambda n: n + 2000 * math.tau)
    assert "1 of 2" in complaint(table, phase=lambda n: n * (1 + 1e-9))
    table.check(phase=lambda n: n * 1.01 - math.tau, atol=0.011)
    assert "2 of 2" in complaint(table, phase=lambda n: math.nan, atol=4)


def test_one_global_phase_is_named():
    def shifted(a):
        mark_odd(a)
        gphase(0.25, a[0])

    table = oracle_table(shifted, QuantumFloat(3))
    assert "Only one global phase differs, by 0.25." in complaint(table, marked=is_odd)
    assert "global" not in complaint(table, marked=lambda n: n in (1, 3, 5))
    assert "global" not in complaint(table, marked=is_odd, after=lambda n: 0)
    inverted = complaint(oracle_table(mark_odd, QuantumFloat(3)), marked=lambda n: n % 2 == 0)
    assert re.search("global phase differs, by -?3.14159", inverted)


def test_an_input_comes_as_python_numbers():
    given = [QuantumBool(), QuantumFloat(1, -1), QuantumArray(QuantumFloat(1), shape=(2,))]
    seen = []
    oracle_table(lambda _: None, given).check(marked=seen.append)
    assert repr(seen[-1]) == "(True, 0.5, (1, 1))"
    assert len(seen) == 16


@pytest.mark.parametrize(
    ("error", "message", "options"),
    [
        (TypeError, "marked is of type list", {"marked": [1]}),
        (TypeError, "phase has returned a complex", {"phase": lambda n: 1j}),
        (TypeError, "phase has returned a NoneType", {"phase": lambda n: None}),
        (ValueError, "returned no variable", {"result": abs}),
        (ValueError, "atol is -1", {"atol": -1}),
        (ValueError, "atol", {"atol": math.nan}),
        (TypeError, "atol", {"atol": "1"}),
    ],
)
def test_bad_arguments(error, message, options):
    with pytest.raises(error, match=message):
        oracle_table(mark_odd, QuantumFloat(1)).check(**options)
