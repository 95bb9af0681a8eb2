"""Sums and products under Jasp, with run-time formats."""

import random
from contextlib import nullcontext
from fractions import Fraction

import pytest
from qrisp import (
    QuantumBool,
    QuantumFloat,
    boolean_simulation,
    conjugate,
    control,
    count_ops,
    int_encoder,
    invert,
    jaspify,
    jrange,
    make_jaspr,
    measure,
)

from qrisp_nrsqrt import prod_scope, q_iadd, q_prod
from tests.harness.exact import summed, value_of


def holding(bits, exponent, code, signed):
    variable = QuantumFloat(bits, exponent, signed=signed)
    int_encoder(variable, code)
    return variable


def drawn(generator, signed):
    bits = generator.randint(1, 6)
    code = generator.choice([2**bits * signed, *[generator.getrandbits(bits + signed)] * 3])
    return bits, generator.randint(-4, 4), code


@pytest.mark.sampled(10)
@pytest.mark.parametrize(
    ("term", "rounding", "inverse"),
    [
        ("signed", "nearest", False),
        ("signed", "floor", True),
        ("signed", "ceil", False),
        ("unsigned", "nearest", True),
        ("unsigned", "floor", False),
        ("unsigned", "ceil", True),
        (Fraction(-7, 3), "ceil", False),
        (2.625, "nearest", True),
        (-5.5, "floor", False),
        (0, "ceil", False),
    ],
)
def test_a_controlled_sum(term, rounding, inverse):
    is_variable, signed = isinstance(term, str), term == "signed"

    @boolean_simulation
    def program(on, *numbers):
        total, variable = holding(*numbers[:3], inverse), holding(*numbers[3:], signed)
        switch = holding(1, 0, on, False)
        with control(switch[0]), invert() if inverse else nullcontext():
            q_iadd(total, variable if is_variable else term, rounding=rounding)
        return measure(total.reg), measure(variable.reg)

    generator = random.Random(rounding)
    for case in range(300):
        total, (*form, code) = drawn(generator, inverse), drawn(generator, signed)
        value = value_of(code, *form, signed) if is_variable else Fraction(term)
        on = int(case % 5 > 0)
        exact = summed(total[2], (*total[:2], inverse), value, rounding, -on if inverse else on)
        assert tuple(map(int, program(on, *total, *form, code))) == (exact, code)


@pytest.mark.slow
def test_hits_are_counted_in_a_loop():
    @jaspify
    def program(times):
        total, hit = QuantumFloat(3, -1), QuantumBool()
        hit.flip()
        for _ in jrange(times):
            q_iadd(total, hit)
        with conjugate(q_iadd)(total, hit):
            q_iadd(total, 0.5)
        return measure(total)

    assert program(3) == 3.5


def test_a_term_below_a_traced_resolution():
    def program(exponent):
        total = QuantumFloat(3, exponent)
        q_iadd(total, 0.5)
        return measure(total)

    jaspr = make_jaspr(program)(0)
    assert jaspr(-1) == 0.5
    with pytest.raises(ValueError, match=r"below its total's resolution.*rounding="):
        jaspr(0)


@pytest.mark.parametrize("call", [q_iadd, q_prod])
def test_a_traced_number_is_refused(call):
    with pytest.raises(TypeError, match=r"is traced.*encode it in a QuantumFloat"):
        make_jaspr(lambda n: call(QuantumFloat(3), n))(2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("signed", "other", "method"),
    [
        (False, "unsigned", "compact"),
        (False, "signed", "low_t"),
        (True, "signed", "compact"),
        (True, "same", "compact"),
        (True, -2.75, "low_t"),
        (False, 0.5, "compact"),
        (False, -1, "compact"),
        (True, 0, "compact"),
    ],
)
def test_a_product(signed, other, method):
    @boolean_simulation
    def program(*numbers):
        a, b = holding(*numbers[:3], signed), holding(*numbers[3:], other == "signed")
        factor = a if other == "same" else b if isinstance(other, str) else other
        with prod_scope(a, factor, method=method) as held:
            in_scope = measure(held)
            out = QuantumFloat(held.msize + 2, held.exponent, signed=True)
        return in_scope, measure(q_prod(a, factor, out=out, method=method)), measure(a.reg)

    generator = random.Random(str(other))
    for _ in range(200):
        first, second = drawn(generator, signed), drawn(generator, other == "signed")
        a = value_of(first[2], *first[:2], signed)
        b = value_of(second[2], *second[:2], other == "signed")
        exact = a * (a if other == "same" else b if isinstance(other, str) else Fraction(other))
        assert tuple(map(float, program(*first, *second))) == (exact, exact, first[2])


@pytest.mark.slow
def test_count_ops_equals_the_static_counts():
    @count_ops(meas_behavior="0")
    def program(n, m, is_product):
        a, b = QuantumFloat(n), QuantumFloat(m)
        with control(is_product):
            q_prod(a, b)
        q_iadd(a, b)
        return measure(a[0])

    def ands(*arguments):
        names = program(*arguments)
        return (names["t"] + names["t_dg"]) / 4

    assert (ands(12, 8, False), ands(8, 8, True), ands(2, 8, True)) == (11, 85 + 7, 25 + 1)
