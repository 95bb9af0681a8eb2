"""``oracle_table`` as it is called: its shapes, its fields and what it refuses."""

import dataclasses
import gc
import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import qrisp
from qrisp import QuantumArray, QuantumBool, QuantumFloat, cx, make_jaspr, p, x, z

from qrisp_nrsqrt import isqrt_scope, less_scope, oracle_table, q_hypot, q_isqrt, q_less, simulate
from qrisp_nrsqrt.table import MAX_ROWS
from tests.harness.calls import EVERY_CALL, assert_refused, copy_of, result_of, variables
from tests.harness.exact import rounded_root


def mark_squares(n):
    with isqrt_scope(n) as (_, rest), less_scope(rest, 1) as exact:
        z(exact)


def nothing(_):
    pass


def test_a_grover_oracle():
    table = oracle_table(mark_squares, QuantumFloat(10))
    assert table.inputs.tolist() == table.after.tolist() == [*range(1024)]
    assert table.inputs[table.marked].tolist() == [k * k for k in range(32)]
    assert table.phases.tolist() == (math.pi * table.marked).tolist()
    assert (table.results, table.exhaustive) == (None, True)
    assert repr(table) == "<OracleTable: all 1024 inputs, 32 marked>"


def test_a_function_in_place():
    table = oracle_table(q_isqrt, QuantumFloat(8))
    assert table.results.tolist() == [*map(math.isqrt, range(256))]
    assert np.array_equal(table.after, table.inputs - table.results**2)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("name", EVERY_CALL)
def test_every_call_agrees_with_simulate(name):
    def call(a):
        if name.startswith("q_"):
            return EVERY_CALL[name](a)
        with EVERY_CALL[name](a) as held:
            return copy_of(held[0] if isinstance(held, tuple) else held)

    a = QuantumFloat(3, -1, signed=True)
    table = oracle_table(call, a)
    qrisp.h(a)
    before = copy_of(a)
    rows = zip(table.inputs.tolist(), table.results.tolist(), table.after.tolist(), strict=True)
    assert set(rows) == set(simulate([before, call(a), a]))
    assert not table.phases.any()


def test_a_list_gives_tuples_and_an_array_its_axes():
    def call(given):
        flag, point = given
        assert isinstance(given, list)
        z(flag)
        x(point[1, 0])
        return q_hypot(*point.flatten(), prec=1), q_less(point[0, 0], 0)

    point = QuantumArray(QuantumFloat(1, signed=True), shape=(2, 1))
    table = oracle_table(call, (QuantumBool(), point))
    assert [each.shape for each in table.inputs + table.after] == [(32,), (32, 2, 1)] * 2
    assert [each.dtype for each in table.inputs + table.results] == [bool, int, float, bool]
    assert repr(table) == "<OracleTable: all 32 inputs, 16 marked, with results>"

    def after(row):
        flag, ((u,), (v,)) = row
        return flag, [[u], [~v]]

    def result(row):
        _, ((u,), (v,)) = row
        return Fraction(rounded_root(u * u + (~v) ** 2, 1, "floor"), 2), u < 0

    table.check(marked=lambda row: row[0], after=after, result=result)


def test_arrays_of_flags_and_slices():
    flags = QuantumArray(QuantumBool(), shape=(5,))[1::2]

    def call(own):
        cx(own[0], own[1])
        return own[::-1]

    table = oracle_table(call, flags)
    assert table.inputs.tolist() == [[False, False], [False, True], [True, False], [True, True]]
    assert table.after.tolist() == [[False, False], [False, True], [True, True], [True, False]]
    assert np.array_equal(table.results, table.after[:, ::-1])


@pytest.mark.parametrize("returned", [lambda a: z(a[0]), lambda a: 3, lambda a: [a[0]]])
def test_only_variables_are_results(returned):
    assert oracle_table(returned, QuantumFloat(2)).results is None


def test_an_uncomputed_variable_is_not_a_result():
    def call(a):
        z(flag := q_less(a, 2))
        flag.uncompute()
        return flag

    table = oracle_table(call, QuantumFloat(2))
    assert (table.results, table.marked.tolist()) == (None, [True, True, False, False])


def test_the_function_is_called_once_and_the_variables_stay_untouched():
    a, calls = QuantumFloat(4), []
    a[:] = 9
    before = len(a.qs.data), len(a.qs.qv_list)
    table = oracle_table(lambda own: calls.append(own) or q_isqrt(own), a)
    assert table.inputs.tolist() == [*range(16)]
    assert len(calls) == 1
    assert calls[0] is not a
    assert (len(a.qs.data), len(a.qs.qv_list)) == before
    assert simulate(a) == {9: 1}


