"""The pitfalls of ``docs/pitfalls.rst`` that concern taking a circuit to Qiskit.

As in ``test_pitfalls.py``, a failure means that Qrisp has fixed the fault. Everything runs on Aer.
"""

import math

import pytest
import qiskit
import qiskit.qasm3
import qrisp
from qiskit_aer import AerSimulator
from qrisp import QuantumFloat, QuantumVariable, cx, h, make_jaspr, mcx, measure, x
from qrisp.interface import QiskitBackend

from qrisp_nrsqrt import q_isqrt, q_sqrt


def plain_and():
    a, result = QuantumVariable(3), QuantumFloat(1)
    x(a[:2])
    mcx([a[0], a[1]], a[2], method="gidney")
    cx(a[2], result[0])
    mcx([a[0], a[1]], a[2], method="gidney_inv")
    # Without this gate, get_measurement would drop the uncomputation as having no effect.
    cx(a[2], result[0])
    return result


def root_of_three():
    a = QuantumFloat(4)
    a[:] = 3
    return q_isqrt(a)


each_program = pytest.mark.parametrize("program", [plain_and, root_of_three])


def aer_backend():
    return QiskitBackend(backend=AerSimulator(max_parallel_threads=1))


def outcomes_in_qiskit(circuit, positions):
    """Run a Qiskit circuit, and return the numbers that the classical bits at positions held."""
    simulator = AerSimulator(seed_simulator=0, max_parallel_threads=1)
    result = simulator.run(qiskit.transpile(circuit, simulator), shots=200).result()
    shots = [key.replace(" ", "")[::-1] for key in result.get_counts()]
    return {sum(int(bits[at]) << i for i, at in enumerate(positions)) for bits in shots}


def transpiled_with_readout(*variables):
    circuit = variables[0].qs.compile(compile_mcm=True).transpile()
    for variable in variables:
        for qubit in variable:
            circuit.measure(qubit)
    return circuit


@each_program
def test_measurement_based_uncomputation_converts_only_after_transpiling(program):
    circuit = program().qs.compile(compile_mcm=True)
    for convert in (circuit.to_qiskit, circuit.to_qasm2, circuit.__str__):
        with pytest.raises(qiskit.QiskitError, match="control flow"):
            convert()
    assert circuit.transpile().to_qiskit().count_ops()["measure"] > 0


@each_program
def test_to_qasm2_refuses_measurement_based_uncomputation(program):
    result = program()
    circuit = transpiled_with_readout(result)
    with pytest.raises(ValueError, match="non-standard gates"):
        circuit.to_qasm2()
    loaded = qiskit.qasm3.loads(circuit.to_qasm3())
    assert outcomes_in_qiskit(loaded, range(-result.size, 0)) == {1}


@each_program
def test_qiskit_backend_fails_on_measurement_based_uncomputation(program):
    result = program()
    assert result.get_measurement(backend=aer_backend()) == {1: 1}
    with pytest.raises(qiskit.QiskitError, match="control flow"):
        result.get_measurement(backend=aer_backend(), compilation_kwargs={"compile_mcm": True})
    # A Rust panic is not an Exception, and its class cannot be imported.
    with pytest.raises(BaseException, match="unwrap") as raised:
        aer_backend().run(transpiled_with_readout(result), shots=1)
    assert raised.typename == "PanicException"


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(qrisp.jasp, "backend_sampler"), reason="Qrisp 0.9.1 lacks it.")
@each_program
def test_backend_sampler_fails_on_qiskit_backend(program):
    @qrisp.jasp.backend_sampler(backend=aer_backend())
    def sampled():
        return qrisp.jasp.sample(program, shots=1)()

    with pytest.raises(Exception, match="PanicException"):
        sampled().block_until_ready()


@pytest.mark.sampled(6)
@pytest.mark.parametrize("is_traced", [False, True])
@pytest.mark.parametrize("size", range(3, 6))
def test_qiskit_itself_runs_measurement_based_uncomputation(size, is_traced):
    def program():
        a = QuantumFloat(size)
        h(a)
        return a, q_sqrt(a, prec=1)

    if is_traced:
        *readout, circuit = make_jaspr(lambda: [measure(v.reg) for v in program()])().to_qc()
        positions = [circuit.clbits.index(bit) for bits in readout for bit in bits]
        circuit = circuit.transpile()
    else:
        a, root = program()
        circuit, positions = transpiled_with_readout(a, root), range(-a.size - root.size, 0)
    converted = circuit.to_qiskit()
    assert converted.count_ops()["measure"] > len(positions)
    wanted = {a | math.isqrt(4 * a) << size for a in range(2**size)}
    assert outcomes_in_qiskit(converted, positions) == wanted
