"""Every kind of variable has the labels that Qrisp gives it."""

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
    multi_measurement,
    ry,
    x,
)

from qrisp_nrsqrt import simulate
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
    "bools": lambda: QuantumArray(QuantumBool(), shape=(2,)),
}


def tilted(measured):
    parts = measured.flatten() if isinstance(measured, QuantumArray) else [measured]
    for i, qubit in enumerate(qubit for part in parts for qubit in part):
        ry(1 + i / 5, qubit)
    return measured


@pytest.mark.parametrize("kind", KINDS)
def test_the_labels_are_qrisps(kind):
    measured, other = tilted(KINDS[kind]()), tilted(QuantumBool())
    found, wanted = simulate(measured), measured.get_measurement()
    assert_same_probabilities(found, wanted)
    assert {*map(repr, found)} == {*map(repr, wanted)}
    assert_same_probabilities(simulate([other, measured]), multi_measurement([other, measured]))


def test_codes_with_one_label_add_up():
    assert simulate([uniform(Parity(3))]) == {("even",): 0.5, ("odd",): 0.5}


def test_a_label_that_is_an_array():
    a = QuantumVariable(1)
    a.decoder = lambda code: np.array([code, 0.5])
    x(a)
    assert simulate([a]) == {(OutcomeArray(np.array([1, 0.5])),): 1}


def test_a_wide_number_keeps_every_bit():
    a, b = QuantumFloat(100, 3), QuantumFloat(70, -69, signed=True)
    array = QuantumArray(QuantumFloat(40), shape=(2,))
    x([a[0], a[99], b[69], b[70], array[1][39]])
    ((first, second, entries),) = simulate([a, b, array])
    assert (first, second, entries.tolist()) == (2**102 + 8, -1, [0, 2**39])


def test_each_code_is_decoded_once():
    decoded = []

    class Watched(QuantumVariable):
        def decoder(self, code):
            decoded.append(code)
            return code

    assert len(simulate([uniform(Watched(2)), uniform(QuantumVariable(4))])) == 64
    assert decoded == [0, 1, 2, 3]
