"""The ripple-carry adder alone: its values, its phases and its AND count."""

import pytest
from qrisp import QuantumFloat

from qrisp_nrsqrt import count_resources
from qrisp_nrsqrt.arithmetic.adders import add, add_operand_or_complement
from qrisp_nrsqrt.arithmetic.carries import Carries
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input


def run_adder(adder, target, operand, carry_in):
    ancillas = QuantumFloat(target.size)
    adder(target[:], operand[:], carry_in[:], Carries(ancillas[:]))
    ancillas.delete()


@pytest.mark.parametrize("operand_bits", [1, 2, 3, 5])
@pytest.mark.parametrize("bits", [1, 2, 4])
def test_add_takes_one_and_for_each_column_but_the_top(bits, operand_bits):
    inputs = [QuantumFloat(bits), QuantumFloat(operand_bits), QuantumFloat(1)]
    run_adder(add, *inputs)
    assert_map(every_input(*inputs), inputs, lambda t, o, c: ((t + o + c) % 2**bits, o, c))
    assert count_resources(inputs[0], compile_mcm=True).t_count == 4 * (bits - 1)


def test_add_operand_or_complement():
    inputs = [QuantumFloat(5), QuantumFloat(3), QuantumFloat(1)]
    run_adder(add_operand_or_complement, *inputs)
    assert_map(every_input(*inputs), inputs, lambda t, o, c: ((t + (8 - o if c else o)) % 32, o, c))


@pytest.mark.parametrize("compile_mcm", [False, True])
def test_add_leaves_no_phase(compile_mcm):
    inputs = [QuantumFloat(4), QuantumFloat(2), QuantumFloat(1)]
    superpose(*inputs)
    run_adder(add, *inputs)
    assert_amplitudes(inputs, inputs, lambda t, o, c: ((t + o + c) % 16, o, c), compile_mcm)
