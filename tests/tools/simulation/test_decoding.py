"""Every kind of variable has the labels that Qrisp gives it."""

import gc
from fractions import Fraction

import numpy as np
import pytest
from qrisp import (
    OutcomeArray,
    QuantumArray,
    QuantumBool,
    QuantumChar,
    QuantumFloat,
    QuantumModulus,
    QuantumString,
    QuantumVariable,
    cx,
    h,
    multi_measurement,
    ry,
    x,
)

from qrisp_nrsqrt import oracle_table, q_iadd, simulate
from tests.harness.calls import EVERY_CALL, assert_refused, copy_of
from tests.harness.probabilities import assert_same_probabilities, uniform


class Parity(QuantumFloat):
    def decoder(self, code):
        return "odd" if code.bit_count() % 2 else "even"


KINDS = {
    "bits": lambda: QuantumVariable(3),
    "bool": QuantumBool,
    "char": QuantumChar,
    "integer": lambda: QuantumFloat(3, 2),
    "signed": lambda: QuantumFloat(2, signed=True),
    "fraction": lambda: QuantumFloat(2, -3, signed=True),
    "sign alone": lambda: QuantumFloat(0, signed=True),
    "modulus": lambda: QuantumModulus(8),
    "custom": lambda: QuantumVariable.custom(["a", "b", 2.5, None]),
    "string": lambda: QuantumString(size=1),
    "integers": lambda: QuantumArray(QuantumFloat(1, 1, signed=True), shape=(3,)),
    "matrix": lambda: QuantumArray(QuantumFloat(1, -1), shape=(2, 3)),
    "transposed": lambda: QuantumArray(QuantumFloat(1), shape=(2, 3)).transpose(),
    "moduli": lambda: QuantumArray(QuantumModulus(4), shape=(2,)),
    "bools": lambda: QuantumArray(QuantumBool(), shape=(2,)),
}


def in_uneven_superposition(measured):
    parts = measured.flatten() if isinstance(measured, QuantumArray) else [measured]
    for i, qubit in enumerate(qubit for part in parts for qubit in part):
        ry(1 + i / 5, qubit)
    return measured


@pytest.mark.parametrize("kind", KINDS)
def test_the_labels_are_qrisps(kind):
    measured, other = in_uneven_superposition(KINDS[kind]()), in_uneven_superposition(QuantumBool())
    found, wanted = simulate(measured), measured.get_measurement()
    assert_same_probabilities(found, wanted)
    assert {*map(repr, found)} == {*map(repr, wanted)}
    assert_same_probabilities(simulate([other, measured]), multi_measurement([other, measured]))


def test_codes_with_one_label_add_up():
    assert simulate([uniform(Parity(3))]) == {("even",): 0.5, ("odd",): 0.5}


@pytest.mark.sampled(4)
@pytest.mark.parametrize("name", [*EVERY_CALL, "q_iadd"])
def test_arithmetic_ignores_the_decoder_of_a_subclass(name):
    def outcomes(kind):
        a, before, after = uniform(kind(3, -1)), QuantumVariable(3), QuantumVariable(3)
        cx(a, before)
        if name == "q_iadd":
            q_iadd(result := QuantumFloat(4, -1), a)
            q_iadd(a, 1.5)
        elif name.startswith("q_"):
            result = EVERY_CALL[name](a)
        else:
            with EVERY_CALL[name](a) as held:
                result = copy_of(held[0] if isinstance(held, tuple) else held)
        cx(a, after)
        return simulate([before, after, result])

    assert outcomes(Parity) == outcomes(QuantumFloat)


def test_a_table_refuses_a_subclass_with_its_own_decoder():
    assert_refused(TypeError, "holds a Parity", oracle_table, x, Parity(2))


def test_a_label_that_is_an_array():
    a = QuantumVariable(1)
    a.decoder = lambda code: np.array([code, 0.5])
    x(a)
    assert simulate([a]) == {(OutcomeArray(np.array([1, 0.5])),): 1}


@pytest.mark.parametrize("amplitudes", [False, True])
@pytest.mark.parametrize("is_enabled", [False, True])
def test_a_decoder_runs_with_the_collector_as_the_user_left_it(is_enabled, amplitudes):
    a = QuantumVariable(1)
    a.decoder = lambda code: gc.isenabled()
    (gc.enable if is_enabled else gc.disable)()
    try:
        assert simulate(a, amplitudes=amplitudes) == {is_enabled: 1}
        assert gc.isenabled() == is_enabled
    finally:
        gc.enable()


