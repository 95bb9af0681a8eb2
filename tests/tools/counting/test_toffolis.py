"""The Toffoli count, the Toffoli depth and the T gates outside Toffolis."""

import dataclasses
from contextlib import nullcontext

import pytest
from qrisp import (
    GidneyLogicalAND,
    IterationEnvironment,
    MCXGate,
    QuantumArray,
    QuantumBool,
    QuantumCircuit,
    QuantumFloat,
    QuantumVariable,
    SwapGate,
    control,
    h,
    make_jaspr,
    mcx,
    mcz,
    t,
    z,
)

from qrisp_nrsqrt import Resources, count_resources, estimate_cost, q_isqrt
from tests.harness.calls import EVERY_CALL

in_each_way = pytest.mark.parametrize(
    "way", [{"compile": a, "compile_mcm": b} for a in (False, True) for b in (False, True)], ids=str
)


def figures(program, **way):
    counted = count_resources(program, **way)
    return counted.toffolis, counted.toffoli_depth, counted.t_outside_toffolis


def independent_count(circuit):
    """Count the ANDs and the gates of three qubits whose unitary is a Toffoli gate's."""
    count = 0
    for gate in (step.op for step in circuit.data):
        if isinstance(gate, GidneyLogicalAND):
            count += not gate.inv
        elif gate.num_qubits == 3 and abs(gate.get_unitary() - TOFFOLI).max() < 1e-5:
            count += 1
        elif gate.definition is not None:
            count += independent_count(gate.definition)
    return count


TOFFOLI = MCXGate(2).get_unitary()


def superposed(size):
    variable = QuantumVariable(size)
    h(variable)
    return variable


@in_each_way
@pytest.mark.parametrize(
    ("bits", "method", "wanted"), [(16, "compact", 51), (15, "reference", 172)]
)
def test_one_root(bits, method, wanted, way):
    toffolis, depth, outside = figures(q_isqrt(QuantumFloat(bits), method=method), **way)
    assert (toffolis, outside) == (wanted, 0)
    assert 0 < depth <= toffolis


@pytest.mark.parametrize("method", ["compact", "reference"])
@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize("signed", [False, True])
def test_the_count_is_that_of_estimate_cost(method, controlled, signed):
    with control(QuantumBool()) if controlled else nullcontext():
        root = q_isqrt(QuantumFloat(7, signed=signed), method=method)
    estimate = estimate_cost(7, method=method, controlled=controlled, signed=signed)
    assert figures(root, compile=False)[0] == figures(root)[0] == estimate.toffolis


@pytest.mark.parametrize("name", EVERY_CALL)
def test_every_call_against_an_independent_count(name):
    a = QuantumFloat(5)
    placed = EVERY_CALL[name](a)
    if name.endswith("scope"):
        with placed as held:
            z(held[0])
    toffolis, _, outside = figures(a, compile=False)
    assert (toffolis, outside) == (independent_count(a.qs), 0)
    assert figures(a.qs.compile())[::2] == (independent_count(a.qs.compile()), 0)


@in_each_way
def test_a_program_counted_by_eye(way):
    v = superposed(8)
    mcx(v[:2], v[2])
    mcz(v[3:6])
    t(v[2])
    mcx([v[2], v[3]], v[6], ctrl_state="01")
    t(v[7])
    assert figures(v, **way) == (3, 2, 2)


@in_each_way
def test_an_and_and_its_uncomputation_count_as_one(way):
    v, both = superposed(2), QuantumBool()
    mcx(v, both, method="gidney")
    t(both)
    mcx(v, both, method="gidney_inv")
    assert figures(v, **way) == (1, 1, 1)


@in_each_way
@pytest.mark.parametrize(
    ("method", "controls", "wanted"),
    [
        *((method, 2, (1, 1, 0)) for method in ("gray", "gray_pt", "gray_pt_inv", "jones")),
        ("yong", 3, (4, 4, 0)),
        # These have no Toffoli gate in their definitions.
        ("amy", 2, (0, 0, 7)),
        ("maslov", 2, (0, 0, 7)),
        ("gray_pt", 3, (0, 0, 8)),
        ("gray", 3, (0, 0, 0)),
    ],
)
def test_the_methods_of_mcx(method, controls, wanted, way):
    v = superposed(controls + 1)
    mcx(v[:controls], v[controls], method=method)
    assert figures(v, **way) == wanted


def test_a_wide_mcx_is_a_tree_of_toffolis():
    v = superposed(9)
    mcx(v[:8], v[8])
    assert figures(v, compile=False, compile_mcm=True) == (7, 3, 0)
    assert figures(v.qs.compile(workspace=6, compile_mcm=True)) == (7, 3, 0)


def test_a_path_runs_through_other_gates_and_classical_bits():
    circuit = QuantumCircuit(9, 1)
    circuit.ccx(0, 1, 2)
    circuit.cx(2, 3)
    circuit.append(SwapGate().control(1), [3, 4, 5])
    circuit.measure(5, 0)
    circuit.append(MCXGate(2).c_if(), [6, 7, 8], [0])
    assert figures(circuit) == (3, 3, 0)


def test_a_decomposed_toffoli_is_counted_by_its_t_gates():
    root = q_isqrt(QuantumFloat(6))
    assert figures(root.qs.compile(compile_mcm=True).transpile()) == (0, 0, 44)
    traced = make_jaspr(lambda: q_isqrt(QuantumFloat(6)).reg)()
    assert figures(traced.to_qc()[-1]) == (0, 0, 44)


@in_each_way
def test_every_kind_of_argument(way):
    array, other = QuantumArray(QuantumVariable(3), shape=(1,)), superposed(3)
    for variable, times in ((array[0], 3), (other, 2)):
        with IterationEnvironment(variable.qs, times):
            h(variable)
            mcx(variable[:2], variable[2])
            t(variable[2])
    assert figures(array, **way) == figures(array.qs, **way) == (3, 3, 3)
    assert figures([array, other], **way) == (5, 3, 5)


def test_a_record_of_six_fields_still_equals_a_count():
    counted = count_resources(q_isqrt(QuantumFloat(4)))
    six = Resources(*dataclasses.astuple(counted)[:6])
    assert (six, hash(six), six.toffolis) == (counted, hash(counted), None)
    assert dataclasses.replace(six, t_count=0) != counted
