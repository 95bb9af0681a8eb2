"""The named gates of the published circuit, inside ``q_isqrt`` and from a direct call."""

import math
from contextlib import contextmanager, nullcontext
from dataclasses import replace

import pytest
from qiskit import qasm2, qasm3, transpile
from qiskit.quantum_info import Statevector
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    auto_uncompute,
    conjugate,
    control,
    cx,
    invert,
    jaspify,
    measure,
    merge,
    x,
    z,
)

from qrisp_nrsqrt import count_resources, isqrt_scope, oracle_table, q_isqrt, simulate
from qrisp_nrsqrt.circuits import reference
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input

CALLS = {
    "PERES": lambda a, b, flag: reference.peres(flag, a[0], a[1]),
    "ADD": lambda a, b, flag: reference.add(a, b),
    "SUB": lambda a, b, flag: reference.subtract(a, b),
    "CTRL ADD/SUB": lambda a, b, flag: reference.add_or_subtract(flag, a, b),
    "CTRL ADD": lambda a, b, flag: reference.controlled_add(flag, a, b),
    "PART 1": reference.initial_subtraction,
    "PART 2": reference.conditional_addition_or_subtraction,
    "PART 3": reference.remainder_restoration,
    "ISQRT": reference.square_root,
}


def adder(k):
    return "ADD", [("PERES", [])] * (k - 1)


#: The named gates for registers of 8 qubits.
PARTS = [
    ("PART 1", [("CTRL ADD/SUB", [adder(4)])]),
    ("PART 2", [("CTRL ADD/SUB", [adder(6)]), ("CTRL ADD/SUB", [adder(8)])]),
    ("PART 3", [("CTRL ADD", [])]),
]


def tree(circuit):
    """Return each gate that has a name in capitals, with the tree of its definition."""
    gates = [step.op for step in circuit.data]
    return [(op.name, tree(op.definition)) for op in gates if op.name.lstrip("c")[:3].isupper()]


def inverse_of(gates):
    return [(f"{name}_dg", inverse_of(inside)) for name, inside in reversed(gates)]


def names(session):
    return [step.op.name for step in session.data if step.op.name != "qb_alloc"]


def registers(size=4):
    variables = QuantumFloat(size), QuantumFloat(size), QuantumBool()
    merge(variables)
    return variables


@contextmanager
def without_names():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reference, "named", lambda *_, **__: nullcontext())
        yield


def elementary_gates(session):
    circuit = session.transpile()
    return [(step.op.name, [*map(circuit.qubits.index, step.qubits)]) for step in circuit.data]


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("is_controlled", [False, True])
@pytest.mark.parametrize("is_inverted", [False, True])
def test_q_isqrt_has_the_papers_structure(signed, is_controlled, is_inverted):
    a, root, flag = QuantumFloat(7, signed=signed), QuantumFloat(4), QuantumBool()
    merge(a, root, flag)
    with control(flag) if is_controlled else nullcontext():  # noqa: SIM117
        with invert() if is_inverted else nullcontext():
            q_isqrt(a, out=root, method="reference")
    assert a.qs.transpile(1).count_ops()["isqrt_body_less_than"] == 1
    assert tree(a.qs.transpile(2)) == (inverse_of(PARTS) if is_inverted else PARTS)


def test_a_scope_has_the_parts_and_their_inverses():
    a = QuantumFloat(7)
    with isqrt_scope(a, method="reference") as (root, _):
        z(root[0])
    assert tree(a.qs.transpile(2)) == PARTS + inverse_of(PARTS)


@pytest.mark.parametrize("compiled", [False, True])
def test_the_toffolis_inside_named_gates_are_counted(compiled):
    counted = count_resources(q_isqrt(QuantumFloat(15), method="reference"), compile=compiled)
    assert (counted.toffolis, counted.toffoli_depth, counted.t_outside_toffolis) == (172, 172, 0)


def test_square_root_has_the_papers_structure():
    a, b, flag = registers(8)
    reference.square_root(a, b, flag)
    assert tree(a.qs) == [("ISQRT", PARTS)]
    assert a.qs.data[-1].qubits == [*a, *b, *flag]


@pytest.mark.parametrize("name", CALLS)
def test_a_direct_call_places_one_gate(name):
    a, b, flag = registers()
    CALLS[name](a, b, flag[0])
    with invert():
        CALLS[name](a, b, flag[0])
    with control(QuantumBool()):
        CALLS[name](a, b, flag[0])
    assert names(a.qs) == [name, f"{name}_dg", f"c{name}"]
    assert name in str(a.qs)


def twice(call, variables, enable):
    call(*variables)
    call(*variables)


def twice_under_a_control(call, variables, enable):
    with control(enable):
        twice(call, variables, enable)


def inverted_under_a_control_on_0(call, variables, enable):
    with control(enable, ctrl_state=0), invert():
        call(*variables)


def in_a_controlled_conjugation(call, variables, enable):
    with control(enable), conjugate(call)(*variables):
        z(variables[0][1])


@pytest.mark.sampled(5)
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    "program",
    [twice, twice_under_a_control, inverted_under_a_control_on_0, in_a_controlled_conjugation],
)
def test_names_change_no_gate_and_no_count(program, name):
    def built():
        variables, enable = registers(), QuantumBool()
        merge(variables, enable)
        program(CALLS[name], variables, enable)
        counted = count_resources(enable)
        if program is in_a_controlled_conjugation:
            # Qrisp wraps each gate there, and then has one pass fewer in which to cancel CNOTs.
            counted = replace(counted, cnot_count=count_resources(enable, compile=False).cnot_count)
        return elementary_gates(enable.qs), counted

    with without_names():
        expected = built()
    assert built() == expected


