"""The pitfalls in ``docs/pitfalls.rst``, each with a test that shows the fault on plain Qrisp.

A failure here means that Qrisp has fixed the fault. The pitfall's section of the page can then be
removed, together with any guard that this package has against the fault.
"""

import math
import re
import subprocess
import sys
from contextlib import ExitStack, nullcontext
from unittest import mock

import pytest
import qrisp
from qiskit_aer import AerSimulator
from qrisp import (
    Instruction,
    IterationEnvironment,
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    auto_uncompute,
    boolean_simulation,
    conjugate,
    control,
    cx,
    gate_wrap,
    gidney_adder,
    h,
    inpl_add,
    int_encoder,
    jaspify,
    make_jaspr,
    mcx,
    mcz,
    measure,
    merge,
    quantum_condition,
    x,
    z,
)
from qrisp.alg_primitives.logic_synthesis import gray_synthesis
from qrisp.grover import diffuser
from qrisp.simulator import QuantumState

from qrisp_nrsqrt import (
    SparseBackend,
    count_resources,
    oracle_table,
    q_hypot,
    q_iadd,
    q_isqrt,
    q_less,
    q_prod,
    simulate,
    sqrt_scope,
)
from tests import test_backend_pitfalls as backend_pitfalls
from tests.harness.sparse import SparseState
from tests.harness.unitaries import LargeUnitary, no_large_unitary
from tests.test_remedies import PAGE, diffuse, set_bit_by_bit


def bools_in_one_session(count):
    flags = [QuantumBool() for _ in range(count)]
    merge(flags)
    return flags


def is_set(flag):
    return flag.get_measurement() == {True: 1}


def holding(value, *size_and_exponent, signed=False):
    variable = QuantumFloat(*size_and_exponent, signed=signed)
    variable[:] = value
    return variable


def test_subtraction_wraps():
    assert (holding(1, 3) - 2).get_measurement() == {7: 1}
    assert jaspify(lambda: measure(holding(1, 3) - holding(2, 3)))() == 7
    assert q_hypot(holding(1, 3), origin=[2]).get_measurement() == {1: 1}


def raw_add(total, term):
    gidney_adder(term, total)


def test_gidney_adder_adds_raw_bits():
    def summed(add, *term, signed=False):
        total = holding(3, 4, signed=True)
        add(total, holding(*term, signed=signed))
        return simulate(total)

    assert (summed(raw_add, 2, 2, 1), summed(q_iadd, 2, 2, 1)) == ({4: 1}, {5: 1})
    assert [summed(add, -1, 2, signed=True) for add in (raw_add, q_iadd)] == [{10: 1}, {2: 1}]


def test_a_controlled_gidney_adder_leaves_wrong_phases():
    def return_probability(add):
        """A sum only permutes the uniform superposition, so Hadamard gates must restore 0."""
        inputs = total, term, control_qubit = QuantumFloat(3), QuantumFloat(2), QuantumBool()
        h(total), h(term), h(control_qubit)
        with control(control_qubit):
            add(total, term)
        h(total), h(term), h(control_qubit)
        return qrisp.multi_measurement(inputs)[0, 0, False]

    assert return_probability(raw_add) < 0.9
    assert return_probability(q_iadd) == 1


def test_two_phases_that_are_controlled_on_0_cancel():
    def program(with_x_gates):
        v = QuantumFloat(2)
        h(v)
        for control_qubit, target in (v[:], v[::-1]):
            x([control_qubit] * with_x_gates)
            with control(control_qubit, ctrl_state=int(with_x_gates)):
                z(target)
            x([control_qubit] * with_x_gates)
        h(v)
        return v

    v = program(with_x_gates=False)
    assert v.get_measurement() == v.get_measurement(backend=SparseBackend()) == {0: 1}
    assert simulate(v) == program(with_x_gates=True).get_measurement() == {3: 1}


