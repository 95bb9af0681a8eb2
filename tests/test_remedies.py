"""The remedies that ``docs/pitfalls.rst`` recommends, each at many sizes.

Some of Qrisp's gates are wrong at just one size, so a single example would not prove a remedy.
"""

import doctest
import math
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
from qrisp import (
    IterationEnvironment,
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    auto_uncompute,
    boolean_simulation,
    conjugate,
    control,
    cx,
    gate_wrap,
    h,
    int_encoder,
    make_jaspr,
    mcx,
    measure,
    p,
    x,
    z,
)
from qrisp.grover import diffuser

from qrisp_nrsqrt import (
    count_resources,
    isqrt_scope,
    less_scope,
    q_iadd,
    q_isqrt,
    q_less,
    q_prod,
    q_sqrt,
    q_sumsq,
    simulate,
    sqrt_scope,
)
from tests.harness.amplitudes import assert_sparse_amplitudes, superpose
from tests.harness.exact import value_of
from tests.harness.sparse import SparseState, assert_same_state
from tests.harness.unitaries import no_large_unitary

PAGE = Path(__file__).parents[1] / "docs" / "pitfalls.rst"
each_size = pytest.mark.parametrize("size", range(1, 9))
each_control = pytest.mark.parametrize("is_controlled", [False, True])


def _functions_of_the_page():
    """Run the page's imports and definitions, so that the tests use the code that it shows."""
    names = {}
    for example in doctest.DocTestParser().get_examples(PAGE.read_text(encoding="utf-8")):
        if example.source.startswith(("from ", "def ")):
            exec(example.source, names)
    return names


diffuse = _functions_of_the_page()["diffuse"]


def set_bit_by_bit(variable, code):
    x([qubit for i, qubit in enumerate(variable) if code >> i & 1])
    return variable


def superposed(*sizes):
    variables = [QuantumFloat(size) for size in sizes]
    superpose(*variables)
    return variables


def optional_control(control_qubit, is_controlled):
    return control(control_qubit[0]) if is_controlled else nullcontext()


def assert_marks(inputs, is_marked):
    """Assert that the compiled circuit flips the phase of just the marked inputs.

    The circuit must also restore the inputs and all ancillas.
    """
    assert_sparse_amplitudes(
        inputs, inputs, lambda *codes: codes, True, lambda *codes: -1 if is_marked(*codes) else 1
    )


def amplitudes(variables, compile_mcm=False):
    return SparseState(variables[0].qs.compile(compile_mcm=compile_mcm)).by_codes(variables)


@pytest.mark.sampled(5)
@each_control
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("size", range(1, 13))
def test_the_diffuser_reflects_about_the_mean(size, compile_mcm, is_controlled):
    a, control_qubit = inputs = superposed(size, 1)
    # Without these phases, a wide state would be almost orthogonal to the uniform superposition.
    for i, qubit in enumerate(a):
        p(-0.6 * i, qubit)
    before = amplitudes(inputs)
    with optional_control(control_qubit, is_controlled):
        diffuse(a[:])
    means = [np.mean([before[code, on] for code in range(2**size)]) for on in (0, 1)]
    assert abs(means[1]) > 0.1 * 2 ** (-size / 2)
    wanted = {
        (code, on): 2 * means[on] - amplitude if on or not is_controlled else amplitude
        for (code, on), amplitude in before.items()
    }
    assert_same_state(amplitudes(inputs, compile_mcm), wanted)


@pytest.mark.sampled(5)
@each_control
@pytest.mark.parametrize("size", [*range(1, 13), 24, 64])
def test_the_cost_of_the_diffuser(size, is_controlled):
    a, control_qubit = superposed(size, 1)
    prepared = count_resources(a)
    with optional_control(control_qubit, is_controlled):
        diffuse(a[:])
    for compile_mcm, t_per_and in ((True, 4), (False, 8)):
        counted = count_resources(a, compile_mcm=compile_mcm)
        assert counted.rotations == prepared.rotations
        assert counted.t_count == t_per_and * (size - 1)
        assert counted.qubits <= prepared.qubits + size


@pytest.mark.parametrize("sizes", [(1, 1), (2, 3)])
def test_the_diffuser_equals_qrisps_on_two_variables_under_a_control(sizes):
    def state(function):
        a, b, control_qubit = inputs = superposed(*sizes, 1)
        with control(control_qubit[0]):
            function(a, b)
        return amplitudes(inputs)

    assert_same_state(state(lambda a, b: diffuse([*a, *b])), state(lambda a, b: diffuser([a, b])))


