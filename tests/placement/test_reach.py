"""A call that changes what its condition reads is refused, however the condition gets at it."""

import functools
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from qrisp import QuantumArray, QuantumBool, QuantumFloat, cx, quantum_condition

from qrisp_nrsqrt import q_isqrt, q_sqrt
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import assert_refused
from tests.harness.exact import root_and_remainder

GLOBALS = {}


def copy_of(qubit):
    copy = QuantumBool()
    cx(qubit, copy)
    return copy


@dataclass(slots=True)
class Holder:
    number: QuantumFloat

    def lowest(self, _):
        return copy_of(self.number[0])


def through_a_global(a, other):
    GLOBALS["number"] = a
    return quantum_condition(lambda _: copy_of(GLOBALS["number"][0]))(other)


def reading(pick):
    return quantum_condition(lambda _, *args, **kwargs: copy_of(pick(*args, **kwargs)))


CONDITIONS = {
    "qubit list": lambda a, other: reading(lambda qubits: qubits[0])(other, a[:]),
    "one qubit": lambda a, other: reading(lambda qubit: qubit)(other, a[0]),
    "keyword": lambda a, other: reading(lambda number: number[0])(other, number=a),
    "dict": lambda a, other: reading(lambda held: held["a"][0])(other, {"a": a}),
    "NumPy array": lambda a, other: reading(lambda held: held[0])(other, np.array(a[:])),
    "attribute": lambda a, other: reading(lambda held: held.a[0])(other, SimpleNamespace(a=a)),
    "closure": lambda a, other: reading(lambda: a[0])(other),
    "default": lambda a, other: reading(lambda number=a: number[0])(other),
    "partial": lambda a, other: reading(functools.partial(lambda number: number[0], a))(other),
    "method": lambda a, other: quantum_condition(Holder(a).lowest)(other),
    "global": through_a_global,
}


@pytest.mark.parametrize("way", CONDITIONS)
def test_a_radicand_that_the_condition_reads(way):
    a, other = QuantumFloat(4), QuantumFloat(1)
    with CONDITIONS[way](a, other):
        assert_refused(ValueError, "changes the radicand.*isqrt_scope", q_isqrt, a)
        assert_refused(ValueError, "changes out", q_sqrt, QuantumFloat(4), out=a)


@pytest.mark.parametrize("way", CONDITIONS)
def test_a_radicand_that_it_does_not_read(way):
    a, b, other = QuantumFloat(1), QuantumFloat(4), QuantumFloat(1)
    with CONDITIONS[way](a, other):
        root = q_isqrt(b)
    assert_map(
        every_input(b, a), [root, b], lambda v, on: root_and_remainder(v, 4) if on else (0, v)
    )


def test_an_entry_of_an_array():
    array = QuantumArray(QuantumFloat(4), shape=(2,))
    with quantum_condition(lambda array: copy_of(array[1][0]))(array):
        assert_refused(ValueError, "changes the radicand", q_isqrt, array[1])