@pytest.mark.parametrize("make", [QuantumBool, lambda: QuantumFloat(1, -1, signed=True)])
def test_a_deleted_variable_still_gives_its_format(make):
    deleted = make()
    deleted.delete()
    found, wanted = (oracle_table(x, each) for each in (deleted, make()))
    assert (found.after.dtype, found.after.tolist()) == (wanted.after.dtype, wanted.after.tolist())


def test_an_input_is_not_mistaken_for_a_fresh_zero():
    """Under a control, ``q_isqrt`` takes a cheaper circuit for an ``out`` that nothing touched."""

    def call(given):
        flag, a, out = given
        with flag:
            q_isqrt(a, out=out)

    rows = [(False, 9, 2), (True, 10, 0)]
    table = oracle_table(call, [QuantumBool(), QuantumFloat(4), QuantumFloat(2)], inputs=rows)
    table.check(after={rows[0]: rows[0], rows[1]: (True, 1, 3)}.get)


@pytest.mark.parametrize(
    ("form", "dtype", "kind"),
    [
        ((63, 0, False), np.int64, int),
        ((63, 0, True), np.int64, int),
        ((64, 0, False), object, int),
        ((10, 53, True), np.int64, int),
        ((10, 54, True), object, int),
        ((53, -1, True), np.float64, float),
        ((54, -1, False), object, Fraction),
        ((130, -70, True), object, Fraction),
        ((3, -1074, True), np.float64, float),
        ((3, -1075, True), object, Fraction),
    ],
)
def test_values_are_exact(form, dtype, kind):
    bits, exponent, signed = form
    resolution = Fraction(2) ** exponent
    lowest, highest = -resolution * signed * 2**bits, resolution * (2**bits - 1)
    given = [highest, lowest, resolution, highest - resolution]

    def flipped_copy(a):
        x(copy := copy_of(a))
        return copy

    for options in ({"inputs": given}, {"samples": 500}):
        table = oracle_table(flipped_copy, variables([form])[0], **options)
        for field in (table.inputs, table.after, table.results):
            assert (field.dtype, {*map(type, field.tolist())}) == (dtype, {kind})
        assert set(given[:3]) <= set(table.inputs.tolist())
        table.check(result=lambda value: lowest + highest - Fraction(value))


@pytest.mark.parametrize(("bits", "exponent"), [(63, 0), (64, 0), (70, 0), (70, -3)])
@pytest.mark.parametrize("signed", [False, True])
def test_a_wide_array_keeps_every_bit(bits, exponent, signed):
    array = QuantumArray(QuantumFloat(bits, exponent, signed=signed), shape=(2,))
    x([array[0][bits - 1], array[1][0]])
    qrisp.h(array[0][0])
    resolution = Fraction(2) ** exponent
    rows = [[(2 ** (bits - 1) + low) * resolution, resolution] for low in (0, 1)]
    for given in (rows, simulate(array).keys()):
        table = oracle_table(lambda own: own[::-1], array, inputs=given)
        assert table.inputs.tolist() == table.results[:, ::-1].tolist() == rows
        with pytest.raises(AssertionError, match="1 of 2 rows"):
            table.check(result=lambda row, first=rows[0]: first[::-1])
    oracle_table(lambda own: own[::-1], array, samples=300).check(result=lambda row: row[::-1])


def test_a_root_of_thousands_of_qubits():
    def call(a):
        return result_of("sqrt", [a], "scope", prec=0, method="low_t")

    table = oracle_table(call, QuantumFloat(130), samples=1000)
    table.check(result=math.isqrt)
    assert table.inputs.max() == 2**130 - 1


def test_phases_lie_above_minus_pi_and_up_to_pi():
    def apply_phase(a):
        for qubit, angle in zip(a, (-math.pi, 2.5, 2.5), strict=True):
            p(angle, qubit)

    table = oracle_table(apply_phase, QuantumFloat(3))
    expected = [0, math.pi, 2.5, 2.5 - math.pi, 2.5, 2.5 - math.pi, 5 - math.tau, 5 - math.pi]
    assert table.phases.tolist() == pytest.approx(expected)
    assert repr(table) == "<OracleTable: all 8 inputs, 1 marked, 6 with other phases>"


def test_it_is_frozen():
    table = oracle_table(lambda v: q_isqrt(v[0]), [QuantumFloat(2)])
    with pytest.raises(dataclasses.FrozenInstanceError):
        table.exhaustive = False
    for array in (*table.inputs, *table.after, table.results, table.phases, table.marked):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