@pytest.mark.sampled(4)
@pytest.mark.parametrize("size", range(1, 13))
def test_a_search_with_the_diffuser_follows_the_theory(size):
    a, angle = QuantumFloat(size), math.asin(2 ** (-size / 2))
    iterations = int(math.pi / 4 / angle) or 1
    h(a)
    with IterationEnvironment(a.qs, iterations):
        with less_scope(2**size - 2, a) as is_last:
            z(is_last)
        diffuse(a[:])
    assert simulate(a)[2**size - 1] == pytest.approx(math.sin((2 * iterations + 1) * angle) ** 2)


def mark_squares(a):
    with isqrt_scope(a) as (_, remainder):
        flag = remainder == 0
        z(flag)
        flag.uncompute()


@pytest.mark.sampled(5)
@each_control
@pytest.mark.parametrize("size", range(3, 11))
def test_a_comparison_on_its_own_line_marks_the_squares(size, is_controlled):
    a, control_qubit = inputs = superposed(size, 1)
    with optional_control(control_qubit, is_controlled):
        mark_squares(a)
    squares = {root**2 for root in range(2**size)}
    assert_marks(inputs, lambda code, on: code in squares and (on or not is_controlled))


@pytest.mark.parametrize("size", range(2, 9))
def test_the_rotations_of_a_comparison_on_its_own_line(size):
    a = QuantumFloat(size)
    h(a)
    flag = a == 3
    z(flag)
    flag.uncompute()
    assert count_resources(a).rotations == (2 ** (size + 2) - 2 if size > 2 else 0)


@pytest.mark.sampled(5)
@each_control
@pytest.mark.parametrize("size", range(1, 6))
def test_a_signed_total_takes_a_term_by_value(size, is_controlled):
    total, term = QuantumFloat(size + 1, signed=True), QuantumFloat(size, 1, signed=True)
    inputs = [total, term, QuantumFloat(1)]
    superpose(*inputs)
    rotations = count_resources(total).rotations
    with optional_control(inputs[2], is_controlled):
        q_iadd(total, term)

    def added(code, term_code, on):
        step = int(value_of(term_code, size, 1, True)) * (on or not is_controlled)
        return (code + step) % 2**total.size, term_code, on

    assert_sparse_amplitudes(inputs, inputs, added, True)
    assert count_resources(total).rotations == rotations


@pytest.mark.sampled(4)
@each_size
def test_a_difference_from_an_origin_does_not_wrap(size):
    (a,) = superposed(size)
    square = q_sumsq(a, origin=[2])
    assert_sparse_amplitudes([a], [a, square], lambda code: (code, (code - 2) ** 2), True)


@pytest.mark.sampled(5)
@each_control
@each_size
def test_a_less_scope_as_a_condition(size, is_controlled):
    a, target, control_qubit = inputs = superposed(size, 1, 1)
    with optional_control(control_qubit, is_controlled), less_scope(a, 2) as flag, flag:
        z(target)
    assert_marks(inputs, lambda code, bit, on: code < 2 and bit and (on or not is_controlled))


@pytest.mark.slow
def test_comparisons_and_products_by_value_under_jasp():
    @boolean_simulation
    def program(size, code):
        a, half, below = QuantumFloat(size, -1, signed=True), QuantumFloat(2, -1), QuantumBool()
        int_encoder(a, code), int_encoder(half, 1)
        with less_scope(a, 2) as flag, flag:
            x(below)
        return measure(below), measure(q_less(a, 2)), measure(q_prod(a, half))

    for size in range(1, 9):
        for code in range(2 << size):
            value = value_of(code, size, -1, True)
            assert tuple(map(float, program(size, code))) == (value < 2, value < 2, value / 2)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("remedy", ["one control", "a scope"])
@each_size
def test_uncomputing_under_a_control_on_zero(size, remedy):
    c, d, a, target = inputs = superposed(1, 1, size, 1)
    if remedy == "one control":
        with control([c[0], d[0]], ctrl_state="10"):
            with control(a[0]):
                z(target)
            temporary = q_less(a, 2)
            z(temporary)
            temporary.uncompute()
    else:
        with control(c[0]), control(d[0], ctrl_state=0):
            with control(a[0]):
                z(target)
            with less_scope(a, 2) as temporary:
                z(temporary)
    assert_marks(inputs, lambda c, d, code, bit: c and not d and (code & bit) != (code < 2))