def test_an_array_is_transpiled_before_its_backend_sees_it():
    array = qrisp.QuantumArray(QuantumBool(), shape=(3,))
    x(array[2])
    mcx([array[0][0], array[1][0]], array[2][0], method="gidney")
    assert len(array.get_measurement(backend=SparseBackend())) == 1
    with pytest.raises(RuntimeError, match="target of an AND"):
        simulate(array)


def test_each_mid_circuit_measurement_doubles_the_states():
    def tosses(count):
        circuit = qrisp.QuantumCircuit(1, count)
        for bit in range(count):
            circuit.h(0), circuit.measure(0, bit), circuit.reset(0)
        return circuit

    def traced():
        coin, heads = QuantumBool(), 0
        for _ in range(12):
            h(coin)
            heads += measure(coin[0])
        return heads

    assert len(tosses(6).run()) == len(SparseBackend().run(tosses(6))) == 2**6
    shots = AerSimulator().run(tosses(100).to_qiskit(), shots=5, seed_simulator=0)
    assert len(shots.result().get_counts()) == 5
    assert jaspify(traced)() in range(13)


def test_jasp_compares_raw_codes():
    def program():
        a = holding(1.25, 3, -2)
        return measure(a < 2), measure(q_less(a, 2))

    assert tuple(map(bool, jaspify(program)())) == (False, True)


def test_jasp_loses_the_sign_of_a_product():
    def program():
        a, half = holding(-2, 2, signed=True), holding(0.5, 2, -1)
        return measure(a * half), measure(q_prod(a, half))

    assert jaspify(program)() == (3, -1)


def test_a_static_comparison_lists_every_value():
    decoded = set()

    class Watched(QuantumFloat):
        def decoder(self, code):
            decoded.add(code)
            return super().decoder(code)

    q_less(Watched(6), 0.1)
    assert not decoded
    _ = Watched(6) > 0.1
    assert decoded >= set(range(2**6))


def test_a_jaspr_that_uncomputes_an_and_does_not_convert_to_qasm():
    def program():
        a = QuantumVariable(3)
        for method in ("gidney", "gidney_inv"):
            mcx([a[0], a[1]], a[2], method=method)
        return a[2]

    jaspr = make_jaspr(program)()
    with pytest.raises(Exception, match="basis_gates"):
        jaspr.to_qasm()
    assert "measure" in jaspr.to_qc()[-1].transpile().to_qasm3()


def test_a_control_on_zero_is_reversed_around_a_condition():
    b, (c, flag) = QuantumFloat(2), bools_in_one_session(2)
    b[:] = 3
    x(c)
    with control(c, ctrl_state=0):  # noqa: SIM117
        with b == 3:
            x(flag)
    assert is_set(flag)


def test_an_inverted_control_escapes_the_one_around_it():
    c, d, flag = bools_in_one_session(3)
    with control(c), control(d, invert=True):
        x(flag)
    assert is_set(flag)


def test_a_conjugation_is_skipped_under_a_nested_control_on_zero():
    c, d, other, flag = bools_in_one_session(4)
    x(c)
    with control(c), control(d, ctrl_state=0), conjugate(x)(other):
        x(flag)
    assert not is_set(flag)


def test_an_uncomputation_spoils_a_closed_control_under_a_nested_control_on_zero():
    def acts(*controls):
        c, d, e, flag = bools_in_one_session(4)
        x(c), x(e)
        with ExitStack() as environments:
            for make_control in controls:
                environments.enter_context(make_control(c[0], d[0]))
            with control(e):
                x(flag)
            temporary = QuantumBool()
            cx(e, temporary)
            temporary.uncompute()
        return is_set(flag)

    assert not acts(lambda c, d: control(c), lambda c, d: control(d, ctrl_state=0))
    assert acts(lambda c, d: control([c, d], ctrl_state="10"))


def test_a_control_is_lost_across_an_iteration_and_a_conjugation():
    c, d, other, flag = bools_in_one_session(4)
    x(d)
    with control(c), IterationEnvironment(c.qs, 1), conjugate(x)(other), control(d):
        x(flag)
    assert is_set(flag)


