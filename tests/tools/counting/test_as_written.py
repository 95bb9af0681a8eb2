"""``count_resources(compile=False)``, compared with counts by eye and with the compiled count."""

import random
from contextlib import nullcontext, suppress
from fractions import Fraction

import pytest
import qrisp
import sympy
from qrisp import (
    IterationEnvironment,
    QuantumArray,
    QuantumBool,
    QuantumCircuit,
    QuantumEnvironment,
    QuantumFloat,
    QuantumSession,
    QuantumVariable,
    conjugate,
    control,
    cx,
    h,
    invert,
    mcx,
    t,
    z,
)

from qrisp_nrsqrt import (
    Resources,
    count_resources,
    less_scope,
    q_iadd,
    q_isqrt,
    q_sqrt,
    simulate,
)
from qrisp_nrsqrt.tools.counting.summaries import Summarizer
from tests.harness.calls import function_of, scope_of
from tests.harness.unitaries import LargeUnitary, no_large_unitary
from tests.programs.judge import drawn, placed

each_form = pytest.mark.parametrize("compile_mcm", [False, True])


def as_written(program, compile_mcm=False):
    return count_resources(program, compile=False, compile_mcm=compile_mcm)


def gate_counts(counted):
    return counted.t_count, counted.cnot_count, counted.measurements, counted.rotations


def test_a_small_session_counted_by_eye():
    v, unread = QuantumVariable(3), QuantumVariable(2)
    qrisp.merge(v, unread)
    t(v[:2])
    cx(v[0], v[1])
    qrisp.t_dg(v[1])
    qrisp.barrier(v)
    t(v[2])
    qrisp.rz(0.1, v[2])
    qrisp.measure(v[0])
    assert as_written(v) == Resources(
        qubits=5, t_count=4, t_depth=2, cnot_count=1, measurements=1, rotations=1
    )


def test_no_gate_is_cancelled():
    v = QuantumVariable(2)
    for gate in (t, qrisp.t_dg):
        gate(v[0])
    for _ in range(2):
        cx(v[0], v[1])
    assert gate_counts(as_written(v)) == (2, 2, 0, 0)
    assert gate_counts(count_resources(v)) == (0, 0, 0, 0)


@pytest.mark.parametrize(("overlap", "qubits", "t_depth"), [(False, 2, 2), (True, 3, 1)])
def test_a_freed_qubit_is_used_again_and_passes_on_its_depth(overlap, qubits, t_depth):
    kept = QuantumBool()
    first = QuantumBool(qs=kept.qs)
    t(kept)
    t(first)
    if not overlap:
        first.delete()
    t(QuantumBool(qs=kept.qs))
    counted = as_written(kept)
    assert (counted.qubits, counted.t_depth) == (qubits, t_depth)


def test_a_qubit_that_was_added_by_hand_counts_from_its_first_gate():
    session = QuantumSession()
    qubit = session.add_qubit()
    qubit.allocated = True
    session.t(qubit)
    assert as_written(session) == Resources(1, 1, 1, 0, 0, 0)


def test_an_input_that_no_gate_reads_counts():
    root = q_sqrt(QuantumFloat(8), prec=-1)
    counted, compiled = as_written(root, True), count_resources(root, compile_mcm=True)
    assert (counted.t_count, counted.qubits) == (32, 13)
    assert (compiled.t_count, compiled.qubits) == (32, 11)


@each_form
@pytest.mark.parametrize("method", ["compact", "reference"])
def test_one_root(method, compile_mcm):
    root = q_isqrt(QuantumFloat(8), method=method)
    counted, compiled = (
        as_written(root, compile_mcm),
        count_resources(root, compile_mcm=compile_mcm),
    )
    assert (counted.qubits, counted.t_count) == (compiled.qubits, compiled.t_count)
    assert counted.measurements == compiled.measurements
    assert counted.t_depth == pytest.approx(compiled.t_depth, rel=0.1)
    assert counted.cnot_count == pytest.approx(compiled.cnot_count, rel=0.1)


