"""``OracleTable.check``: what it accepts, and its error messages."""

import math
import re
from decimal import Decimal, localcontext
from fractions import Fraction

import jax.numpy as jnp
import mpmath
import numpy as np
import pytest
import sympy
from qrisp import QuantumArray, QuantumBool, QuantumFloat, gphase, h, p, rz, x, z

from qrisp_nrsqrt import oracle_table, q_isqrt, q_sqrt

NOT_NUMBERS = [None, math.nan, math.inf, "1", (1,), np.array([1, 1]), jnp.ones(2), Decimal("nan")]
NOT_NUMBERS += [mpmath.nan, mpmath.inf, mpmath.mpc(1, 1), sympy.oo, sympy.nan, sympy.Symbol("n")]
NOT_NUMBERS += [1 + sympy.I, np.longdouble("inf")]


def mark_odd(a):
    z(a[0])


def is_odd(n):
    return n % 2 == 1


def error_message(table, **models):
    with pytest.raises(AssertionError) as caught:
        table.check(**models)
    return str(caught.value)


def test_the_error_names_the_count_and_the_smallest_wrong_input():
    table = oracle_table(mark_odd, QuantumFloat(20), inputs=range(2**17, -1, -1))
    table.check(marked=is_odd)
    assert error_message(table, marked=lambda n: is_odd(n) != (n in (70001, 8, 100000))) == (
        "3 of 131073 rows are wrong. The smallest such input is 8: phase is 0.0, where "
        f"{math.pi} was expected."
    )


def test_a_field_without_a_model_must_be_unchanged():
    assert "4 of 8 rows are wrong" in error_message(oracle_table(mark_odd, QuantumFloat(3)))
    roots = oracle_table(q_isqrt, QuantumFloat(4))
    assert "input is 1: after is 0, where 1 was expected." in error_message(
        roots, result=math.isqrt
    )
    roots.check(after=lambda n: n - math.isqrt(n) ** 2)