@pytest.mark.sampled(4)
@each_size
def test_flipped_controls_keep_their_phases_apart(size):
    (a,) = inputs = superposed(size + 1)
    for control_qubits, target in ((a[1:], a[0]), (a[:-1], a[-1])):
        x(control_qubits)
        with control(control_qubits):
            z(target)
        x(control_qubits)
    assert_marks(inputs, lambda code: code in (1, 2**size))


@pytest.mark.sampled(4)
@each_size
def test_a_condition_outside_a_control_on_zero_or_evaluated_before_it(size):
    a, c, first, second = inputs = superposed(size, 1, 1, 1)
    with a == 1:  # noqa: SIM117
        with control(c[0], ctrl_state=0):
            z(first)
    is_one = a == 1
    with control(c[0], ctrl_state=0), control(is_one):
        z(second)
    is_one.uncompute()
    assert_marks(inputs, lambda code, c, first, second: code == 1 and not c and first != second)


@pytest.mark.sampled(5)
@each_control
@pytest.mark.parametrize("size", range(2, 9))
def test_a_condition_that_is_evaluated_first_lets_the_root_change_its_input(size, is_controlled):
    a, control_qubit = inputs = superposed(size, 1)
    is_three = a == 3
    with optional_control(control_qubit, is_controlled), is_three:
        root = q_isqrt(a)

    def expected(code, on):
        acts = code == 3 and (on or not is_controlled)
        return (2, on, 1, 1) if acts else (code, on, int(code == 3), 0)

    assert_sparse_amplitudes(inputs, [*inputs, is_three, root], expected, True)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("size", range(2, 9))
def test_roots_that_restore_their_input_work_under_a_condition_on_it(size):
    (a,) = inputs = superposed(size)
    with a == 3:
        with isqrt_scope(a) as (root, _):
            z(root[0])
        kept = q_sqrt(a)
    assert_sparse_amplitudes(
        inputs,
        [a, kept],
        lambda code: (code, int(code == 3)),
        True,
        lambda code: -1 if code == 3 else 1,
    )


@pytest.mark.sampled(4)
@each_size
def test_nested_controls_on_zero_and_one_control_around_a_conjugation(size):
    c, d, first, second = inputs = superposed(1, size, 1, 1)
    with control(c[0]), control(d[:], ctrl_state=0):
        z(first)
    with control([*c, *d], ctrl_state="1" + "0" * size), conjugate(x)(second):
        z(second)
    assert_marks(inputs, lambda c, d, first, second: c and not d and first == second)


@pytest.mark.sampled(4)
@each_size
def test_a_control_inside_a_gate_wrap_or_an_iteration_reaches_a_conjugation(size):
    def flip_phase(c, a, control_qubits, target):
        with control(c[0]), conjugate(x)(a), control(control_qubits):
            z(target)

    c, a, first, second = inputs = superposed(1, size, 1, 1)
    gate_wrap(lambda c, a, target: flip_phase(c, a, a[:], target))(c, a, first)
    with IterationEnvironment(c.qs, 3):
        flip_phase(c, a, a[0], second)
    assert_marks(
        inputs, lambda c, code, first, second: c and (first and not code) != (second & ~code)
    )


@pytest.mark.sampled(4)
@each_size
def test_an_iteration_takes_the_flag_of_a_less_scope_as_its_control(size):
    c, a, target = inputs = superposed(1, size, 1)
    with control(c[0]), IterationEnvironment(c.qs, 3), less_scope(a, 1) as flag, flag:
        z(target)
    assert_marks(inputs, lambda c, code, bit: c and not code and bit)


@pytest.mark.sampled(4)
@each_size
@each_control
def test_manual_uncomputation_around_a_conjugation_with_ancillas(size, is_controlled):
    @gate_wrap(permeability=[0], is_qfree=True)
    def copy_through_ancillas(source, target):
        ancillas = QuantumVariable(size)
        cx(source, ancillas), cx(ancillas, target), cx(source, ancillas)
        ancillas.delete()

    a, control_qubit = inputs = superposed(size, 1)
    with optional_control(control_qubit, is_controlled):
        temporary = QuantumVariable(size)
        cx(a, temporary)
        with conjugate(copy_through_ancillas)(a, temporary):
            z(temporary[0])
        z(temporary[-1])
        cx(a, temporary)
        temporary.delete()
    assert_marks(inputs, lambda code, on: code >> size - 1 and (on or not is_controlled))


@pytest.mark.sampled(5)
@pytest.mark.parametrize("precompile", [False, True])
@each_size
def test_a_scope_holds_a_variable_that_an_iteration_reads(size, precompile):
    (a,) = inputs = superposed(size)
    with sqrt_scope(a) as root, IterationEnvironment(a.qs, 3, precompile):
        z(root[0])
    assert_marks(inputs, lambda code: math.isqrt(code) % 2)