@pytest.mark.sampled(5)
@each_form
@pytest.mark.parametrize("ctrl_state", [-1, 0, 1])
@pytest.mark.parametrize("num_controls", range(1, 10))
def test_a_plain_mcx_has_enough_clean_ancillas(num_controls, ctrl_state, compile_mcm):
    controls, target = QuantumVariable(num_controls), QuantumBool()
    h(controls)
    mcx(controls, target, ctrl_state=ctrl_state)
    counted = as_written(target, compile_mcm)
    circuit = target.qs.compile(workspace=num_controls, compile_mcm=compile_mcm)
    assert gate_counts(counted) == gate_counts(count_resources(circuit))
    assert counted.qubits == len({qubit for gate in circuit.data for qubit in gate.qubits})


def test_an_mcx_with_eight_controls():
    controls, target = QuantumVariable(8), QuantumBool()
    mcx(controls, target)
    counted = as_written(target, compile_mcm=True)
    assert (counted.t_count, counted.rotations, counted.qubits) == (31, 0, 15)


@pytest.mark.sampled(3)
@each_form
@pytest.mark.parametrize(
    ("method", "num_controls"),
    [
        *((method, 2) for method in ("gray", "gray_pt", "gidney", "jones", "amy")),
        *((method, 5) for method in ("gray", "gray_pt", "balauca", "khattar", "yong")),
    ],
)
def test_an_mcx_with_a_method_keeps_it(method, num_controls, compile_mcm):
    controls, target = QuantumVariable(num_controls), QuantumBool()
    h(controls)
    mcx(controls, target, method=method)
    counted = as_written(target, compile_mcm)
    compiled = count_resources(target.qs.compile(workspace=4, compile_mcm=compile_mcm))
    assert gate_counts(counted) == gate_counts(compiled)


def random_oracle(seed):
    """Our calls in random environments. Each result is used, so no call meets its own inverse."""
    draw = random.Random(seed)
    a, b = (QuantumFloat(draw.randint(2, 5), -1, signed=draw.random() < 0.5) for _ in range(2))
    total, switch = QuantumFloat(6, -2, signed=True), QuantumBool()
    qrisp.merge(a, b, total, switch)
    for variable in (a, b, total, switch):
        h(variable)
    environments = [
        nullcontext,
        invert,
        lambda: control(switch),
        lambda: IterationEnvironment(a.qs, 3),
        lambda: conjugate(q_iadd)(a, Fraction(3, 2)),
    ]
    for _ in range(3):
        name = draw.choice(["sqrt", "rsqrt", "hypot", "rhypot", "sumsq", "prod"])
        inputs = [a] if "sqrt" in name else [a, b]
        options = {"prec": 2} if name[0] == "r" else {}
        if name != "prod":
            options["method"] = draw.choice(["compact", "low_t"])
        if draw.random() < 0.3:
            with control(switch) if draw.random() < 0.5 else nullcontext():
                q_iadd(total, function_of(name)(*inputs, **options), rounding="floor")
        else:
            with draw.choice(environments)(), scope_of(name)(*inputs, **options) as value:
                q_iadd(total, value, rounding="floor")
                with less_scope(total, value) as flag:
                    z(flag)
        # Fresh gates on the inputs keep the next call apart from this one's uncomputation.
        for variable in (a, b, switch):
            h(variable)
    return total


@pytest.mark.sampled(4)
@pytest.mark.parametrize("seed", range(16))
def test_random_programs_of_our_calls_have_the_compiled_t_count(seed):
    total, compile_mcm = random_oracle(seed), seed % 3 > 0
    counted = as_written(total, compile_mcm)
    compiled = count_resources(total, compile_mcm=compile_mcm)
    assert counted.t_count == compiled.t_count > 0
    assert (counted.measurements, counted.rotations) == (compiled.measurements, compiled.rotations)


def test_the_compiler_cancels_an_and_beside_its_own_uncomputation():
    rounded_up, partly_read = QuantumFloat(4), QuantumFloat(4)
    function_of("rsqrt")(rounded_up, 1, rounding="ceil")
    with scope_of("isqrt")(partly_read) as (root, _):
        z(root[-1])
    for variable, t_counts in ((rounded_up, (204, 196)), (partly_read, (88, 72))):
        assert (as_written(variable).t_count, count_resources(variable).t_count) == t_counts