def test_a_body_may_change_what_its_condition_depends_on():
    @quantum_condition
    def is_odd(qubits):
        odd = QuantumBool()
        cx(qubits[0], odd)
        return odd

    a = QuantumFloat(2)
    h(a)
    with is_odd(a[:]):
        x(a[0])
    with pytest.raises(AssertionError, match="dirty"):
        SparseState(a.qs.compile())

    # Combined comparisons raise no error, because Qrisp never uncomputes their flags.
    a, b = QuantumFloat(4), QuantumFloat(2)
    with (a == 3) & (b == 1):
        q_isqrt(a)
    assert sum(isinstance(variable, QuantumBool) for variable in a.qs.qv_list) == 2


def test_boolean_simulation_truncates_a_register():
    def program(size):
        a = QuantumVariable(size)
        x(a[size - 1])
        return measure(a[1023])

    assert boolean_simulation(program)(1025)
    assert not boolean_simulation(bit_array_padding=2**17)(program)(1025)


def test_uncomputation_passes_over_a_qubit_that_is_allocated_twice():
    def copy_through_ancilla(source, target):
        ancilla = QuantumBool()
        cx(source, ancilla)
        cx(ancilla, target)
        cx(source, ancilla)
        ancilla.delete()

    a, temporary, target = bools_in_one_session(3)
    h(a)
    cx(a, temporary)
    wrapped = gate_wrap(permeability=[0], is_qfree=True)(copy_through_ancilla)
    with conjugate(wrapped)(a, temporary):
        cx(temporary, target)
    temporary.uncompute()
    with pytest.raises(AssertionError, match="dirty"):
        SparseState(a.qs.compile())


def test_a_control_passes_over_a_variable_that_was_made_inside_it():
    c = QuantumBool()
    with control(c):
        inside = QuantumBool()
        x(inside)
    assert is_set(inside)


def test_gate_wrap_in_an_environment_places_its_gate_twice():
    c, unused, flag = QuantumBool(), QuantumBool(), QuantumBool()
    x(c)
    with control(c):
        gate_wrap(lambda _: x(flag))(unused)
    assert not is_set(flag)


def test_jasp_ignores_an_inverted_control():
    @jaspify
    def program():
        c, flag = QuantumBool(), QuantumBool()
        with control(c[0], invert=True):
            x(flag[0])
        return measure(flag)

    assert not program()


def test_jasp_encodes_0_where_a_signed_variable_has_a_traced_negative_exponent():
    @jaspify
    def program(exponent):
        encoded, raw = (QuantumFloat(5, exponent, signed=True) for _ in range(2))
        encoded[:] = 6.25
        int_encoder(raw, 25)
        return measure(encoded.reg), measure(raw.reg)

    assert program(-2) == (0, 25)


def test_jasp_reads_a_quantum_float_through_a_float():
    @boolean_simulation
    def program():
        a = QuantumFloat(54)
        int_encoder(a, 2**53 + 1)
        return measure(a), measure(a.reg)

    assert tuple(map(int, program())) == (2**53, 2**53 + 1)


def test_a_wide_value_overflows_when_it_is_encoded():
    with pytest.raises(OverflowError):
        QuantumFloat(64)[:] = 5
    assert simulate(holding(5, 63)) == {5: 1}


def test_a_value_is_encoded_and_decoded_through_a_float():
    assert simulate(holding(2**53 + 1, 54)) == {2**53: 1}
    a = set_bit_by_bit(QuantumFloat(54), 2**53 + 1)
    assert a.get_measurement() == a.get_measurement(backend=SparseBackend()) == {2**53: 1}
    assert simulate(a) == {2**53 + 1: 1}


