"""Roots, reciprocals and distances under Jasp, compared with the static circuits."""

import itertools
import random

import pytest
from qrisp import (
    QuantumArray,
    QuantumFloat,
    boolean_simulation,
    count_ops,
    int_encoder,
    jaspify,
    measure,
    z,
)

from qrisp_nrsqrt import count_resources, isqrt_scope, q_hypot, q_rhypot
from tests.harness.calls import function_of, scope_of
from tests.harness.exact import exact_code, root_and_remainder, value_of


def read(operation, inputs, form, **options):
    """Place the operation, and return the result's code and format."""
    if form == "function":
        result = function_of(operation)(*inputs, **options)
        return measure(result.reg), result.size, result.exponent
    with scope_of(operation)(*inputs, **options) as result:
        return measure(result.reg), result.size, result.exponent


@pytest.mark.slow
@pytest.mark.parametrize(
    ("operation", "signs", "form", "method", "rounding"),
    [
        ("sqrt", [True], "scope", "low_t", "ceil"),
        ("sqrt", [False], "scope", "compact", "floor"),
        ("rsqrt", [True], "function", "compact", "nearest"),
        ("rsqrt", [False], "scope", "low_t", "floor"),
        ("hypot", [True, False], "function", "low_t", "floor"),
        ("rhypot", [False, True], "scope", "compact", "ceil"),
    ],
)
def test_run_time_formats(operation, signs, form, method, rounding):
    options = {"rounding": rounding, "method": method}

    @boolean_simulation(bit_array_padding=2**16)
    def program(prec, *numbers):
        inputs = []
        for i, signed in enumerate(signs):
            bits, exponent, code = numbers[3 * i : 3 * i + 3]
            inputs.append(QuantumFloat(bits, exponent, signed=signed))
            int_encoder(inputs[-1], code)
        found = read(operation, inputs, form, prec=prec, **options)
        return *found, *(measure(variable.reg) for variable in inputs)

    generator = random.Random(operation)
    for _ in range(25):
        formats = [(generator.randint(1, 6), generator.randint(-3, 2), signed) for signed in signs]
        prec = generator.randint(-2, 5)
        static = [QuantumFloat(bits, exponent, signed=signed) for bits, exponent, signed in formats]
        width = function_of(operation)(*static, prec=prec, **options).size
        choices = [{0, 1, 2 ** (v.size - 1), generator.getrandbits(v.size)} for v in static]
        for codes in itertools.product(*choices):
            pairs = list(zip(formats, codes, strict=True))
            values = [value_of(code, *each) for each, code in pairs]
            found = program(prec, *(n for each, code in pairs for n in (*each[:2], code)))
            exact = exact_code(operation, values, prec, rounding, width)
            assert tuple(map(int, found)) == (exact, width, -prec, *codes)


@pytest.mark.slow
def test_the_integer_scope_with_low_t():
    @boolean_simulation(bit_array_padding=2**15)
    def program(bits, code):
        a = QuantumFloat(bits, signed=True)
        int_encoder(a, code)
        with isqrt_scope(a, method="low_t") as (root, remainder):
            inside = measure(root.reg), measure(remainder.reg)
        return *inside, measure(a.reg)

    for bits in range(1, 7):
        for code in range(2 ** (bits + 1)):
            exact = root_and_remainder(code, bits, 0, True)
            assert tuple(map(int, program(bits, code))) == (*exact, code)


@pytest.mark.slow
def test_an_array_and_injection():
    @jaspify
    def program():
        array = QuantumArray(QuantumFloat(2), shape=(2,))
        int_encoder(array[0], 3)
        int_encoder(array[1], 2)
        x, target = QuantumFloat(2), QuantumFloat(3, -2)
        x[:] = 2
        (target << (lambda x: q_rhypot(x, prec=2)))(x)
        return measure(q_hypot(array, prec=1)), measure(target)

    assert program() == (3.5, 0.5)


def oracle(operation, bits, method):
    inputs = [QuantumFloat(bits) for _ in range(2 if "hypot" in operation else 1)]
    options = {"prec": bits - 1} if operation.startswith("r") else {}
    with scope_of(operation)(*inputs, method=method, **options) as held:
        z((held[0] if operation == "isqrt" else held)[0])
    return inputs[0]


@pytest.mark.sampled(4)
@pytest.mark.parametrize(
    ("operation", "method", "ands_at_2048"),
    [
        ("sqrt", "compact", 1024**2 - 1),
        ("sqrt", "low_t", 1024 * 1025 // 2),
        ("isqrt", "low_t", 1024 * 1025 // 2 + 2047),
        pytest.param("rhypot", "low_t", None, marks=pytest.mark.slow),
    ],
)
def test_count_ops_equals_the_static_count(operation, method, ands_at_2048):
    counter = count_ops(meas_behavior="0")(lambda bits: measure(oracle(operation, bits, method)[0]))

    def t_count(bits):
        names = counter(bits)
        return names["t"] + names["t_dg"]

    for bits in (5, 8):
        static = count_resources(oracle(operation, bits, method), compile_mcm=True)
        assert t_count(bits) == static.t_count
    if ands_at_2048:
        assert t_count(2048) == 4 * ands_at_2048