def test_an_unmarked_row_has_no_other_phase():
    table = oracle_table(lambda a: (z(a[0]), p(0.5, a[1])), QuantumFloat(2))
    assert "2 of 4" in error_message(table, marked=lambda n: n == 1)
    models = {"phase": lambda n: math.pi * (n % 2) + n // 2 / 2}
    table.check(marked=lambda n: n == 1, **models)
    assert "3: marked is False, where True" in error_message(table, marked=is_odd, **models)


def test_every_wrong_field_of_the_row_is_named():
    table = oracle_table(q_isqrt, QuantumFloat(4), inputs=[10])
    assert error_message(table, result=lambda n: 4) == (
        "1 of 1 rows is wrong. The smallest such input is 10: result is 3, where 4 was expected; "
        "after is 1, where 10 was expected."
    )


def test_values_are_exact_unless_atol_is_given():
    table = oracle_table(lambda a: q_sqrt(a, prec=60), QuantumFloat(2))
    table.check(result=lambda n: Fraction(math.isqrt(n << 120), 2**60))
    assert "2 of 4" in error_message(table, result=math.sqrt)
    table.check(result=math.sqrt, atol=1e-15)
    assert "2 of 4" in error_message(table, result=math.sqrt, atol=Fraction(1, 2**60))


@pytest.mark.parametrize("atol", [None, 1])
@pytest.mark.parametrize("expected", NOT_NUMBERS)
def test_anything_but_a_number_is_a_mismatch(expected, atol):
    """For NaN and the infinities, ``_mpf_`` has an exponent but a mantissa of 0.

    We use it: ``tools/verification/exact.py`` tells these values from numbers in that way.

    If it changes: A model's NaN or infinity could pass for a number.
    """
    table = oracle_table(q_sqrt, QuantumFloat(2), inputs=[1])
    assert "result is 1, where" in error_message(table, result=lambda n: expected, atol=atol)


def test_atol_does_not_apply_to_a_field_without_a_model():
    assert "after is 1" in error_message(oracle_table(x, QuantumFloat(1)), atol=5)
    assert "phase is" in error_message(oracle_table(mark_odd, QuantumFloat(1)), atol=5)


def test_phases_are_compared_modulo_two_pi():
    table = oracle_table(lambda a: p(1, a[0]), QuantumFloat(1))
    table.check(phase=lambda n: n + 2000 * math.tau)
    assert "1 of 2" in error_message(table, phase=lambda n: n * (1 + 1e-9))
    table.check(phase=lambda n: n * 1.01 - math.tau, atol=0.011)
    assert "2 of 2" in error_message(table, phase=lambda n: math.nan, atol=4)


def test_phase_atol_is_separate_from_atol():
    table = oracle_table(lambda a: (p(0.9, a[0]), q_sqrt(a))[1], QuantumFloat(4))
    models = {"result": math.sqrt, "phase": lambda n: 0}
    table.check(**models, atol=1)
    table.check(**models, atol=5, phase_atol=0.91)
    assert "1: phase is 0.9" in error_message(table, **models, atol=1, phase_atol=0)
    assert "2: result is 1" in error_message(table, **models, phase_atol=1)


def test_phase_atol_applies_to_marked_too():
    table = oracle_table(lambda a: p(3.14, a[0]), QuantumFloat(2))
    for models in {}, {"phase": lambda n: math.pi * n}:
        table.check(marked=is_odd, **models, phase_atol=0.01)
        assert "2 of 4" in error_message(table, marked=is_odd, **models, phase_atol=0.001)
    assert "marked is False" in error_message(table, marked=bool, **models, phase_atol=0.01)
    table.check(marked=is_odd, **models, atol=0.01)
    assert "2 of 4" in error_message(table, marked=is_odd, atol=0.01)


def half_radians(gates, wrap=lambda qubit: None):
    """Return an oracle that gives n the phase n / 2, if ``gates`` covers every bit of n."""

    def apply_phase(a):
        for i in range(gates):
            p(2.0 ** (i - 1), a[i])
        wrap(a[0])

    return apply_phase


HALVES = {
    "Fraction": lambda n: Fraction(n, 2),
    "int": lambda n: Fraction(n, 2) if n % 2 else n // 2,
    "NumPy": lambda n: Fraction(n, 2) if n % 2 else np.uint64(n // 2),
    "Decimal": lambda n: Decimal(n) / 2,
    "mpmath": lambda n: mpmath.mpf(n) / 2,
    "Rational": lambda n: sympy.Rational(n, 2),
    "Float": lambda n: sympy.Float(n, 40) / 2,
    "irrational": lambda n: sympy.Rational(n, 2) - 2 * n * sympy.pi,
}


@pytest.mark.parametrize("kind", HALVES)
def test_an_exact_angle_is_reduced_exactly(kind):
    right, broken = (oracle_table(half_radians(n), QuantumFloat(64), samples=300) for n in (64, 54))
    wrong = np.count_nonzero(broken.inputs >= 2**54)
    with mpmath.workprec(150):
        right.check(phase=HALVES[kind])
        assert error_message(broken, phase=HALVES[kind]).startswith(f"{wrong} of 300")


def test_a_model_may_set_its_own_precision():
    def half(n):
        with mpmath.workprec(100):
            return mpmath.mpf(n) / 2

    right, broken = (oracle_table(half_radians(n), QuantumFloat(64), samples=300) for n in (64, 54))
    right.check(phase=half)
    assert f"input is {2**54 + 1}:" in error_message(broken, phase=half)


@pytest.mark.parametrize("wrap", [lambda qubit: None, lambda qubit: (h(qubit), h(qubit))])
def test_both_simulators_reduce_a_large_angle_exactly(wrap):
    table = oracle_table(half_radians(200, wrap), QuantumFloat(200), inputs=[2**200 - 1, 3**120])
    with mpmath.workprec(300):
        wanted = [float(mpmath.arg(mpmath.expj(mpmath.mpf(n) / 2))) for n in table.inputs]
    assert table.phases.tolist() == pytest.approx(wanted, abs=1e-12)
    table.check(phase=lambda n: Fraction(n, 2))
    rotated = oracle_table(lambda a: (rz(2.0**70, a[0]), wrap(a[0])), QuantumFloat(1))
    rotated.check(phase=lambda n: (2 * n - 1) * 2**69)


def test_a_large_multiple_of_pi_stays_one():
    def apply_phase(a):
        for i in range(64):
            p(math.pi * 2**i, a[i])

    table = oracle_table(apply_phase, QuantumFloat(64), samples=300)
    table.check(marked=is_odd, phase=lambda n: sympy.pi * n)


def test_a_model_with_too_few_digits_gets_a_warning():
    """``_prec`` holds the precision of a SymPy ``Float``, and ``_mpf_`` ends with a bit count.

    We use it: ``tools/verification/exact.py`` reads both, so that a check can warn if the model has
    too few digits.

    If it changes: The warning would be missed, or the check would raise an ``AttributeError``.
    """
    table = oracle_table(half_radians(64), QuantumFloat(64), samples=300)
    for model in (lambda n: mpmath.mpf(n) / 2, lambda n: sympy.Integer(n) * 0.5, HALVES["Decimal"]):
        with localcontext(prec=17), pytest.warns(UserWarning, match="enough digits"):
            table.check(phase=model)


ROOTS = {
    "mpmath": mpmath.sqrt,
    "SymPy": sympy.sqrt,
    "SymPy's Float": lambda n: sympy.sqrt(n).evalf(),
    "JAX": jnp.sqrt,
    "float32": lambda n: jnp.sqrt(jnp.float32(n)),
    "longdouble": lambda n: np.sqrt(np.longdouble(n)),
    "Decimal": lambda n: Decimal(n).sqrt(),
}


@pytest.mark.parametrize("kind", ROOTS)
def test_atol_holds_for_every_kind_of_number(kind):
    """``_mpf_`` holds the sign, mantissa, exponent and bit count of an mpmath or SymPy number.

    We use it: ``tools/verification/exact.py`` reads it to compare a model's value exactly.

    If it changes: A check would misread such a model's values, or not take them for numbers.
    """
    table = oracle_table(lambda a: q_sqrt(a, prec=1), QuantumFloat(4, -2))
    table.check(result=ROOTS[kind], atol=0.5)
    far = sum(math.sqrt(n) % 0.5 > 0.25 for n in table.inputs)
    assert error_message(table, result=ROOTS[kind], atol=mpmath.mpf(0.25)).startswith(
        f"{far} of 16"
    )
    assert error_message(table, result=ROOTS[kind]).startswith("12 of 16")


@pytest.mark.parametrize("array", [jnp.array, lambda row: np.array(row, np.longdouble)])
def test_atol_holds_for_arrays(array):
    table = oracle_table(lambda _: None, QuantumArray(QuantumFloat(1), shape=(2,)))
    table.check(after=lambda row: array(row) - 0.25, atol=0.25)
    assert "4 of 4" in error_message(table, after=lambda row: array(row) - 0.25, atol=0.24)


def test_an_irrational_value_is_as_precise_as_the_table():
    table = oracle_table(lambda a: q_sqrt(a, prec=100), QuantumFloat(2))
    table.check(result=sympy.sqrt, atol=Fraction(1, 2**100))
    assert "2 of 4" in error_message(table, result=sympy.sqrt, atol=Fraction(1, 2**110))


@pytest.mark.parametrize("name", ["marked", "phase", "result", "after"])
@pytest.mark.parametrize("length", [0, 1, 3])
def test_a_model_that_stops_is_not_taken_for_the_end_of_the_rows(name, length):
    values = iter([0] * length)
    with pytest.raises(StopIteration):
        oracle_table(q_sqrt, QuantumFloat(2)).check(**{name: lambda n: next(values)})


def test_one_global_phase_is_named():
    def shifted(a):
        mark_odd(a)
        gphase(0.25, a[0])

    table = oracle_table(shifted, QuantumFloat(3))
    assert "Only one global phase differs, by 0.25." in error_message(table, marked=is_odd)
    assert "global" not in error_message(table, marked=lambda n: n in (1, 3, 5))
    assert "global" not in error_message(table, marked=is_odd, after=lambda n: 0)
    inverted = error_message(oracle_table(mark_odd, QuantumFloat(3)), marked=lambda n: n % 2 == 0)
    assert re.search("global phase differs, by -?3.14159", inverted)


def test_an_input_comes_as_python_numbers():
    given = [QuantumBool(), QuantumFloat(1, -1), QuantumArray(QuantumFloat(1), shape=(2,))]
    seen = []
    oracle_table(lambda _: None, given).check(marked=lambda row: seen.append(row) or False)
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
        (TypeError, "atol", {"atol": True}),
        (ValueError, "phase_atol is -1", {"phase_atol": -1}),
        (ValueError, "phase_atol", {"phase_atol": math.inf}),
        (TypeError, "phase_atol", {"phase_atol": "1"}),
        (TypeError, "phase has returned I, which", {"phase": lambda n: sympy.I}),
    ],
)
def test_bad_arguments(error, message, options):
    with pytest.raises(error, match=message):
        oracle_table(mark_odd, QuantumFloat(1)).check(**options)