def test_a_negative_value_of_64_qubits_overflows_when_it_is_measured():
    assert set_bit_by_bit(QuantumFloat(62, signed=True), -1).get_measurement() == {-1: 1}
    for value, signed in ((-1, True), (2**63, False)):
        a = set_bit_by_bit(QuantumFloat(64 - signed, signed=signed), value)
        with pytest.raises(OverflowError):
            dict(a.get_measurement())
        assert simulate(a) == {value: 1}


def test_a_comparison_on_the_line_of_a_with_is_an_environment():
    def on_one_line(environment):
        with environment as r: z(r == 2)  # noqa: E701 # fmt: skip

    for environment in (nullcontext(QuantumFloat(2)), sqrt_scope(QuantumFloat(4))):
        with pytest.raises(AttributeError, match="ConditionEnvironment"):
            on_one_line(environment)

    a = QuantumFloat(2)
    with pytest.raises(AttributeError, match="ConditionEnvironment"):  # noqa: SIM117
        with control(a == 3):
            pass


CHANGED_CONDITION_SCRIPT = """
from qrisp import QuantumFloat, x
from qrisp_nrsqrt import q_isqrt

def in_a_function(a):
    with a == 3:
        q_isqrt(a)

for change in (lambda a: x(a[0]), q_isqrt):
    a = QuantumFloat(4)
    try:
        with a == 3:
            change(a)
    except Exception as error:
        print(type(error).__name__, error)
try:
    in_a_function(QuantumFloat(4))
except Exception as error:
    print(type(error).__name__, error)
"""


def run_as_script(path):
    command = [sys.executable, path]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    "where", ["no source file", "module", pytest.param("script", marks=pytest.mark.slow)]
)
def test_a_changed_condition_is_a_cyclic_dependency_at_the_top_of_a_script(where, tmp_path, capfd):
    """Qrisp looks for the ``with`` line at a fixed depth of the call stack.

    At the top level of a script the stack is too short for that, so the case needs its own process.
    """
    path = tmp_path / "program.py"
    path.write_text(CHANGED_CONDITION_SCRIPT)
    if where == "script":
        printed = run_as_script(path)
    else:
        file_name = str(path) if where == "module" else "<no source>"
        exec(compile(CHANGED_CONDITION_SCRIPT, file_name, "exec"), {})
        printed = capfd.readouterr().out

    cyclic, ours = "Exception Cyclic dependency", "ValueError .*changes the radicand"
    # The order is: a plain gate at the top level, q_isqrt there, and q_isqrt in a function. Where
    # Qrisp does recognise the condition, the plain gate raises nothing.
    expected = {
        "script": [cyclic, cyclic, ours],
        "no source file": [cyclic, cyclic, cyclic],
        "module": [ours, ours],
    }
    for pattern, line in zip(expected[where], printed.splitlines(), strict=True):
        assert re.match(pattern, line)


def test_an_iteration_refuses_a_control_on_several_qubits():
    def iterated(count):
        flag = QuantumBool()
        control_qubits = QuantumVariable(count, qs=flag.qs)
        x(control_qubits)
        with IterationEnvironment(flag.qs, 3), control(control_qubits[:]):
            x(flag)
        return flag

    assert is_set(iterated(1))
    with pytest.raises(Exception, match="creating/deleting"):
        iterated(2)


def test_a_star_import_brings_qrisps_own_root():
    names = {"q_isqrt": "ours"}
    exec("from qrisp import *", names)
    assert names["q_isqrt"] is qrisp.q_isqrt


def test_injection_drops_a_numeric_keyword_under_jasp():
    def make(size, exponent):
        return QuantumFloat(size, exponent)

    with pytest.raises(Exception, match="argument"):
        jaspify(lambda: (QuantumFloat(1) << make)(1, exponent=0))()


def test_uncomputation_builds_the_unitary_of_a_plain_gate_wrap():
    def parity(a):
        result = QuantumBool()
        for qubit in a:
            cx(qubit, result[0])
        return result

    with no_large_unitary():
        gate_wrap(permeability="args", is_qfree=True)(parity)(QuantumFloat(8)).uncompute()
        with pytest.raises(LargeUnitary):
            gate_wrap(parity)(QuantumFloat(8)).uncompute()


