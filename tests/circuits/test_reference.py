"""The published circuit: each of its parts alone, and the published figures."""

import math

import pytest
from qrisp import QuantumFloat, multi_measurement

from qrisp_nrsqrt import count_resources, q_isqrt
from qrisp_nrsqrt.circuits import reference
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input

# For each adder: its function, the multiple of the operand that it adds for a given flag, and its
# Toffoli gates per bit.
ADDERS = {
    "add": (lambda flag, a, b: reference.add(a, b), lambda flag: 1, 2),
    "subtract": (lambda flag, a, b: reference.subtract(a, b), lambda flag: -1, 2),
    "add_or_subtract": (reference.add_or_subtract, lambda flag: 1 - 2 * flag, 2),
    "controlled_add": (reference.controlled_add, lambda flag: flag, 3),
}


def test_peres():
    a, b, c = wires = [QuantumFloat(1) for _ in range(3)]
    reference.peres(a[0], b[0], c[0])
    assert_map(every_input(*wires), wires, lambda a, b, c: (a, a ^ b, c ^ a & b))
    assert count_resources(a).t_count == 7


@pytest.mark.parametrize("name", ADDERS)
@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_adder_values_and_t_count(name, k):
    adder, factor, toffolis_per_bit = ADDERS[name]
    flag, a, b = wires = [QuantumFloat(size) for size in (1, k, k)]
    adder(flag[0], a, b)
    assert_map(every_input(*wires), wires, lambda z, a, b: (z, (a + factor(z) * b) % 2**k, b))
    assert count_resources(a).t_count == 7 * toffolis_per_bit * k - 14


@pytest.mark.parametrize("name", ADDERS)
def test_adder_amplitudes(name):
    adder, factor, _ = ADDERS[name]
    flag, a, b = wires = [QuantumFloat(size) for size in (1, 3, 3)]
    superpose(*wires)
    adder(flag[0], a, b)
    assert_amplitudes(wires, wires, lambda z, a, b: (z, (a + factor(z) * b) % 8, b), False)


def state_after(radicand, w, root_bits):
    """Return ``R``, ``F`` and ``z`` after the addition that follows ``root_bits`` root bits."""
    unread = w - 2 * root_bits - 2
    root = math.isqrt(radicand >> unread + 2)
    remainder = (radicand - ((2 * root + 1) ** 2 << unread)) % 2**w
    return remainder, 4 * root + (1 if root % 2 else 3), root % 2


@pytest.mark.parametrize("w", [4, 6, 8])
@pytest.mark.parametrize("part", range(3))
def test_each_part_alone(w, part):
    parts = [
        reference.initial_subtraction,
        reference.conditional_addition_or_subtraction,
        reference.remainder_restoration,
    ]
    toffolis = [6, sum(4 * i + 2 for i in range(2, w // 2)), 3 * w - 2]
    histories = [
        [
            (value, 1, 0),
            state_after(value, w, 1),
            state_after(value, w, w // 2 - 1),
            (value - math.isqrt(value) ** 2, 4 * math.isqrt(value) + 1, 0),
        ]
        for value in range(2 ** (w - 1))
    ]
    after = {history[part]: history[part + 1] for history in histories}
    remainder, trial, flag = wires = [QuantumFloat(size) for size in (w, w, 1)]
    parts[part](remainder, trial, flag[0])
    inputs = list(zip(wires, zip(*after, strict=True), strict=True))
    assert_map(inputs, wires, lambda *before: after[before])
    assert count_resources(remainder).t_count == 7 * toffolis[part]


@pytest.mark.parametrize(
    ("w", "qubits", "t_count"),
    [(6, 13, 224), (8, 17, 364), (10, 21, 532), (12, 25, 728), (14, 29, 952), (16, 33, 1204)],
)
def test_published_table(w, qubits, t_count):
    a = QuantumFloat(w - 1)
    q_isqrt(a, method="reference")
    counted = count_resources(a)
    assert (counted.qubits, counted.t_count, counted.rotations) == (qubits, t_count, 0)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("value", range(6, 17))
def test_published_validation(value):
    a = QuantumFloat(value.bit_length(), signed=True)
    a[:] = value
    root = q_isqrt(a, method="reference")
    assert multi_measurement([root, a]) == {(math.isqrt(value), value - math.isqrt(value) ** 2): 1}
