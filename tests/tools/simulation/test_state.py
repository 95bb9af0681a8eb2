"""The limits of a run, and the reuse of its wires."""

import math
import random
import subprocess
import sys

import psutil
import pytest
from qblaze import Simulator
from qrisp import (
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    cx,
    fast_append,
    invert,
    measure,
    reset,
    rx,
    x,
)

from qrisp_nrsqrt import simulate
from qrisp_nrsqrt.tools.simulation import outcomes, state
from tests.harness.calls import assert_refused
from tests.harness.probabilities import uniform
from tests.harness.random_gates import place_gates


def ones(size):
    with fast_append():
        variable = QuantumVariable(size)
        for qubit in variable:
            variable.qs.x(qubit)
    return variable


def test_the_limit_on_qubits_in_use():
    """qblaze stores a basis state in words of 64 qubits, and has a limit on their number.

    We use it: Our simulator keeps its state in qblaze. ``tools/simulation/state.py`` reuses a wire
    where that avoids a new word, and raises at the limit.

    If it changes: Simulations could be slower, and we would raise too early or too late.
    """
    assert Simulator.max_qubit_count() == state._MAX_WIRES
    assert simulate(ones(3967)) == {"1" * 3967: 1}
    assert_refused(ValueError, "more than 3967 qubits.*compact", simulate, ones(3968))


def test_a_wire_is_reused(monkeypatch):
    monkeypatch.setattr(state, "_MAX_WIRES", 64)
    a, kept = uniform(QuantumBool()), QuantumBool()
    for _ in range(70):
        copy = QuantumBool()
        cx(a, copy), cx(a, copy)
        copy.delete()
        x(kept), reset(kept)
    assert simulate([a, kept]) == {(False, False): 0.5, (True, False): 0.5}
    for _ in range(70):
        measure(a)
    assert_refused(ValueError, "more than 63 qubits and measured bits", simulate, a)


@pytest.mark.parametrize("limit", [pytest.param(4e9, marks=pytest.mark.slow), 2e8])
def test_too_many_basis_states(limit, monkeypatch):
    monkeypatch.setattr(state, "MEMORY_LIMIT", limit)
    if psutil.LINUX and psutil.Process().rlimit(psutil.RLIMIT_AS)[0] in range(int(3 * limit)):
        pytest.skip("The limit of ulimit -v comes first.")
    message = rf"states: the process has grown.*{limit / 1e9:g} GB.*fewer qubits.*\+ or \*.*q_prod"
    assert_refused(ValueError, message, simulate, uniform(QuantumVariable(40)))


UNDER_A_SYSTEM_LIMIT = """
import psutil
from qrisp import QuantumFloat, h
from qrisp_nrsqrt import simulate

a, process = QuantumFloat(28), psutil.Process()
h(a)
for kind, counted in (psutil.RLIMIT_AS, "vms"), (psutil.RLIMIT_DATA, "data"):
    before = process.rlimit(kind)
    for room in range(200, 400, 40):
        for amplitudes in False, True:
            limit = getattr(process.memory_info(), counted) + room * 10**6
            process.rlimit(kind, (limit, before[1]))
            try:
                simulate(a, amplitudes=amplitudes)
            except ValueError as error:
                print(error)
    process.rlimit(kind, before)
"""


@pytest.mark.slow
@pytest.mark.skipif(not psutil.LINUX, reason="psutil reads the limits only on Linux and FreeBSD.")
def test_a_system_limit_raises_and_does_not_abort():
    """qblaze may abort the process if the system refuses it memory.

    While the state doubles, qblaze reserves extra memory of up to three times the state's size.

    We use it: ``tools/simulation/state.py`` raises before that memory would pass a limit of the
    system.

    If it changes: If qblaze reserved more, the process could abort where we now raise.
    """
    command = [sys.executable, "-c", UNDER_A_SYSTEM_LIMIT]
    errors = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert len(errors) == 20
    assert all("too many basis states" in each and "(ulimit)" in each for each in errors)


@pytest.mark.parametrize("amplitudes", [False, True])
def test_a_system_limit_comes_before_our_own(amplitudes, monkeypatch):
    limit = psutil.Process().memory_info().vms + 2 * 10**8
    monkeypatch.setattr(state, "_system_limits", lambda process: {"vms": limit})
    message = rf"too many basis states.*limit of {limit / 1e9:.1f} GB.*ulimit.*fewer qubits"
    assert_refused(ValueError, message, simulate, uniform(QuantumFloat(28)), amplitudes=amplitudes)


def test_basis_states_that_grow_too_wide(monkeypatch):
    monkeypatch.setattr(state, "MEMORY_LIMIT", 3e8)
    a, wide = uniform(QuantumVariable(20)), ones(1000)
    cx(a[0], wide[0])
    a.qs.data.sort(key=lambda step: step.op.name != "h")
    assert_refused(ValueError, "too many basis states", simulate, a)


def test_too_many_outcomes(monkeypatch):
    monkeypatch.setattr(outcomes, "MAX_OUTCOMES", 16)
    a, b = uniform(QuantumFloat(4)), uniform(QuantumFloat(1))
    cx(a[0], b[0])
    assert len(simulate(a)) == 16
    assert_refused(ValueError, "more than 16 outcomes.*fewer variables", simulate, [a, b])


def test_a_rounding_error_is_not_an_outcome():
    flag = QuantumBool()
    for _ in range(100):
        rx(math.pi / 100, flag)
    assert simulate(flag) == {True: 1}
    assert simulate(flag, amplitudes=True) == {True: -1j}


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_and_its_inverse_have_one_outcome(seed):
    """The random number that is passed to qblaze's ``measure`` decides the outcome.

    We use it: Rounding errors leave basis states of tiny amplitude. To remove them,
    ``tools/simulation/state.py`` calls ``measure`` with a number that picks the near-certain
    outcome.

    If it changes: The stray basis states would multiply, or the measurement could keep them in
    place of the true state.
    """
    a = QuantumFloat(9)
    place_gates(random.Random(seed), a[:], 150)
    with invert():
        place_gates(random.Random(seed), a[:], 150)
    assert simulate(a) == {0: 1}


@pytest.mark.parametrize("is_reset", [False, True])
def test_a_true_probability_of_1e_minus_18(is_reset):
    flag, copy = QuantumBool(), QuantumBool()
    rx(2e-9, flag), cx(flag, copy)
    if is_reset:
        reset(flag)
    assert simulate(copy) == {False: 1, True: pytest.approx(1e-18, rel=1e-5, abs=0)}
