import math

import pytest
from qrisp import (
    IQAE,
    CZGate,
    QuantumArray,
    QuantumBool,
    QuantumCircuit,
    QuantumFloat,
    QuantumSession,
    XGate,
    control,
    h,
    make_jaspr,
    mcx,
    measure,
    multi_measurement,
    ry,
    z,
)
from qrisp.grover import grovers_alg
from qrisp.interface import Backend, JobStatus
from sympy import Symbol

from qrisp_nrsqrt import SparseBackend, isqrt_scope, less_scope, q_less, q_rsqrt, q_sqrt, simulate
from qrisp_nrsqrt.tools.simulation import state
from tests.harness.probabilities import assert_same_probabilities, grover_success, uniform


def mark_squares(number):
    with isqrt_scope(number) as (_, remainder), less_scope(remainder, 1) as is_square:
        z(is_square[0])


def search():
    number = QuantumFloat(6)
    grovers_alg(number, mark_squares, iterations=2)
    return number


SUCCESS = grover_success(8, 64, 2)
SQUARES = {v: SUCCESS / 8 if math.isqrt(v) ** 2 == v else (1 - SUCCESS) / 56 for v in range(64)}


@pytest.mark.parametrize("transpiled", [False, True])
@pytest.mark.parametrize("compile_mcm", [False, True])
def test_a_search_in_each_form(compile_mcm, transpiled, monkeypatch):
    # The search has dozens of measurements. Each would keep a wire if it were run gate by gate.
    monkeypatch.setattr(state, "_MAX_WIRES", 64)
    found = search().get_measurement(
        backend=SparseBackend(),
        compilation_kwargs={"compile_mcm": compile_mcm},
        circuit_preprocessor=QuantumCircuit.transpile if transpiled else None,
    )
    assert_same_probabilities(dict(found), SQUARES, 1e-6)


def test_a_circuit_from_jasp():
    bits, circuit = make_jaspr(lambda: measure(search().reg))().to_qc()
    assert len(circuit.clbits) > 60
    found = SparseBackend().run(circuit)
    places = [circuit.clbits.index(bit) for bit in bits]
    values = {
        sum(int(key[-1 - place]) << i for i, place in enumerate(places)): probability
        for key, probability in found.items()
    }
    assert len(values) == len(found)
    assert_same_probabilities(values, SQUARES, 1e-9)


def test_as_the_backend_of_a_session():
    a = uniform(QuantumFloat(4, qs=QuantumSession(backend=SparseBackend())))
    result = q_rsqrt(a, 16)
    assert isinstance(a.qs.backend, Backend)
    assert dict(multi_measurement([a, result])) == pytest.approx(simulate([a, result]))
    assert dict(result.get_measurement()) == simulate(result)


def test_an_array():
    array = QuantumArray(QuantumFloat(2), shape=(2,))
    h(array[0])
    q_sqrt(array[0], prec=0, rounding="ceil", out=array[1])
    assert_same_probabilities(dict(array.get_measurement(backend=SparseBackend())), simulate(array))


def test_a_parameter_that_is_bound():
    a, angle = QuantumFloat(2), Symbol("angle")
    h(a[0])
    with control(a[0]):
        ry(angle, a[1])
    found = a.get_measurement(backend=SparseBackend(), subs_dic={angle: math.pi / 2})
    assert_same_probabilities(dict(found), {0: 0.5, 1: 0.25, 3: 0.25}, 1e-6)


def test_amplitude_estimation():
    def prepare(a, flag):
        h(a)
        q_less(a, 3, out=flag)

    def estimate():
        options = {"eps": 0.02, "alpha": 0.05, "mes_kwargs": {"backend": SparseBackend(seed=5)}}
        return float(IQAE(lambda: [QuantumFloat(3), QuantumBool()], prepare, **options))

    assert estimate() == estimate() == pytest.approx(3 / 8, abs=0.02)


def biased_circuit():
    circuit = QuantumCircuit(2, 3)
    circuit.ry(2 * math.asin(0.5), 0)
    circuit.x(1)
    circuit.measure([0, 1], [0, 2])
    return circuit