@pytest.mark.parametrize("is_given", [False, True])
def test_memory_beyond_the_table_does_not_grow_with_the_rows(is_given):
    def extra(rows):
        options = {"inputs": np.arange(rows)} if is_given else {"samples": rows}
        tracemalloc.start()
        table = oracle_table(lambda a: z(a[0]), QuantumFloat(40), **options)
        held, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert held >= 3 * table.phases.nbytes
        return peak - held

    assert extra(2**21) < 1.2 * extra(2**18)


@pytest.mark.parametrize(
    ("error", "message", "options"),
    [
        (TypeError, "function is of type int", {"function": 3}),
        (TypeError, "variables holds a int", {"variables": 4}),
        (TypeError, "variables holds a list", {"variables": [[QuantumFloat(2)]]}),
        (TypeError, "holds a QuantumVariable", {"variables": qrisp.QuantumVariable(2)}),
        (TypeError, "holds a QuantumChar", {"variables": QuantumArray(qrisp.QuantumChar(), 2)}),
        (TypeError, "holds a QuantumModulus", {"variables": qrisp.QuantumModulus(5)}),
        (ValueError, "of no qubits", {"variables": QuantumFloat(0)}),
        (ValueError, "in variables has the exponent 0.5", {"variables": QuantumFloat(2, 0.5)}),
        (ValueError, "is empty", {"variables": []}),
        (TypeError, "samples is of type float", {"samples": 1e3}),
        (ValueError, "samples is 0", {"samples": 0}),
        (TypeError, "seed is of type NoneType", {"seed": None}),
        (ValueError, "seed is -1", {"seed": -1}),
        (ValueError, f"from 1 to {2**26} rows.* more", {"samples": MAX_ROWS + 1}),
        (ValueError, "would have more", {"inputs": range(2**70)}),
        (ValueError, "would have none", {"inputs": []}),
    ],
)
def test_bad_arguments_are_refused_before_the_call(error, message, options):
    arguments = {"function": pytest.fail, "variables": QuantumFloat(80)} | options
    assert_refused(error, message, oracle_table, arguments.pop("function"), **arguments)


def test_many_samples_of_few_inputs_are_accepted():
    assert len(oracle_table(nothing, QuantumFloat(3), samples=10**30).inputs) == 8


def test_a_scope_that_is_never_entered_is_refused():
    with pytest.raises(TypeError, match="a scope or an environment that it never entered"):
        oracle_table(isqrt_scope, QuantumFloat(2))


def test_results_that_come_lazily():
    table = oracle_table(lambda both: map(q_hypot, both), [QuantumFloat(2), QuantumFloat(1)])
    table.check(result=tuple)


def test_a_result_of_another_kind_is_refused():
    with pytest.raises(TypeError, match="The result holds a QuantumVariable"):
        oracle_table(lambda a: qrisp.QuantumVariable(1), QuantumFloat(2))


@pytest.mark.parametrize("environment", [qrisp.invert, QuantumBool, lambda: QuantumFloat(2) == 1])
def test_a_control_or_invert_around_the_call_is_refused(environment):
    with environment():
        assert_refused(ValueError, "outside Jasp, a control", oracle_table, z, QuantumFloat(2))


def test_jasp_is_refused():
    with pytest.raises(ValueError, match="outside Jasp"):
        make_jaspr(lambda: oracle_table(z, QuantumFloat(2)))()


@pytest.mark.parametrize("is_enabled", [True, False])
def test_the_users_code_runs_with_the_garbage_collector_as_the_user_left_it(is_enabled):
    seen = []

    def note(value):
        seen.append(gc.isenabled())
        return value

    def oracle(a):
        yield note(a)

    (gc.enable if is_enabled else gc.disable)()
    try:
        table = oracle_table(lambda a: note(oracle(a)), QuantumFloat(1), inputs=map(note, [0]))
        table.check(marked=note, phase=note, result=lambda n: [note(n)], after=note)
        note(None)
    finally:
        gc.enable()
    assert seen == [is_enabled] * 8


@pytest.mark.parametrize("shape", [0, (2, 0)])
def test_an_empty_array(shape):
    empty = QuantumArray(QuantumFloat(2), shape=shape)
    for given in empty, [QuantumFloat(2), empty]:
        with pytest.raises(ValueError, match="variables holds an empty QuantumArray"):
            oracle_table(lambda a: None, given)
    with pytest.raises(ValueError, match="The result holds an empty QuantumArray"):
        oracle_table(lambda a: QuantumArray(a, shape=shape), QuantumFloat(2))
