"""A variable that an oracle creates and keeps has the right value after a table, or raises."""

from functools import cache

import pytest
import qrisp
from qrisp import QuantumArray, QuantumBool, QuantumFloat, cx, gate_wrap, h, x, z

from qrisp_nrsqrt import count_resources, less_scope, oracle_table, q_iadd, q_less, simulate
from tests.tools.verification.test_isolation import marking_by, program_of

LOST = "was created during oracle_table"


def holding(value, *number_format, **options):
    variable = QuantumFloat(*number_format, **options)
    variable[:] = value
    return variable


def five_by_a_sum():
    variable = QuantumFloat(3)
    q_iadd(variable, 5)
    return variable


def mark_below(a, threshold):
    with less_scope(a, threshold) as is_below:
        z(is_below)
    return threshold


@pytest.mark.parametrize("make", [lambda: holding(5, 3), five_by_a_sum])
@pytest.mark.parametrize("meets_the_program", [False, True])
def test_a_threshold_keeps_its_value(make, meets_the_program):
    threshold, work, q = cache(make), QuantumBool(), QuantumFloat(3)

    def oracle(a):
        for _ in range(2):
            mark_below(a, 3)
            if meets_the_program:
                cx(a[0], work)
        return mark_below(a, threshold())

    before = program_of(work)
    oracle_table(oracle, q).check(marked=lambda n: n < 5, result=lambda n: 5)
    assert program_of(work) == before
    assert threshold().get_measurement() == {5: 1}
    with pytest.raises(RuntimeError, match="which does not hold 0"):
        oracle_table(oracle, q)
    h(q)
    oracle(q)
    amplitudes = simulate(q, amplitudes=True)
    assert {n for n in range(8) if amplitudes[n].real < 0} == {0, 1, 2, 3, 4}


def test_constants_of_other_formats():
    def make():
        array = QuantumArray(QuantumFloat(2), shape=2)
        array[:] = [1, 2]
        wide = QuantumFloat(70)
        x(wide[69])
        return holding(-1.25, 3, -2, signed=True), wide, QuantumBool().flip(), array

    kept = cache(make)
    oracle_table(lambda a: kept(), QuantumFloat(20), samples=9)
    assert simulate(kept()[:3]) == {(-1.25, 2**69, True): 1}
    assert [each.tolist() for each in kept()[3].get_measurement()] == [[1, 2]]


def test_an_ancilla_costs_the_same_after_a_table():
    work, q = cache(QuantumBool), QuantumFloat(2)
    for _ in range(2):
        oracle_table(lambda a: marking_by(work())(a), q).check(marked=lambda n: n == 3)
    marking_by(work())(q)
    counted = count_resources(q)
    assert (counted.t_count, counted.qubits) == (14, 3)


@pytest.mark.parametrize("meets_the_program", [False, True])
@pytest.mark.parametrize("view", [lambda array: array, lambda array: array.duplicate()[:2]])
def test_an_array_of_ancillas(view, meets_the_program):
    work, outer = cache(lambda: view(QuantumArray(QuantumBool(), shape=2))), QuantumBool()

    def oracle(a):
        marking_by(work()[0])(a)
        for _ in range(2 * meets_the_program):
            cx(work()[1], outer)

    for _ in range(2):
        oracle_table(oracle, QuantumFloat(2)).check(marked=lambda n: n == 3)
        assert [each.tolist() for each in work().get_measurement()] == [[False, False]]
    with qrisp.control(QuantumBool().flip()):
        x(work()[1])
    assert [each.tolist() for each in work().get_measurement()] == [[False, True]]


def test_a_result_that_only_the_inputs_write_starts_as_zero_again():
    out = cache(QuantumBool)
    for _ in range(2):
        table = oracle_table(lambda a: q_less(a, 2, out=out()), QuantumFloat(2))
        table.check(result=lambda n: n < 2)
    assert q_less(holding(1, 2), 2, out=out()).get_measurement() == {True: 1}


def test_an_inner_table_leaves_nothing_behind_in_the_outer_one():
    def oracle(a):
        oracle_table(lambda b: holding(5, 3), QuantumFloat(1))

    oracle_table(oracle, QuantumFloat(2)).check()


def adds_the_input(a, kept):
    kept.append(holding(5, 4))
    q_iadd(kept[0], a)
    return kept[0]


def hides_the_preparation(a, kept):
    kept.append(QuantumFloat(3))
    gate_wrap(lambda a, t: [x(t[0]), mark_below(a, t)])(a, kept[0])
    return kept[0]


def raises(a, kept):
    kept.append(holding(5, 3))
    raise ZeroDivisionError


@pytest.mark.parametrize(
    ("oracle", "error"),
    [
        (adds_the_input, None),
        (hides_the_preparation, None),
        (lambda a, kept: kept.append(a), None),
        (lambda a, kept: kept.append(holding(5, 3)), RuntimeError),
        (lambda a, kept: kept.append(a == 0), RuntimeError),
        (raises, ZeroDivisionError),
    ],
)
def test_a_variable_whose_value_is_unknown_is_lost(oracle, error):
    kept = []
    if error:
        with pytest.raises(error):
            oracle_table(lambda a: oracle(a, kept), QuantumFloat(3))
    else:
        oracle_table(lambda a: oracle(a, kept), QuantumFloat(3))
    with pytest.raises(RuntimeError, match=LOST):
        kept[0].get_measurement()


USES = {
    "a gate": x,
    "a gate on a qubit": lambda v: cx(
        QuantumBool(), v[0][0] if isinstance(v, QuantumArray) else v[0]
    ),
    "a measurement": lambda v: v.get_measurement(),
    "a joint measurement": lambda v: qrisp.multi_measurement([QuantumBool(), v]),
    "a simulation": simulate,
    "a count": count_resources,
    "a call": lambda v: q_less(v if isinstance(v, QuantumFloat) else v[0], 2),
    "a table": lambda v: oracle_table(lambda a: z(v[0]), QuantumFloat(1)),
    "a deletion": lambda v: v.delete(),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("is_array", [False, True])
def test_every_use_of_a_lost_variable_raises(use, is_array):
    array, outer = cache(lambda: QuantumArray(QuantumFloat(1), shape=1)), QuantumBool()

    def oracle(a):
        x(array()[0])
        cx(outer, array()[0])

    with pytest.raises(RuntimeError, match="left behind"):
        oracle_table(oracle, QuantumFloat(1))
    with pytest.raises(RuntimeError, match=LOST):
        USES[use](array() if is_array else array()[0])
