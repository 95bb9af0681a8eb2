"""Squares of one or two coordinates, whose total starts at -1 and needs no negation."""

import itertools

import pytest
from qrisp import QuantumFloat

from qrisp_nrsqrt import count_resources, q_prod, q_sumsq
from tests.harness.amplitudes import assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import WAYS, each_method
from tests.harness.mixed import MixedCall

SIZES = [(0, True), *itertools.product([1, 2, 3], [False, True])]
ALONE = [[(bits, -1, signed)] for bits, signed in [*SIZES, (6, False), (6, True)]]
# At a distance of 4 between the exponents, some positions have a bit of neither coordinate.
PAIRS = [
    [(first_bits, 0, first_signed), (second_bits, distance, second_signed)]
    for first_bits, first_signed in SIZES
    for second_bits, second_signed in SIZES
    for distance in (-4, -1, 0, 1, 4)
]


def ands(result):
    return count_resources(result, compile=False).toffolis


@pytest.mark.sampled(11)
@pytest.mark.parametrize("coordinates", ALONE + PAIRS, ids=str)
def test_every_input(coordinates):
    form, method = WAYS[(ALONE + PAIRS).index(coordinates) % 7 % len(WAYS)]
    call = MixedCall("sumsq", coordinates, method=method)
    result = call.placed(form)
    assert_map(every_input(*call.inputs), [result, *call.inputs], call.expected(result))


@pytest.mark.sampled(3)
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize(("form", "method"), WAYS)
def test_amplitudes(form, method, compile_mcm):
    call = MixedCall("sumsq", [(2, 0, True), (2, 1, False)], method=method)
    superpose(*call.inputs)
    result = call.placed(form)
    outputs = [result, *call.inputs]
    assert_sparse_amplitudes(call.inputs, outputs, call.expected(result), compile_mcm)


@pytest.mark.parametrize(
    ("count", "signed", "wanted"),
    [
        (1, False, [2, 9, 35]),
        (1, True, [3, 10, 36]),
        (2, False, [9, 27, 87]),
        (2, True, [11, 29, 89]),
    ],
)
def test_the_ands_at_2_4_and_8_bits(count, signed, wanted):
    points = [[QuantumFloat(bits, signed=signed) for _ in range(count)] for bits in (2, 4, 8)]
    assert [ands(q_sumsq(*point)) for point in points] == wanted


@each_method
def test_a_product_of_a_variable_with_itself_is_such_a_square(method):
    a, b = QuantumFloat(4), QuantumFloat(4)
    assert ands(q_prod(a, a, method=method)) == ands(q_sumsq(b, method=method)) == 9


def test_three_coordinates_negate_their_total():
    assert ands(q_sumsq(*(QuantumFloat(8) for _ in range(3)))) == 143
