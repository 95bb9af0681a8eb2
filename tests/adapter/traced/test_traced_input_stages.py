"""Origins, softening, sums of squares and comparisons under Jasp, with run-time formats."""

import itertools
import math
import random
from fractions import Fraction

import jax.numpy as jnp
import numpy as np
import pytest
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    boolean_simulation,
    count_ops,
    int_encoder,
    jaspify,
    make_jaspr,
    measure,
    z,
)

from qrisp_nrsqrt import hypot_scope, less_scope, q_hypot, q_less, q_sumsq, sumsq_scope
from tests.harness.calls import function_of, scope_of
from tests.harness.mixed import MixedCall, filled

#: Placeholders for variables, whose bits and exponent are drawn at random.
UNSIGNED, SIGNED = (False,), (True,)


@pytest.mark.sampled(14)
@pytest.mark.parametrize(
    ("operation", "sides", "origin", "options", "form"),
    [
        ("less", [SIGNED, UNSIGNED], None, {}, "scope"),
        ("less", [SIGNED, 0.1], None, {}, "function"),
        ("less", [UNSIGNED, SIGNED], None, {}, "function"),
        ("less", [Fraction(-7, 3), SIGNED], None, {}, "scope"),
        ("less", [UNSIGNED, 12], None, {}, "scope"),
        ("less", [-math.inf, SIGNED], None, {}, "scope"),
        ("less", [SIGNED, 0], None, {}, "scope"),
        ("less", [SIGNED, -1], None, {"or_equal": True}, "function"),
        ("less", [UNSIGNED, SIGNED], None, {"or_equal": True}, "scope"),
        ("sumsq", [UNSIGNED], [2.5], {"softening": 0.75}, "function"),
        ("sumsq", [SIGNED, UNSIGNED], [UNSIGNED, -4], {"method": "low_t"}, "scope"),
        ("sumsq", [UNSIGNED, SIGNED], None, {}, "function"),
        ("hypot", [UNSIGNED], [SIGNED], {"prec": 2}, "scope"),
        (
            "rhypot",
            [SIGNED, UNSIGNED],
            [-9.25, UNSIGNED],
            {"softening": 1.5, "prec": 6, "rounding": "ceil"},
            "scope",
        ),
    ],
)
def test_run_time_formats(operation, sides, origin, options, form):
    signs = [each[0] for each in (*sides, *(origin or ())) if isinstance(each, tuple)]

    def read(result):
        return measure(result.reg), result.size, getattr(result, "exponent", 0)

    @boolean_simulation(bit_array_padding=2**15)
    def program(*numbers):
        inputs = []
        for i, signed in enumerate(signs):
            bits, exponent, code = numbers[3 * i : 3 * i + 3]
            inputs.append(QuantumFloat(bits, exponent, signed=signed))
            int_encoder(inputs[-1], code)
        remaining = iter(inputs)
        arguments = filled(sides, remaining)
        named = options | ({"origin": filled(origin, remaining)} if origin else {})
        if form == "function":
            found = read(function_of(operation)(*arguments, **named))
        else:
            with scope_of(operation)(*arguments, **named) as result:
                found = read(result)
        return *found, *(measure(variable.reg) for variable in inputs)

    generator = random.Random(operation)
    for _ in range(25):
        formats = [(generator.randint(1, 5), generator.randint(-4, 3), signed) for signed in signs]
        remaining = iter(formats)
        call = MixedCall(operation, filled(sides, remaining), filled(origin, remaining), **options)
        static = call.placed("function")
        form_of_static = static.size, getattr(static, "exponent", 0)
        sizes = [variable.size for variable in call.inputs]
        for codes in itertools.product(
            *({0, 1, 2 ** (n - 1), 2**n - 1, generator.getrandbits(n)} for n in sizes)
        ):
            pairs = zip(formats, codes, strict=True)
            found = program(*(n for each, code in pairs for n in (*each[:2], code)))
            exact = call.expected(static)(*codes)[0]
            assert tuple(map(int, found)) == (exact, *form_of_static, *codes)


@pytest.mark.slow
def test_a_bound_of_several_words():
    bound = 2**61 + 2**33 + 5

    @boolean_simulation
    def program(code):
        a = QuantumFloat(62)
        int_encoder(a, code)
        return measure(q_less(a, bound))

    codes = [bound + offset for offset in (-(2**33), -1, 0, 1, 2**32)]
    assert [bool(program(code)) for code in codes] == [code < bound for code in codes]


@pytest.mark.slow
def test_arrays_and_injection():
    constants = jnp.array([1.0, 0.5])

    @jaspify
    def program():
        point, other = (QuantumArray(QuantumFloat(1), shape=(2,)) for _ in range(2))
        int_encoder(point[0], 1)
        int_encoder(other[1], 1)
        flag = QuantumBool()
        (flag << (lambda a: q_less(0.5, a)))(point[0])
        origins = other, np.array([3, 0]), constants
        return measure(flag), *(measure(q_sumsq(point, origin=each)) for each in origins)

    assert program() == (True, 2, 4, 0.25)


@pytest.mark.parametrize(
    "program",
    [
        lambda a, n: q_hypot(a, origin=(n,)),
        lambda a, n: q_hypot(a, origin=jnp.array([n])),
        lambda a, n: sumsq_scope(a, softening=n / 2),
        lambda a, n: less_scope(a, n),
    ],
)
def test_a_traced_constant_is_refused(program):
    with pytest.raises(TypeError, match=r"is traced.*encode it in a QuantumFloat"):
        make_jaspr(lambda n: program(QuantumFloat(3), n))(2)


@pytest.mark.slow
def test_count_ops_of_the_threshold_equals_the_static_count():
    @count_ops(meas_behavior="0")
    def program(bits):
        x, y, u, v = (QuantumFloat(bits) for _ in range(4))
        with sumsq_scope(x, y, origin=(u, v)) as squared, less_scope(squared, 100**2) as near:
            z(near)
        return measure(x[0])

    names = program(8)
    assert names["t"] + names["t_dg"] == 4 * 203


@pytest.mark.slow
@pytest.mark.parametrize(("sides", "ands"), [((None, 127.5), 1), ((127, None), 1)])
def test_a_bound_is_fitted_to_a_traced_resolution_and_range(sides, ands):
    @count_ops(meas_behavior="0")
    def program(bits, exponent):
        a = QuantumFloat(bits, exponent)
        with less_scope(*(a if side is None else side for side in sides)) as flag:
            z(flag)
        return measure(a[0])

    def t_count(*form):
        names = program(*form)
        return names.get("t", 0) + names.get("t_dg", 0)

    assert (t_count(8, 0), t_count(7, 1), t_count(6, 0)) == (4 * ands, 4 * ands, 0)


def equations(jaxpr):
    """Count the equations, including the equations of a called function once for each call."""
    parameters = [value for each in jaxpr.eqns for value in each.params.values()]
    inner = [one for value in parameters for one in (value if type(value) is tuple else [value])]
    return len(jaxpr.eqns) + sum(equations(one) for one in inner if hasattr(one, "eqns"))


def test_the_length_of_a_traced_scope():
    def program():
        x, y = QuantumFloat(8), QuantumFloat(8)
        with hypot_scope(x, y) as distance:
            z(distance[0])
        return measure(x)

    assert equations(make_jaspr(program)()) <= 2500
