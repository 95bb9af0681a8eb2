"""The rows that a table chooses for itself."""

import itertools
from collections import Counter
from fractions import Fraction

import pytest
from qrisp import QuantumArray, QuantumBool, QuantumFloat

from qrisp_nrsqrt import oracle_table
from tests.harness.calls import variables


def rows_of(formats, **options):
    table = oracle_table(lambda _: None, variables(formats), **options)
    return [*zip(*(each.tolist() for each in table.inputs), strict=True)], table.exhaustive


def edges(bits, exponent, signed):
    near = {sign * 2**i + off for i in range(bits + 1) for sign in (1, -1) for off in (-1, 0, 1)}
    return {each * Fraction(2) ** exponent for each in near if -(signed << bits) <= each < 2**bits}


def test_all_inputs_ascend_if_the_samples_suffice():
    formats = [(1, -1, True), (2, 1, False)]
    every = [*itertools.product([-1, -0.5, 0, 0.5], [0, 2, 4, 6])]
    assert rows_of(formats, samples=16) == (every, True)
    rows, exhaustive = rows_of(formats, samples=15)
    assert len(rows) == 15
    assert set(rows) < set(every)
    assert not exhaustive


def test_the_default_takes_all_inputs_of_16_bits():
    assert rows_of([(16, 0, False)]) == ([(n,) for n in range(2**16)], True)
    rows, exhaustive = rows_of([(17, 0, False)])
    assert (len(rows), exhaustive) == (2**16, False)


@pytest.mark.parametrize("form", [(20, 0, False), (30, -7, True), (63, 0, True), (90, -3, True)])
def test_the_edges_come_first(form):
    expected = edges(*form)
    rows = [value for (value,) in rows_of([form], samples=1000)[0]]
    assert rows[:3] == [0, Fraction(2) ** form[1], max(expected)]
    assert set(rows[: len(expected)]) == expected


def test_the_edges_of_several_variables():
    formats = [(12, 0, False), (12, -2, True), (12, 0, False)]
    rows = rows_of(formats, samples=600)[0]
    for form, column in zip(formats, zip(*rows, strict=True), strict=True):
        assert edges(*form) <= set(column)
    assert {(n, n, n) for n in edges(10, 0, False)} <= set(rows)
    assert {*itertools.product((0, 4095), (-1024, 1023.75), (0, 4095))} <= set(rows)
    assert any(a == c != b and a not in edges(*formats[0]) for a, b, c in rows)


@pytest.mark.parametrize("bits", [40, 100])
def test_the_random_rows_have_every_magnitude_and_both_signs(bits):
    rest = [value for (value,) in rows_of([(bits, 0, True)], samples=9000)[0][1000:]]
    lengths = Counter((value < 0, (~value if value < 0 else value).bit_length()) for value in rest)
    assert set(lengths) == set(itertools.product((False, True), range(bits + 1)))
    assert lengths[False, bits] > 900, "a quarter of the uniform half"


def test_the_seed_decides_the_rows():
    first, same, other = (rows_of([(30, 0, False)] * 2, samples=2000, seed=s) for s in (4, 4, 5))
    assert first == same
    assert len(set(first[0]) & set(other[0])) < 500


def test_flags_and_arrays_are_sampled():
    given = [QuantumBool(), QuantumArray(QuantumFloat(9), shape=(2, 2))]
    flags, arrays = oracle_table(lambda _: None, given, samples=400).inputs
    assert (arrays.shape, arrays.min(), arrays.max()) == ((400, 2, 2), 0, 511)
    assert 50 < flags.sum() < 350