def test_the_keys_are_qrisps():
    assert biased_circuit().run(backend=SparseBackend()) == {"10": 0.75, "11": 0.25}
    assert_same_probabilities(SparseBackend().run(biased_circuit()), biased_circuit().run())
    assert SparseBackend().run(QuantumCircuit(1)) == {"": 1}


def test_shots_follow_the_seed():
    def samples(seed):
        backend = SparseBackend(seed=seed)
        return [dict(backend.run(biased_circuit(), shots=100_000)) for _ in range(2)]

    first, second = samples(1)
    assert samples(1) == [first, second] != samples(2)
    assert first != second
    assert sum(first.values()) == 100_000
    assert first["11"] == pytest.approx(25_000, abs=600)


def test_shots_of_the_backend_and_of_each_circuit():
    backend = SparseBackend(shots=7)
    assert sum(backend.run(biased_circuit()).values()) == 7
    job = backend.run_async([biased_circuit(), biased_circuit()], [3, 5])
    assert [sum(counts.values()) for counts in job.result().all_counts] == [3, 5]
    assert (job.status(), job.cancel()) == (JobStatus.DONE, False)
    backend.update_options(shots=None)
    assert backend.run([biased_circuit()])[0]["11"] == 0.25


def uncompute_by_measurement(circuit):
    circuit.h(2)
    circuit.measure(2, 0)
    circuit.append(CZGate().c_if(), [0, 1], [0])
    circuit.reset(2)


def test_the_outcome_of_an_and_is_random_for_a_gate_that_reads_it():
    circuit = QuantumCircuit(4, 2)
    circuit.h([0, 1])
    circuit.mcx([0, 1], 2)
    uncompute_by_measurement(circuit)
    circuit.append(XGate().c_if(), [3], [0])
    circuit.measure(3, 1)
    assert SparseBackend().run(circuit) == {"00": 0.5, "11": 0.5}


def test_the_same_gates_on_a_target_that_holds_no_and():
    circuit = QuantumCircuit(3, 2)
    circuit.x(0), circuit.h(1)
    uncompute_by_measurement(circuit)
    circuit.h(1)
    circuit.measure(1, 1)
    assert SparseBackend().run(circuit) == {"00": 0.5, "11": 0.5}


@pytest.mark.parametrize("method", ["jones", "gidney"])
def test_qrisps_own_measurement_based_toffolis(method):
    a, target = uniform(QuantumFloat(2)), QuantumBool()
    for applied in (method, method.replace("gidney", "gidney_inv")):
        mcx(a, target[0], method=applied, ctrl_state="01")
        z(target)
    h(a)
    found = a.get_measurement(backend=SparseBackend(), compilation_kwargs={"compile_mcm": True})
    assert_same_probabilities(dict(found), a.get_measurement())


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: SparseBackend(seed=0.5), TypeError, "seed.*from 0 up"),
        (lambda: SparseBackend(seed=-1), ValueError, "seed.*from 0 up"),
        (lambda: SparseBackend(shots=0), ValueError, "shots.*from 1 up"),
        (lambda: SparseBackend().run_async(biased_circuit(), True), TypeError, "shots"),
        (lambda: SparseBackend().run_async([biased_circuit()], [1, 2]), ValueError, "each of them"),
        (lambda: SparseBackend().run([]), ValueError, "at least one"),
        (lambda: SparseBackend().run(QuantumFloat(2)), TypeError, "QuantumFloat.*simulate"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_session_with_an_open_environment():
    c = QuantumBool()
    with control(c), pytest.raises(ValueError, match="open environment"):
        SparseBackend().run(c.qs)


def test_a_fault_names_no_variable():
    a = uniform(QuantumFloat(4))
    q_sqrt(a, prec=0).delete()
    other = QuantumFloat(9, name="other", qs=a.qs)
    h(other)
    with pytest.raises(RuntimeError, match=r"^Qubit \d+ of the circuit is freed") as caught:
        multi_measurement([a, other], backend=SparseBackend())
    assert "other" not in str(caught.value)
