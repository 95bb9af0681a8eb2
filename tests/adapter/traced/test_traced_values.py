"""Traced roots against exact values, and against the same calls in a static program."""

import math
import random
from functools import cache

import pytest
from qrisp import (
    QuantumFloat,
    boolean_simulation,
    count_ops,
    h,
    int_encoder,
    jaspify,
    make_jaspr,
    measure,
    qache,
    terminal_sampling,
)

from qrisp_nrsqrt import count_resources, estimate_cost, q_isqrt, q_sqrt
from tests.harness.bits import every_input, run
from tests.harness.exact import root_and_remainder, rounded_root, value_of


def root_of(a, kind, prec):
    return q_isqrt(a) if kind == "isqrt" else q_sqrt(a, prec, rounding=kind)


@cache
def traced(kind, signed):
    """Return one program for all formats, which gives both codes and the result's format."""

    @boolean_simulation(bit_array_padding=2**13)
    def program(bits, exponent, prec, code):
        a = QuantumFloat(bits, exponent, signed=signed)
        int_encoder(a, code)
        result = root_of(a, kind, prec)
        assert result.signed is False
        return measure(result.reg), measure(a.reg), result.size, result.exponent

    return lambda *arguments: tuple(map(int, program(*arguments)))


def formats(kind):
    for bits in (1, 2, 3, 4, 5):
        if kind == "isqrt":
            yield from ((bits, exponent, 0) for exponent in range(-bits - 1, 1))
        else:
            shifts = range(-bits - 3, 7, 1 if bits < 4 else 3)
            yield from ((bits, shift - 2 * (shift % 3 - 1), shift % 3 - 1) for shift in shifts)


@pytest.mark.sampled(8)
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    "kind",
    ["isqrt", "floor", *(pytest.param(k, marks=pytest.mark.slow) for k in ("ceil", "nearest"))],
)
def test_both_modes_agree_and_are_exact(kind, signed):
    for bits, exponent, prec in formats(kind):
        a = QuantumFloat(bits, exponent, signed=signed)
        result = root_of(a, kind, prec)
        for code, static in enumerate(zip(*run(every_input(a), [result, a]), strict=True)):
            if kind == "isqrt":
                exact = root_and_remainder(code, bits, exponent, signed)
            else:
                exact = rounded_root(value_of(code, bits, exponent, signed), prec, kind), code
            assert static == exact
            assert traced(kind, signed)(bits, exponent, prec, code) == (
                *static,
                result.size,
                result.exponent,
            )
    if not signed:
        check_wide_values(kind)


def check_wide_values(kind):
    generator = random.Random(52)
    for bits in (51, 52, 62):
        k = math.isqrt(generator.getrandbits(bits))
        for code in (k * k - 1, k * k, k * k + k, k * k + k + 1, k * k + 2 * k, 2**bits - 1):
            exact = root_and_remainder(code, bits)
            if kind != "isqrt":
                exact = rounded_root(code, 3, kind), code
            assert traced(kind, False)(bits, 0, 3, code)[:2] == exact


def test_jaspify_and_qache():
    @qache
    def both_roots(a):
        return a.sqrt(), a.isqrt()

    @jaspify
    def program(bits, value):
        a = QuantumFloat(bits, -2)
        a[:] = value
        fixed_point, root = both_roots(a)
        return measure(fixed_point), measure(root), measure(a)

    assert program(5, 6.25) == (2.5, 2, 2.25)
    assert program(2, 0.75) == (0.75, 0, 0.75)


def test_terminal_sampling():
    @terminal_sampling
    def program(bits):
        a = QuantumFloat(bits)
        h(a)
        return q_isqrt(a), a

    assert program(5) == pytest.approx({root_and_remainder(v, 5): 1 / 32 for v in range(32)})


def test_injection():
    @jaspify
    def program():
        a, target = QuantumFloat(3, -1), QuantumFloat(4, -3)
        a[:] = 1.5
        (target << (lambda a: q_sqrt(a, 3)))(a)
        return measure(target), measure(a)

    assert program() == (1.125, 1.5)


@pytest.mark.slow
def test_to_qc_gives_a_circuit_that_runs():
    def program(bits, value):
        a = QuantumFloat(bits)
        a[:] = value
        return q_isqrt(a).reg, a.reg

    jaspr = make_jaspr(program)(1, 0)
    for bits, value in ((3, 7), (6, 41)):
        root, remainder, circuit = jaspr.to_qc(bits, value)
        circuit.measure([*remainder, *root])
        codes = {key[: len(root) + bits] for key in circuit.transpile().run(shots=8)}
        expected = root_and_remainder(value, bits)
        assert {divmod(int(code, 2), 2**bits) for code in codes} == {expected}


@pytest.mark.parametrize("kind", ["isqrt", "floor"])
def test_the_program_does_not_grow_with_the_size(kind):
    def length(bits):
        return str(make_jaspr(lambda: root_of(QuantumFloat(bits), kind, 1))()).count("\n")

    assert length(3) == length(2048)


def t_counter(kind, signed):
    @count_ops(meas_behavior="0")
    def program(bits, prec):
        return measure(root_of(QuantumFloat(bits, signed=signed), kind, prec)[0])

    return lambda *arguments: sum(program(*arguments).get(name, 0) for name in ("t", "t_dg"))


@pytest.mark.parametrize("signed", [False, True])
def test_count_ops_equals_the_formula(signed):
    t_count = t_counter("isqrt", signed)
    for bits in (1, 2, 3, 16, 513, 2048):
        assert t_count(bits, 0) == estimate_cost(bits, signed=signed, compile_mcm=True).t_count


def test_known_zeros_are_dropped_in_both_modes():
    t_count = t_counter("floor", False)
    for bits, prec in ((16, 0), (15, 0), (8, 4), (5, 3)):
        assert t_count(bits, prec) == (
            count_resources(q_sqrt(QuantumFloat(bits), prec), compile_mcm=True).t_count
        )