def test_the_operators_take_rotations():
    a, b = QuantumFloat(3), QuantumFloat(3)
    operations = [step.op for step in (a + b).qs.compile().transpile().data]
    eighths = [float(angle) / (math.pi / 4) for op in operations for angle in op.params]
    assert any(abs(count - round(count)) > 0.01 for count in eighths)

    def controlled_rotations(add):
        total, term = QuantumFloat(4), QuantumFloat(3)
        with control(QuantumBool()):
            add(total, term)
        return count_resources(total).rotations

    assert controlled_rotations(inpl_add) > controlled_rotations(q_iadd) == 0


def test_the_simulator_holds_63_entangled_qubits():
    """This drives the simulator's state directly, as a whole run takes minutes to fail."""
    state = QuantumState(64)
    state.apply_operation(qrisp.HGate(), [0])
    for i in range(1, 63):
        state.apply_operation(qrisp.CXGate(), [0, i])
    with pytest.raises(ValueError, match="exceeds matrix dimension"):
        state.apply_operation(qrisp.CXGate(), [0, 63])


def test_the_diffuser_doubles_with_each_qubit():
    def instructions_made(function, size):
        with (
            # Qrisp caches the gate for each size, which would hide the work of building it.
            mock.patch.dict(gray_synthesis.compiled_gates, clear=True),
            mock.patch.object(Instruction, "__init__", autospec=True) as made,
        ):
            made.side_effect = original
            function(QuantumVariable(size))
        return made.call_count

    original = Instruction.__init__
    for slow in (diffuser, mcz):
        assert instructions_made(slow, 12) > 3 * instructions_made(slow, 10)
    assert instructions_made(diffuse, 24) < 2.5 * instructions_made(diffuse, 12)
    a = QuantumVariable(12)
    diffuser(a)
    assert count_resources(a).rotations == 4095


def test_mcz_by_khattar_is_wrong_on_5_qubits_and_on_1():
    def is_right(size, method):
        table = oracle_table(lambda a: mcz(a, method, ctrl_state=0), QuantumFloat(size))
        return table.inputs[table.marked].tolist() == [0]

    assert [size for size in range(1, 7) if not is_right(size, "khattar")] == [1, 5]
    assert [size for size in range(1, 7) if not is_right(size, "balauca")] == [1]


def test_uncomputing_around_a_conjugation_under_a_control_on_0_builds_unitaries():
    @auto_uncompute
    def oracle(a, d, state):
        temporary = QuantumBool()
        cx(a[0], temporary)
        with control(d, ctrl_state=state), conjugate(mcx)(a[1:], a[0]):
            z(a[0])
        z(temporary)

    with no_large_unitary():
        oracle(QuantumVariable(8), QuantumBool(), 1)
        with pytest.raises(LargeUnitary):
            oracle(QuantumVariable(8), QuantumBool(), 0)


def test_a_precompiled_iteration_hides_that_a_variable_is_only_read():
    def program(precompile):
        a, temporary = QuantumVariable(2), QuantumVariable(2)
        cx(a, temporary)
        with IterationEnvironment(a.qs, 2, precompile):
            mcz(temporary, ctrl_state=0)
        temporary.uncompute()

    program(precompile=False)
    with pytest.raises(Exception, match="non-qfree"):
        program(precompile=True)


def test_every_pitfall_names_its_own_test():
    page = PAGE.read_text(encoding="utf-8")
    assert len(re.findall(r"^~+\n\n\.\. tested by ", page, re.MULTILINE)) == page.count("\n~")
    named = re.findall(r"^(?:\.\. tested by|   and) (test_\w+)$", page, re.MULTILINE)
    tests = {name for name in globals() | vars(backend_pitfalls) if name.startswith("test_")}
    assert sorted(named) == sorted(tests - {"test_every_pitfall_names_its_own_test"})