@pytest.mark.sampled(3)
@pytest.mark.parametrize("first", range(0, 30, 10))
def test_random_programs_with_qrisps_own_gates_count_as_their_transpiled_session(first):
    compared = 0
    for seed in range(first, first + 10):
        # Some of these programs are refused, by us or by Qrisp, while they are built.
        session = None
        with suppress(Exception, LargeUnitary), no_large_unitary(8):
            session = qrisp.merge([*placed(drawn(seed, traced=False)[0]).values()])
        QuantumEnvironment.deepest_environment[0] = None
        if session is not None and not has_wide_mcx(session):
            assert gate_counts(as_written(session)) == gate_counts(
                count_resources(session.transpile())
            )
            compared += 1
    assert compared >= 5


def has_wide_mcx(circuit):
    return any(
        (isinstance(op, qrisp.ControlledOperation) and op.num_qubits > 4)
        or (op.definition is not None and has_wide_mcx(op.definition))
        for op in (instruction.op for instruction in circuit.data)
    )


def test_qrisps_arithmetic_and_an_unbound_parameter():
    a, b = QuantumFloat(3), QuantumFloat(3)
    h(a)
    flag = a * b < 5
    counted, compiled = as_written(flag), count_resources(flag)
    assert counted.rotations >= compiled.rotations > 0
    qrisp.rz(sympy.Symbol("angle"), flag)
    assert as_written(flag).rotations == counted.rotations + 1


def test_an_iteration_is_summarised_once():
    def distinct_summaries(summary):
        inner = {entry for entry, _ in summary.entries if hasattr(entry, "entries")}
        return inner.union(*map(distinct_summaries, inner))

    def search(iterations):
        a = QuantumFloat(6)
        with IterationEnvironment(a.qs, iterations), scope_of("sqrt")(a) as root:
            z(root[0])
        return a.qs

    few, many = search(2), search(20)
    assert as_written(many).t_count == 10 * as_written(few).t_count
    assert as_written(many).qubits == as_written(few).qubits == count_resources(few).qubits
    sizes = [len(distinct_summaries(Summarizer(True).of_circuit(each))) for each in (few, many)]
    assert sizes[0] == sizes[1]


def test_the_session_stays_as_it_was():
    array, target = QuantumArray(QuantumFloat(3), shape=2), QuantumBool()
    h(array)
    mcx(array[0][:] + q_isqrt(array[1])[:], target)
    session = target.qs

    def snapshot():
        gates = [(id(each.op), *each.qubits) for each in session.data]
        return gates, [*session.qubits], [*session.clbits], [*map(id, session.qv_list)]

    before, outcomes = snapshot(), simulate([array, target])
    assert as_written([array, target], True) == as_written([array, target], True)
    assert (snapshot(), simulate([array, target])) == (before, outcomes)


def test_building_an_mcx_leaves_an_unrelated_environment_alone():
    with control(switch := QuantumBool()):
        mcx(QuantumVariable(10), target := QuantumBool())
        assert as_written(target, compile_mcm=True).t_count == 8 * 4 + 7
    assert as_written(switch) == Resources(1, 0, 0, 0, 0, 0)


def test_a_finished_circuit_is_counted_as_it_is():
    circuit = QuantumCircuit(6)
    circuit.mcx([0, 1, 2, 3], 4)
    assert as_written(circuit) == count_resources(circuit)
    assert as_written(circuit).qubits == 6


def test_bad_arguments():
    flag = QuantumBool()
    with pytest.raises(TypeError, match="compile is of type str"):
        count_resources(flag, compile="no")
    with pytest.raises(TypeError, match="compile_mcm is of type str"):
        as_written(flag, compile_mcm="no")
    with control(flag), pytest.raises(ValueError, match="open environment"):
        as_written(flag)
    with pytest.raises(ValueError, match="outside the trace"):
        qrisp.make_jaspr(lambda: as_written(flag))()
