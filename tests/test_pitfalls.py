"""One test for each row of ``docs/pitfalls.rst``, on plain Qrisp.

A failure here means that Qrisp has mended the fault. Its row, and any guard for it, can then go.
"""

import math
import re
from contextlib import ExitStack, nullcontext
from pathlib import Path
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
    q_less,
    q_prod,
    simulate,
    sqrt_scope,
)
from tests.harness.sparse import SparseState
from tests.harness.unitaries import LargeUnitary, no_large_unitary
from tests.test_remedies import diffuse, set_bit_by_bit


def bools(count):
    made = [QuantumBool() for _ in range(count)]
    merge(made)
    return made


def is_set(flag):
    return flag.get_measurement() == {True: 1}


def holding(value, *form, **signed):
    variable = QuantumFloat(*form, **signed)
    variable[:] = value
    return variable


def test_subtraction_wraps():
    assert (holding(1, 3) - 2).get_measurement() == {7: 1}
    assert jaspify(lambda: measure(holding(1, 3) - holding(2, 3)))() == 7
    assert q_hypot(holding(1, 3), origin=[2]).get_measurement() == {1: 1}


def raw_add(total, term):
    gidney_adder(term, total)


def test_gidney_adder_adds_raw_bits():
    def summed(add, *term, **signed):
        total = holding(3, 4, signed=True)
        add(total, holding(*term, **signed))
        return simulate(total)

    assert (summed(raw_add, 2, 2, 1), summed(q_iadd, 2, 2, 1)) == ({4: 1}, {5: 1})
    assert [summed(add, -1, 2, signed=True) for add in (raw_add, q_iadd)] == [{10: 1}, {2: 1}]


def test_a_controlled_gidney_adder_leaves_wrong_phases():
    def comes_back(add):
        """A sum only reorders the even superposition, so Hadamard gates must undo that."""
        inputs = total, term, switch = QuantumFloat(3), QuantumFloat(2), QuantumBool()
        h(total), h(term), h(switch)
        with control(switch):
            add(total, term)
        h(total), h(term), h(switch)
        return qrisp.multi_measurement(inputs)[0, 0, False]

    assert comes_back(raw_add) < 0.9
    assert comes_back(q_iadd) == 1


def test_two_phases_that_are_controlled_on_0_cancel():
    def program(by_flips):
        v = QuantumFloat(2)
        h(v)
        for switch, target in (v[:], v[::-1]):
            x([switch] * by_flips)
            with control(switch, ctrl_state=int(by_flips)):
                z(target)
            x([switch] * by_flips)
        h(v)
        return v

    v = program(by_flips=False)
    assert v.get_measurement() == v.get_measurement(backend=SparseBackend()) == {0: 1}
    assert simulate(v) == program(by_flips=True).get_measurement() == {3: 1}


def test_an_array_is_transpiled_before_its_back_end_sees_it():
    array = qrisp.QuantumArray(QuantumBool(), shape=(3,))
    x(array[2])
    mcx([array[0][0], array[1][0]], array[2][0], method="gidney")
    assert len(array.get_measurement(backend=SparseBackend())) == 1
    with pytest.raises(RuntimeError, match="target of an AND"):
        simulate(array)


def test_each_measurement_on_the_way_doubles_the_states():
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


def test_a_jaspr_that_undoes_an_and_does_not_convert_to_qasm():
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
    b, (c, flag) = QuantumFloat(2), bools(2)
    b[:] = 3
    x(c)
    with control(c, ctrl_state=0):  # noqa: SIM117
        with b == 3:
            x(flag)
    assert is_set(flag)


def test_an_inverted_control_escapes_the_one_around_it():
    c, d, flag = bools(3)
    with control(c), control(d, invert=True):
        x(flag)
    assert is_set(flag)


def test_a_conjugation_is_skipped_under_a_nested_control_on_zero():
    c, d, other, flag = bools(4)
    x(c)
    with control(c), control(d, ctrl_state=0), conjugate(x)(other):
        x(flag)
    assert not is_set(flag)


def test_an_uncomputation_spoils_a_closed_control_under_a_nested_control_on_zero():
    def acts(*controls):
        c, d, e, flag = bools(4)
        x(c), x(e)
        with ExitStack() as blocks:
            for block in controls:
                blocks.enter_context(block(c[0], d[0]))
            with control(e):
                x(flag)
            temporary = QuantumBool()
            cx(e, temporary)
            temporary.uncompute()
        return is_set(flag)

    assert not acts(lambda c, d: control(c), lambda c, d: control(d, ctrl_state=0))
    assert acts(lambda c, d: control([c, d], ctrl_state="10"))


def test_a_control_is_lost_across_an_iteration_and_a_conjugation():
    c, d, other, flag = bools(4)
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


def test_boolean_simulation_cuts_a_register_short():
    def program(size):
        a = QuantumVariable(size)
        x(a[size - 1])
        return measure(a[1023])

    assert boolean_simulation(program)(1025)
    assert not boolean_simulation(bit_array_padding=2**17)(program)(1025)


def test_uncomputation_passes_over_a_qubit_that_is_allocated_twice():
    def copy_through_scratch(source, target):
        scratch = QuantumBool()
        cx(source, scratch)
        cx(scratch, target)
        cx(source, scratch)
        scratch.delete()

    a, temporary, target = bools(3)
    h(a)
    cx(a, temporary)
    wrapped = gate_wrap(permeability=[0], is_qfree=True)(copy_through_scratch)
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


def test_gate_wrap_in_a_block_places_its_gate_twice():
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


def test_an_iteration_refuses_a_control_on_several_qubits():
    def iterated(count):
        flag = QuantumBool()
        switches = QuantumVariable(count, qs=flag.qs)
        x(switches)
        with IterationEnvironment(flag.qs, 3), control(switches[:]):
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


def test_the_measured_form_does_not_convert_until_it_is_transpiled():
    a = QuantumVariable(3)
    mcx(a[:2], a[2], method="gidney")
    z(a[2])
    mcx(a[:2], a[2], method="gidney_inv")
    circuit = a.qs.compile(compile_mcm=True)
    with pytest.raises(Exception, match="control flow"):
        circuit.to_qiskit()
    assert circuit.transpile().to_qiskit().count_ops()["measure"] == 1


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
    """On its state alone: a whole run takes minutes to come to the same error."""
    state = QuantumState(64)
    state.apply_operation(qrisp.HGate(), [0])
    for i in range(1, 63):
        state.apply_operation(qrisp.CXGate(), [0, i])
    with pytest.raises(ValueError, match="exceeds matrix dimension"):
        state.apply_operation(qrisp.CXGate(), [0, 63])


def test_the_diffuser_doubles_with_each_qubit():
    def instructions_made(function, size):
        with (
            # Qrisp keeps the gate of each size that it has built.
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


def test_every_row_has_a_test():
    page = (Path(__file__).parents[1] / "docs" / "pitfalls.rst").read_text(encoding="utf-8")
    rows = len(re.findall(r"^   \* - ", page, re.MULTILINE)) - page.count(":header-rows:")
    assert rows == sum(name.startswith("test_") for name in globals()) - 1
