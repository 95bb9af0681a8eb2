"""Calling every public root: by name, on a temporary, and with what it must refuse."""

import itertools
import random
from functools import partial

import pytest
from qrisp import QuantumFloat, QuantumVariable, merge

from benchmarks.calls import copy_of, function_of, scope_of

FIXED_POINT = ("sqrt", "rsqrt", "hypot", "rhypot")
VECTOR = ("hypot", "rhypot", "sumsq")
METHODS = ("compact", "low_t")
ROUNDINGS = ("floor", "ceil", "nearest")
WAYS = list(itertools.product(["function", "scope"], METHODS))

each_method = pytest.mark.parametrize("method", METHODS)
each_rounding = pytest.mark.parametrize("rounding", ROUNDINGS)


#: What each needs beside one variable.
_NEEDS = {"rsqrt": {"prec": 2}, "rhypot": {"prec": 2}, "less": {"b": 2.5}, "prod": {"b": -2.5}}
EVERY_CALL = {
    call.__name__: partial(call, **_NEEDS.get(operation, {}))
    for operation in ("isqrt", *FIXED_POINT, "sumsq", "less", "prod")
    for call in (function_of(operation), scope_of(operation))
}


def variables(formats):
    """Each format is the bits, the exponent and whether it is signed."""
    made = [QuantumFloat(bits, exponent, signed=signed) for bits, exponent, signed in formats]
    merge(made)
    return made


def result_of(operation, inputs, form, **options):
    """The function's result, or a copy of the scope's."""
    if form == "function":
        return function_of(operation)(*inputs, **options)
    with scope_of(operation)(*inputs, **options) as held:
        copy = copy_of(held)
    assert held.is_deleted()
    return copy


def edge_codes(size):
    """0, each power of two and its neighbours, and so the most negative value too."""
    generator = random.Random(size)
    codes = [2**i + offset for i in range(size + 1) for offset in (-1, 0, 1)]
    squares = [generator.getrandbits(size // 2) ** 2 + offset for offset in (-1, 0, 1) * 10]
    return [code % 2**size for code in codes + squares]


def assert_refused(error, message, function, *args, **kwargs):
    given = [arg for arg in (*args, *kwargs.values()) if isinstance(arg, QuantumVariable)]

    def sessions():
        return [(len(v.qs.data), len(v.qs.qubits), len(v.qs.qv_list)) for v in given]

    before = sessions()
    with pytest.raises(error, match=message):
        function(*args, **kwargs)
    assert sessions() == before
