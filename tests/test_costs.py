"""``estimate_cost`` compared with the compiled circuit, and the exact counts of ``q_isqrt``."""

import dataclasses
import itertools
from contextlib import nullcontext

import numpy as np
import pytest
from qrisp import QuantumBool, QuantumFloat, control

from qrisp_nrsqrt import Cost, count_resources, estimate_cost, q_isqrt

SIGNED_AND_CONTROLLED = list(itertools.product([False, True], repeat=2))


@pytest.mark.sampled(5)
@pytest.mark.parametrize("method", ["compact", "reference"])
@pytest.mark.parametrize("n", [*range(1, 10), 16, 21])
def test_the_formulas_equal_the_counted_circuit(n, method):
    for signed, controlled in SIGNED_AND_CONTROLLED:
        a = QuantumFloat(n, signed=signed)
        with control(QuantumBool()) if controlled else nullcontext():
            q_isqrt(a, method=method)
        for compile_mcm in (False, True):
            circuit = a.qs.compile(compile_mcm=compile_mcm)
            counted, names = count_resources(circuit), circuit.count_ops()
            toffolis = sum(names[name] for name in names if name.endswith(("2cx", "gidney_mcx")))
            assert counted.rotations == 0
            assert Cost(counted.qubits, toffolis, counted.t_count) == estimate_cost(
                n, method=method, signed=signed, controlled=controlled, compile_mcm=compile_mcm
            )


@pytest.mark.parametrize(
    ("n", "qubits", "measurement_based_t", "unitary_t"),
    [(8, 13, 68, 132), (16, 25, 204, 404), (32, 49, 668, 1332), (64, 97, 2364, 4724)],
)
def test_the_headline_costs(n, qubits, measurement_based_t, unitary_t):
    a = QuantumFloat(n)
    q_isqrt(a)
    for compile_mcm, t_count in ((True, measurement_based_t), (False, unitary_t)):
        counted = count_resources(a, compile_mcm=compile_mcm)
        assert (counted.qubits, counted.t_count) == (qubits, t_count)


def test_cnots_and_t_depth_at_16_bits():
    a = QuantumFloat(16)
    q_isqrt(a)
    counted = count_resources(a, compile_mcm=True)
    assert (counted.cnot_count, counted.t_depth, counted.measurements) == (549, 65, 50)


def test_the_upper_bounds_hold_at_every_width():
    for n in [*range(1, 300), 10**20]:
        m = (n + 1) // 2
        plain, signed = estimate_cost(n), estimate_cost(n, signed=True)
        assert plain.toffolis <= m * (m + 1) // 2 + 2 * m - 1
        assert plain.qubits <= n + m + 1 + n % 2
        assert signed.toffolis <= plain.toffolis + n
        assert signed.qubits <= plain.qubits + m + 1
        assert estimate_cost(n, controlled=True) == signed


def test_a_numpy_width_does_not_overflow():
    assert estimate_cost(np.int32(2**30)) == estimate_cost(2**30)


def test_the_record_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        estimate_cost(4).qubits = 0


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": 0}, ValueError, "1 or more"),
        ({"n": 4.0}, TypeError, "must be an integer"),
        ({"n": True}, TypeError, "must be an integer"),
        ({"n": 4, "method": "fast"}, ValueError, "'compact', 'reference'"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        estimate_cost(**arguments)