@pytest.mark.sampled(4)
@each_size
def test_a_wrapped_root_with_its_permeability_is_uncomputed_without_a_unitary(size):
    (a,) = inputs = superposed(size)
    with no_large_unitary():
        root = gate_wrap(permeability="args", is_qfree=True)(q_sqrt)(a)
        z(root[0])
        root.uncompute()
    assert_marks(inputs, lambda code: math.isqrt(code) % 2)


@pytest.mark.sampled(4)
@each_size
def test_uncomputing_around_a_conjugation_under_a_flipped_control(size):
    @auto_uncompute
    def oracle(a, d):
        temporary = QuantumBool()
        cx(a[0], temporary)
        x(d)
        with control(d[0]), conjugate(mcx)(a[1:], a[0]):
            z(a[0])
        x(d)
        z(temporary)

    inputs = superposed(size + 1, 1)
    with no_large_unitary():
        oracle(*inputs)
    assert_marks(inputs, lambda code, d: code & 1 if d else code >> 1 == 2**size - 1)


@pytest.mark.sampled(4)
@each_size
def test_a_control_reaches_a_variable_in_its_session_and_a_wrapped_gate(size):
    c, outer = superposed(1)[0], QuantumFloat(size)
    with control(c[0]):
        inner = QuantumFloat(size, qs=c.qs)
        x(inner)
        gate_wrap(x)(outer)
    assert_sparse_amplitudes(
        [c], [c, inner, outer], lambda on: (on, *[on * (2**size - 1)] * 2), True
    )


@pytest.mark.slow
def test_jasp_takes_a_control_on_zero():
    for size in range(1, 7):

        @boolean_simulation
        def program(code, size=size):
            control_qubits, flag = QuantumVariable(size), QuantumBool()
            int_encoder(control_qubits, code)
            with control([control_qubits[i] for i in range(size)], ctrl_state=0):
                x(flag[0])
            return measure(flag)

        assert [code for code in range(2**size) if program(code)] == [0]


def test_jasp_writes_and_reads_63_raw_bits():
    @boolean_simulation
    def program(size, exponent, code):
        a = QuantumFloat(size - 1, exponent, signed=True)
        int_encoder(a, code)
        return measure(a.reg)

    for size in range(2, 64):
        for code in (1, 2 ** (size - 1) + 1, 2**size - 1):
            assert int(program(size, -2, code)) == code


@pytest.mark.slow
def test_injection_under_jasp_with_out_or_a_lambda():
    @boolean_simulation
    def program(size, code):
        a, by_out = QuantumFloat(size), QuantumFloat(6, -2)
        int_encoder(a, code)
        q_sqrt(a, prec=2, out=by_out)
        injected = QuantumFloat((size + 1) // 2 + 2, -2)
        (injected << (lambda a: q_sqrt(a, prec=2)))(a)
        return measure(by_out.reg), measure(injected.reg)

    for size in range(1, 9):
        for code in range(2**size):
            assert tuple(map(int, program(size, code))) == (math.isqrt(16 * code),) * 2


@pytest.mark.parametrize("size", [2, 53, 54, 63, 64, 65, 128, 200])
def test_simulate_reads_what_was_set_bit_by_bit(size):
    for value in (-1, -(2 ** (size - 1)), 1 - 2 ** (size - 1), 2 ** (size - 1) - 1):
        a = set_bit_by_bit(QuantumFloat(size - 1, signed=True), value)
        assert simulate(a) == {value: 1}
    assert simulate(set_bit_by_bit(QuantumFloat(size), -1)) == {2**size - 1: 1}


@each_size
def test_simulate_reads_an_array(size):
    array = QuantumArray(QuantumFloat(size), shape=(2,))
    h(array[0]), cx(array[0], array[1])
    assert sorted(map(list, simulate(array))) == [[code] * 2 for code in range(2**size)]


@pytest.mark.sampled(4)
@pytest.mark.parametrize("size", range(3, 9))
def test_transpiled_circuits_convert_with_all_their_measurements(size):
    def program():
        return q_sqrt(QuantumFloat(size))

    compiled = program().qs.compile(compile_mcm=True)
    measurements = count_resources(compiled).measurements
    assert compiled.transpile().to_qiskit().count_ops()["measure"] == measurements > 0
    traced = make_jaspr(program)().to_qc()[-1].transpile()
    assert traced.to_qasm3().count("= measure") == count_resources(traced).measurements > 0
