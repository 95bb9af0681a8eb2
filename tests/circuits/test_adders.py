import pytest
from qrisp import QuantumFloat

from qrisp_nrsqrt import count_resources
from qrisp_nrsqrt.circuits.adders import raise_carry, write_sum
from qrisp_nrsqrt.circuits.gates import cx
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input


def full_adder(operand, target, carry_in):
    carry_out, spare = QuantumFloat(1), QuantumFloat(1)
    column = operand[0], target[0], carry_in[0], spare[0]
    raise_carry(*column)
    cx(spare[0], carry_out[0])
    write_sum(*column)
    spare.delete()
    return [operand, carry_in, target, carry_out]


def added(operand, target, carry_in):
    return operand, carry_in, (operand + target + carry_in) % 2, (operand + target + carry_in) // 2


def test_a_column_is_a_full_adder_for_one_and():
    inputs = [QuantumFloat(1) for _ in range(3)]
    outputs = full_adder(*inputs)
    assert_map(every_input(*inputs), outputs, added)
    assert count_resources(inputs[0], compile_mcm=True).t_count == 4


@pytest.mark.parametrize("compile_mcm", [False, True])
def test_a_column_adds_no_phase(compile_mcm):
    inputs = [QuantumFloat(1) for _ in range(3)]
    superpose(*inputs)
    assert_amplitudes(inputs, full_adder(*inputs), added, compile_mcm)
