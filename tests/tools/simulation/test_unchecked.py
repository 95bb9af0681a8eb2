"""``check=False``: programs that the checks refuse, compared with Qrisp's simulator."""

import random

import pytest
from qrisp import (
    QuantumBool,
    QuantumFloat,
    control,
    cx,
    gidney_adder,
    h,
    mcx,
    multi_measurement,
    qcla,
    x,
)

from qrisp_nrsqrt import SparseBackend, less_scope, simulate, sqrt_scope
from qrisp_nrsqrt.tools.simulation import state
from tests.harness.probabilities import assert_same_probabilities, uniform
from tests.harness.random_gates import place_gates


@pytest.mark.parametrize("adder", [gidney_adder, qcla])
def test_qrisps_adders_under_a_control(adder):
    inputs = a, total, switch = [uniform(QuantumFloat(size)) for size in (3, 4, 1)]
    with control(switch[0]):
        adder(a, total)
    h(a), h(total), h(switch)
    with pytest.raises(RuntimeError, match=r"gidney_adder or qcla.*q_iadd.*check=False"):
        simulate(inputs)
    wanted = multi_measurement(inputs)
    compiled = multi_measurement(inputs, backend=SparseBackend(check=False))
    for found in (simulate(inputs, check=False), compiled):
        # On so many gates, Qrisp's simulator is off by about 1e-4, and not by the same each time.
        assert_same_probabilities(found, wanted, tolerance=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_misused_ands_have_their_true_phases(seed):
    draw, a = random.Random(seed), uniform(QuantumFloat(3))
    for _ in range(4):
        *controls, target = draw.sample(a[:], 3)
        method = draw.choice(["gidney", "gidney_inv"])
        mcx(controls, target, method=method, ctrl_state=draw.randrange(4))
        place_gates(draw, a[:], 2)
    found, wanted = simulate(a, amplitudes=True, check=False), a.qs.statevector("function")
    for value in range(8):
        assert found.get(value, 0) == pytest.approx(wanted({a: value}), abs=1e-4)
    measured = {"compilation_kwargs": {"compile_mcm": True}}
    assert_same_probabilities(
        dict(a.get_measurement(backend=SparseBackend(check=False), **measured)),
        a.get_measurement(**measured),
    )


def test_a_dirty_qubit_stays_entangled():
    a, helper = uniform(QuantumBool()), QuantumBool()
    cx(a, helper), helper.delete(), h(a)
    assert simulate(a, check=False) == {False: 0.5, True: 0.5}
    with pytest.raises(ValueError, match="freed dirty"):
        simulate(a, amplitudes=True, check=False)


def test_the_inverse_of_a_compiled_circuit():
    a = QuantumFloat(2)
    x(a[1])
    circuit = a.qs.compile().inverse()
    circuit.measure(circuit.qubits)
    with pytest.raises(RuntimeError, match=r"is freed.*check=False"):
        SparseBackend().run(circuit)
    assert SparseBackend(check=False).run(circuit) == {"10": 1}


def test_clean_ancillas_release_their_wires(monkeypatch):
    monkeypatch.setattr(state, "_MAX_WIRES", 64)
    a, flag = uniform(QuantumFloat(4)), QuantumBool()
    for _ in range(15):
        with sqrt_scope(a, prec=0) as root, less_scope(root, 2) as is_small:
            cx(is_small, flag)
    assert simulate(flag, check=False) == {False: 0.75, True: 0.25}
