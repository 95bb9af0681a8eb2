"""Run the Clifford+T gates that Qrisp compiles on Aer, and compare whole state vectors."""

import itertools
import math

import numpy as np
from qiskit_aer import AerSimulator
from qrisp import h, merge, p

from tests.harness.sparse import SparseState, assert_same_state


def _angle(position):
    return 0.37 + 0.61 * position


def superpose(*variables):
    """Every basis state at once, each with a phase of its own."""
    merge(variables)
    for position, qubit in enumerate(itertools.chain(*variables)):
        h(qubit)
        p(_angle(position), qubit)


def _moved(inputs, expected, sign):
    amplitudes = {}
    for codes in itertools.product(*(range(2**variable.size) for variable in inputs)):
        bits = [code >> i & 1 for v, code in zip(inputs, codes, strict=True) for i in range(v.size)]
        phase = np.exp(1j * sum(_angle(position) * bit for position, bit in enumerate(bits)))
        amplitudes[tuple(expected(*codes))] = sign(*codes) * phase / math.sqrt(2 ** len(bits))
    return amplitudes


def assert_sparse_amplitudes(inputs, outputs, expected, compile_mcm, sign=lambda *codes: 1):
    """``assert_amplitudes`` for more qubits than Aer can hold, also on the Clifford+T gates."""
    circuit = inputs[0].qs.compile(compile_mcm=compile_mcm).transpile()
    assert_same_state(SparseState(circuit).by_codes(outputs), _moved(inputs, expected, sign))


def assert_amplitudes(inputs, outputs, expected, compile_mcm, sign=lambda *codes: 1):
    """After ``superpose(*inputs)``, each amplitude has moved to ``expected(*codes)``, intact.

    ``outputs`` names every variable that is not 0. ``sign`` is the phase that an oracle adds.
    """
    circuit = inputs[0].qs.compile(compile_mcm=compile_mcm).transpile()
    wires = [qubit.identifier for qubit in circuit.qubits]
    wanted = np.zeros(2 ** len(wires), dtype=complex)
    for row, amplitude in _moved(inputs, expected, sign).items():
        index = sum(
            (code >> i & 1) << wires.index(qubit.identifier)
            for variable, code in zip(outputs, row, strict=True)
            for i, qubit in enumerate(variable)
        )
        wanted[index] = amplitude

    exported = circuit.to_qiskit()
    exported.save_statevector(pershot=True)
    # Each shot takes its own branch through the measurements.
    simulator = AerSimulator(method="statevector", max_parallel_threads=1)
    result = simulator.run(exported, shots=4 if compile_mcm else 1, seed_simulator=7).result()
    for state in map(np.asarray, result.data()["statevector"]):
        global_phase = np.vdot(wanted, state)
        np.testing.assert_allclose(abs(global_phase), 1, atol=1e-9)
        # Qrisp 0.9.1 merges one-qubit gates in single precision.
        np.testing.assert_allclose(state, global_phase * wanted, atol=1e-7)
