"""A call that changes what its condition reads is refused, however the condition gets at it."""

import functools
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from types import SimpleNamespace

import networkx
import numpy as np
import pytest
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    auto_uncompute,
    conjugate,
    control,
    cx,
    invert,
    quantum_condition,
    x,
)

from qrisp_nrsqrt import q_iadd, q_isqrt, q_less, q_sqrt
from tests.harness.bits import assert_map, every_input
from tests.harness.exact import root_and_remainder

GLOBALS = {}
NAME = "number"


def copy_of(qubit):
    copy = QuantumBool()
    cx(qubit, copy)
    return copy


def copy_of_a_copy(variable):
    return copy_of(copy_of(variable[0]))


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


def flipping_under(environment):
    """A condition that reads only through an environment of its own."""

    @quantum_condition
    def holds(*args):
        flag = QuantumBool()
        with environment(*args):
            flag.flip()
        return flag

    return holds


@contextmanager
def inverted_control(qubit):
    with invert(), control(qubit):
        yield


CONDITIONS = {
    "control": lambda a, other: flipping_under(lambda a: control(a[0]))(a),
    "deep control": lambda a, other: flipping_under(lambda _: inverted_control(a[0]))(other),
    "comparison": lambda a, other: flipping_under(lambda a: a == 1)(a),
    "inner closure": lambda a, other: flipping_under(reading(lambda: a[0]))(other),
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
    "getattr": lambda a, other: reading(lambda held: getattr(held, NAME)[0])(other, Holder(a)),
}
#: Conditions that could reach the radicand, but read only the lowest bit of the other variable.
HARMLESS = {
    "size": lambda a, other: reading(lambda: other[a.size - 4])(other),
    "size of an argument": lambda a, other: reading(lambda own: other[own.size - 4])(other, a),
    "dict": lambda a, other: reading(lambda held: held["b"][0])(other, {"a": a, "b": other}),
    "library": lambda a, other: reading(
        lambda: other[networkx.shortest_path_length(networkx.path_graph(2), 0, 0)]
    )(other),
    "control": lambda a, other: flipping_under(lambda own, _: control(own[0]))(other, a),
    "inner argument": lambda a, other: flipping_under(reading(lambda _: other[0]))(other, a),
    "uncomputed": lambda a, other: quantum_condition(auto_uncompute(copy_of_a_copy))(other),
}
AROUND = {
    "nothing": lambda flag: nullcontext(),
    "control": lambda flag: control(flag, ctrl_state=1),
    "conjugate": lambda flag: conjugate(x)(flag),
    "condition": lambda flag: reading(lambda: flag[0])(flag),
}


@pytest.mark.parametrize("way", CONDITIONS)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (q_isqrt, "the radicand.*isqrt_scope"),
        (lambda a: q_sqrt(QuantumFloat(4), out=a), "out"),
        (lambda a: q_iadd(a, 1), "the total"),
    ],
    ids=["radicand", "out", "total"],
)
def test_a_variable_that_the_condition_reads(change, message, way):
    a, other = QuantumFloat(4), QuantumFloat(1)
    with pytest.raises(ValueError, match=f"changes {message}"), CONDITIONS[way](a, other):
        change(a)


@pytest.mark.parametrize("around", [*AROUND.values(), lambda flag: invert()])
def test_the_error_comes_when_the_outermost_environment_closes(around):
    a, flag, placed = QuantumFloat(4), QuantumBool(), []

    def program():
        with around(flag):
            x(a[0])
            with a == 3:
                placed.append(q_isqrt(a))

    with pytest.raises(ValueError, match="changes the radicand"):
        program()
    assert placed
    assert q_isqrt(QuantumFloat(4)).get_measurement() == {0: 1}, "no environment is left open"


@pytest.mark.parametrize("around", AROUND)
@pytest.mark.parametrize("way", HARMLESS)
def test_a_radicand_that_it_could_reach_but_does_not_read(way, around):
    a, other, flag = QuantumFloat(4), QuantumFloat(1), QuantumBool()
    # These gates are on the radicand, and are not the condition's.
    x(a[0]), x(a[0])
    with AROUND[around](flag), HARMLESS[way](a, other):
        root = q_isqrt(a)

    def expected(code, on, outer):
        is_on = on and (outer or around in ("nothing", "conjugate"))
        return root_and_remainder(code, 4) if is_on else (0, code)

    assert_map(every_input(a, other, flag), [root, a], expected)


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
    reads_it = quantum_condition(lambda array: copy_of(array[1][0]))
    with pytest.raises(ValueError, match="changes the radicand"), reads_it(array):
        q_isqrt(array[1])


def test_a_quantum_bool_in_a_list_of_controls():
    """Qrisp keeps the variables of such a list as they are, and not their qubits."""
    a, flag, other = QuantumFloat(2), QuantumBool(), QuantumBool()
    with pytest.raises(ValueError, match="changes out"), control([flag, other]):
        q_less(a, 2, out=flag)
    reads_it = flipping_under(lambda _: control([flag, other]))
    with pytest.raises(ValueError, match="changes out"), reads_it(other):
        q_less(a, 2, out=flag)
