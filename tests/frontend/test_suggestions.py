"""The constant that an error message suggests is close, cheap, and accepted by the same call."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from qrisp import QuantumFloat, make_jaspr

from qrisp_nrsqrt import (
    count_resources,
    hypot_scope,
    prod_scope,
    q_hypot,
    q_iadd,
    q_prod,
    q_rhypot,
    q_sumsq,
    rhypot_scope,
    simulate,
    sumsq_scope,
)

NUMBERS = [
    *(0.3, -0.1, 100.1, 1e-9, math.pi, 1e9 + 0.1, 1 - 1e-12),
    *(Fraction(3, 10), Fraction(10**30, 7), Decimal("2.6"), np.float32(0.1)),
]
# A scope checks its arguments when it is made, and places no gate before it is entered.
CALLS = {
    "factor": lambda number: prod_scope(QuantumFloat(4), number),
    "first factor": lambda number: prod_scope(number, QuantumFloat(4, -3)),
    "origin": lambda number: sumsq_scope(QuantumFloat(3, -1), origin=[number]),
    "fine origin": lambda number: hypot_scope(QuantumFloat(2), origin=[number], prec=40),
    "softening": lambda number: rhypot_scope(QuantumFloat(3), softening=number, prec=-2),
}


def error_message(call, number):
    with pytest.raises(ValueError, match=r"no short binary form|bits below") as caught:
        call(number)
    return str(caught.value)


def suggested(message):
    """Evaluate the suggestion in a message, as Python would if the user pasted it."""
    return eval(re.search(r"Pass (.*?), (which|as|and) ", message)[1], {"Fraction": Fraction})


@pytest.mark.parametrize("number", NUMBERS, ids=str)
@pytest.mark.parametrize("use", CALLS)
def test_a_suggestion_is_accepted_and_as_close_as_the_message_says(use, number):
    message = error_message(CALLS[use], number)
    CALLS[use](suggested(message))
    error = abs(Fraction(suggested(message)) / Fraction(*number.as_integer_ratio()) - 1)
    assert error <= Fraction(1, 100)
    assert float(re.search("off by (.*?)%", message)[1]) == pytest.approx(100 * error, rel=0.05)


@pytest.mark.parametrize(
    ("call", "number", "value"),
    [
        (lambda c: q_prod(QuantumFloat(8), c), 0.3, "77/256"),
        (lambda c: q_prod(QuantumFloat(8), c), Fraction(3, 10), "77/256"),
        (lambda c: q_prod(QuantumFloat(8), c), 1000.1, "992"),
        (lambda c: q_rhypot(QuantumFloat(3), softening=c, prec=8), 0.1, "51/512"),
        (lambda c: q_sumsq(QuantumFloat(3), origin=[c]), 100.1, "100"),
        (lambda c: q_hypot(QuantumFloat(3), origin=[c], prec=4), 100.1, "801/8"),
        (lambda c: q_prod(QuantumFloat(3), c, out=QuantumFloat(8, -4)), 0.3, "5/16"),
        (lambda c: q_sumsq(QuantumFloat(3), softening=c, out=QuantumFloat(30, -14)), 0.1, "13/128"),
        (lambda c: q_hypot(QuantumFloat(3), origin=[c]), 1e-300, "0"),
    ],
)
def test_the_exact_value_that_is_suggested(call, number, value):
    message = error_message(call, number)
    assert f"Pass {value}, " in message
    call(suggested(message))


def test_a_suggested_factor_is_far_cheaper_than_the_float():
    def t_count(number):
        return count_resources(q_prod(QuantumFloat(8), number), compile_mcm=True).t_count

    assert t_count(suggested(error_message(t_count, 0.3))) * 8 < t_count(Fraction(0.3))


def test_a_factor_that_no_float_holds():
    number = Fraction(1, 3 * 2**2000)
    product = q_prod(QuantumFloat(2), suggested(error_message(CALLS["factor"], number)))
    assert product.exponent == -2007


def test_the_message_says_to_omit_an_out_that_fits_no_close_value():
    message = error_message(lambda c: q_prod(QuantumFloat(3), c, out=QuantumFloat(8)), 0.3)
    assert re.search("Pass 77/256, .*and omit out", message)


def test_two_bad_constants_are_reported_one_after_the_other():
    a = QuantumFloat(2)
    first = suggested(error_message(lambda c: q_sumsq(a, origin=[c], softening=0.1), 0.3))
    second = suggested(error_message(lambda c: q_sumsq(a, origin=[first], softening=c), 0.1))
    assert simulate(q_sumsq(a, origin=[first], softening=second)) == {first**2 + second**2: 1}


def test_a_traced_exponent_is_not_quoted():
    def traced(number):
        make_jaspr(lambda e: sumsq_scope(QuantumFloat(2, e), origin=[number]) and None)(-1)

    message = error_message(traced, 0.3)
    assert "multiples" not in message
    traced(suggested(message))


@pytest.mark.parametrize("number", [0.7, -2.375, Fraction(1, 3), 0.01], ids=str)
def test_the_remedies_for_a_term(number):
    total = QuantumFloat(5, -1, signed=True)
    message = error_message(lambda c: q_iadd(total, c), number)
    q_iadd(total, number, rounding="nearest")
    assert simulate(total) == {Fraction(re.search("which adds (.*?),", message)[1]): 1}
    exactly = re.search(r"exactly, give the total the exponent (-\d+)", message)
    assert bool(exactly) == (number == -2.375)
    if exactly:
        finer = QuantumFloat(6, int(exactly[1]), signed=True)
        q_iadd(finer, number)
        assert simulate(finer) == {number: 1}