def test_a_wide_number_keeps_every_bit():
    a, b = QuantumFloat(100, 3), QuantumFloat(70, -69, signed=True)
    array = QuantumArray(QuantumFloat(40), shape=(2,))
    x([a[0], a[99], b[69], b[70], array[1][39]])
    ((first, second, entries),) = simulate([a, b, array])
    assert (first, second, entries.tolist()) == (2**102 + 8, -1, [0, 2**39])


@pytest.mark.parametrize("amplitudes", [False, True])
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("bits", "exponent"),
    [(32, 0), (63, 0), (64, 0), (70, 0), (3, 62), (53, -1), (54, -1), (70, -80), (2, -1080)],
)
def test_the_outcomes_of_a_wide_array_stay_apart(bits, exponent, signed, amplitudes):
    array = QuantumArray(QuantumFloat(bits, exponent, signed=signed), shape=(2,))
    x([array[0][array[0].size - 1], array[1][0]])
    h(array[0][0])
    step = Fraction(2) ** exponent
    top = -(2**bits) if signed else 2 ** (bits - 1)
    entries = [[top * step, step], [(top + 1) * step, step]]
    found = simulate(array, amplitudes=amplitudes)
    assert [key.tolist() for key in found] == entries
    assert found == simulate(array, amplitudes=amplitudes)
    for key in found:
        assert found[OutcomeArray(np.array(key.tolist(), key.dtype))] == found[key]
    assert [*simulate(array[0])] == [first for first, _ in entries]


@pytest.mark.parametrize("bits", [32, 63, 64, 70])
def test_a_wide_outcome_is_looked_up_by_its_entries(bits):
    array, flags = QuantumArray(QuantumFloat(bits), (2, 1)), QuantumArray(QuantumBool(), (1,))
    x([array[0, 0][bits - 1], array[1, 0][bits - 1]])
    h(array[0, 0][0])
    top = 2 ** (bits - 1)
    alone, joint = simulate(array), simulate([flags, array])
    [unset] = simulate(flags)
    assert alone[(top + 1,), (top,)] == joint[unset, ((top + 1,), (top,))] == 0.5
    for first, probability in (top, 0.5), (top + 1, 0.5), (top + 2, None):
        key = OutcomeArray(np.array([[first], [top]]))
        assert alone.get(key) == joint.get((unset, key)) == probability
        assert (key in alone) == bool(probability)
    with pytest.raises(KeyError):
        alone[key]


@pytest.mark.parametrize("amplitudes", [False, True])
@pytest.mark.parametrize("bits", [2, 32, 41, 63, 64])
def test_tuples_find_the_small_and_the_large_outcomes_of_an_array(bits, amplitudes):
    array, top = QuantumArray(QuantumFloat(bits), shape=(2,)), 2 ** (bits - 1)
    ry(1, array[0][bits - 1])
    x(array[1][0])
    found = simulate(array, amplitudes=amplitudes)
    small, large = found.values()
    assert (found[0, 1], found[top, 1], found[OutcomeArray([0, 1])]) == (small, large, small)
    assert found == {(0, 1): small, (top, 1): large} == simulate(array, amplitudes=amplitudes)
    assert [found != {(0, 1): small, (key, 1): large} for key in (top, 1)] == [False, True]


@pytest.mark.parametrize("shape", [0, (2, 0)])
def test_an_empty_array(shape):
    empty = QuantumArray(QuantumFloat(2), shape=shape)
    for measured in (empty, [QuantumBool(), empty], QuantumArray(QuantumBool(), 2)[0:0]):
        assert_refused(ValueError, "QuantumArray is empty.*at least one", simulate, measured)


def test_a_key_that_numpy_has_made_of_floats():
    array = QuantumArray(QuantumFloat(64), shape=(2,))
    x([array[0][63], array[1][0]])
    assert simulate(array)[OutcomeArray([2**63, 1])] == 1


def test_a_wide_array_of_moduli():
    array = QuantumArray(QuantumModulus(2**70 + 25), shape=(2,))
    x(array[0][69])
    h(array[0][0])
    assert simulate(array) == {(2**69, 0): 0.5, (2**69 + 1, 0): 0.5}


def test_each_code_is_decoded_once():
    decoded = []

    class Watched(QuantumVariable):
        def decoder(self, code):
            decoded.append(code)
            return code

    assert len(simulate([uniform(Watched(2)), uniform(QuantumVariable(4))])) == 64
    assert decoded == [0, 1, 2, 3]


def test_a_wide_number_stays_a_float_where_that_merges_no_outcomes():
    number = QuantumFloat(70, -69)
    x([number[0], number[69]])
    h(number[68])
    assert [(type(key), key) for key in simulate(number)] == [(float, 1.0), (float, 1.5)]