def test_neighbours_in_a_controlled_conjugation_stay_in_clifford_t():
    a, b, flag = registers()
    with control(flag), conjugate(lambda a, b: twice(reference.add, (a, b), None))(a, b):
        z(a[1])
    counted = count_resources(a)
    assert (counted.toffolis, counted.t_count, counted.rotations) == (24, 7 * 24, 0)


@pytest.mark.parametrize("ctrl_state", [0, 1])
def test_amplitudes_of_a_controlled_inverse(ctrl_state):
    a, b, flag = variables = registers(2)
    superpose(*variables)
    with invert(), control(flag, ctrl_state=ctrl_state):
        reference.add(a, b)
    assert_amplitudes(
        variables, variables, lambda a, b, on: ((a - b * (on == ctrl_state)) % 4, b, on), False
    )


@pytest.mark.parametrize("temporary", ["target", "operand"])
def test_automatic_uncomputation_needs_no_unitary(temporary):
    @auto_uncompute
    def add_with_a_copy(a, b, flag):
        copy = a.duplicate(init=True)
        target, operand = (copy, b) if temporary == "target" else (b, copy)
        reference.add(target, operand)
        cx(target[-1], flag)

    # A unitary on these 40 qubits would fit in no memory.
    a, b, flag = registers(20)
    a[:], b[:] = 2**19 - 1, 5
    add_with_a_copy(a, b, flag)
    b_after = 5 if temporary == "target" else 2**19 + 4
    assert simulate([a, b, flag]) == {(2**19 - 1, b_after, True): 1}


def test_the_carry_of_a_peres_gate_can_be_uncomputed_alone():
    bits, carry, copy = QuantumVariable(2), QuantumBool(), QuantumBool()
    reference.peres(bits[0], bits[1], carry[0])
    cx(carry, copy)
    carry.uncompute()
    assert_map(every_input(bits), [bits, copy], lambda v: (v ^ (v & 1) << 1, v == 3))


@pytest.mark.parametrize(
    "as_flag", [lambda flag: flag, lambda flag: flag[0], list], ids=["variable", "qubit", "list"]
)
@pytest.mark.parametrize("as_register", [list, tuple])
def test_kinds_of_argument(as_flag, as_register):
    a, b, flag = variables = registers(2)
    reference.add_or_subtract(flag=as_flag(flag), target=as_register(a), operand=as_register(b))
    assert names(a.qs) == ["CTRL ADD/SUB"]
    assert_map(
        every_input(*variables), variables, lambda a, b, on: ((a + b - 2 * b * on) % 4, b, on)
    )


def test_a_register_of_quantum_bools():
    a, bools = QuantumFloat(3), QuantumArray(QuantumBool(), shape=(3,))
    a[:] = 3
    x(bools[1])
    reference.add(a, bools)
    assert names(a.qs)[-1] == "ADD"
    assert simulate(a) == {5: 1}


def test_arguments_that_share_a_qubit_are_left_to_qrisp():
    a, b, flag = variables = registers(2)
    # The adder never reads the third qubit of its operand.
    reference.controlled_add(flag[0], a, [*b, *flag])
    assert_map(every_input(*variables), variables, lambda a, b, on: ((a + b * on) % 4, b, on))
    with pytest.raises(Exception, match="Duplicate qubit"):
        reference.add(a, a)


@pytest.mark.parametrize("name", ["ADD", "SUB", "CTRL ADD/SUB", "CTRL ADD"])
def test_a_narrow_operand_is_refused_before_any_gate(name):
    a, b, flag = registers()
    with pytest.raises(ValueError, match="operand has 3 qubits, and the target has 4"):
        CALLS[name](a, b[:3], flag[0])
    assert names(a.qs) == []


def test_a_direct_call_under_jasp():
    @jaspify
    def root_of_7():
        remainder, trial, flag = QuantumFloat(4), QuantumFloat(4), QuantumBool()
        remainder[:], trial[:] = 7, 1
        lists = ([each[i] for i in range(4)] for each in (remainder, trial))
        reference.square_root(*lists, flag[0])
        return measure(remainder), measure(trial)

    assert tuple(root_of_7()) == (3, 4 * 2 + 1)


def test_oracle_table():
    def mark_odd_roots(a):
        with isqrt_scope(a, method="reference") as (root, _):
            z(root[0])

    table = oracle_table(mark_odd_roots, QuantumFloat(5))
    assert table.marked.tolist() == [math.isqrt(int(value)) % 2 == 1 for value in table.inputs]


EXPORTS = {
    "qasm2": lambda session: qasm2.loads(
        session.to_qasm2(), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    ),
    "qasm3": lambda session: qasm3.loads(session.to_qasm3()),
    "qiskit": lambda session: session.to_qiskit(),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_qrisps_exports_keep_gates_of_one_name_apart(export):
    a = QuantumFloat(5)
    a[:] = 27
    root = q_isqrt(a, method="reference")
    with control(a[1]), invert():
        reference.add(root[:2], root[2:] + a[:1])
    # The root is 5 and the remainder 2. The inverse adder takes 1 from the root's low bits.
    flat = transpile(EXPORTS[export](a.qs), basis_gates=["u", "cx"], optimization_level=0)
    probabilities = Statevector(flat).probabilities()
    ones = [a[1], root[2]]
    assert probabilities[sum(1 << a.qs.qubits.index(one) for one in ones)] == pytest.approx(1)
