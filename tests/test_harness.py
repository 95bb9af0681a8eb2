"""The checks that the other tests lean on can fail."""

import pytest
from qrisp import QuantumBool, QuantumFloat, boolean_simulation, cx, mcx, measure, x, z

from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bit_runner import FaultyCircuit
from tests.harness.bits import assert_map, every_input


def test_a_wrong_value_fails():
    a = QuantumFloat(2)
    cx(a[0], a[1])
    with pytest.raises(AssertionError, match="input codes"):
        assert_map(every_input(a), [a], lambda code: [code])


@pytest.mark.parametrize("method", ["gidney", "gidney_inv"])
def test_a_misused_and_fails(method):
    a = QuantumFloat(3)
    mcx(a[:2], a[2], method=method)
    with pytest.raises(FaultyCircuit, match="an AND"):
        assert_map(every_input(a), [a], lambda code: [code ^ 4 * (code & 3 == 3)])


@pytest.mark.parametrize("is_freed", [False, True])
def test_a_dirty_ancilla_fails(is_freed):
    a, ancilla = QuantumFloat(1), QuantumBool()
    cx(a[0], ancilla[0])
    if is_freed:
        ancilla.delete()
    with pytest.raises(FaultyCircuit, match="dirty"):
        assert_map(every_input(a), [a], lambda code: [code])


def test_a_gate_that_flips_no_bit_fails():
    a = QuantumFloat(1)
    z(a)
    with pytest.raises(FaultyCircuit, match="z is not a classical gate"):
        assert_map(every_input(a), [a], lambda code: [code])


def test_a_stray_phase_fails():
    a = QuantumFloat(2)
    superpose(a)
    assert_amplitudes([a], [a], lambda code: [code], False)
    z(a[1])
    with pytest.raises(AssertionError):
        assert_amplitudes([a], [a], lambda code: [code], False)


def test_qrisp_prints_the_line_that_fails_a_test(capfd):
    def leave_dirty():
        a, ancilla = QuantumFloat(1), QuantumBool()
        x(a)
        cx(a[0], ancilla[0])
        ancilla.delete()
        return a

    assert boolean_simulation(lambda: measure(leave_dirty()))() == 1
    assert "Faulty uncomputation" in capfd.readouterr().out
