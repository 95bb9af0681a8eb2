"""Running a transpiled circuit: without noise on every input, and under the device's noise."""

import math
from functools import cache

import numpy as np
from qiskit import ClassicalRegister
from qiskit.quantum_info import Chi, SuperOp, pauli_basis
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, pauli_error, thermal_relaxation_error
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors

from benchmarks.hardware_circuits import basis_state, wires_of
from benchmarks.hardware_device import device

SEED = 1
_DENSE_QUBITS = 23
#: A wrong correction after a measurement shows for only one of its two outcomes.
_RUNS_WITH_MEASUREMENTS = 8


def check_every_input(routed):
    """Raise unless the values, the phases and the ancillas are right on every input.

    One run covers all inputs: each has a random amplitude of its own, which has to arrive whole.
    """
    circuit = routed.circuit.copy_empty_like()
    angles, factors = np.random.default_rng(SEED), {}
    for wire in wires_of(routed.inputs):
        tilt, phase = angles.uniform(1.2, 1.9), angles.uniform(0, 2 * np.pi)
        circuit.u(tilt, phase, 0, wire)
        factors[wire] = np.cos(tilt / 2), np.sin(tilt / 2) * np.exp(1j * phase)
    circuit.compose(routed.circuit, inplace=True)
    inputs = routed.program.every_input()
    circuit.save_amplitudes([routed.ideal_output(values) for values in inputs], pershot=True)

    def amplitude(values):
        state = basis_state(routed.inputs, values)
        given = math.prod(pair[state >> wire & 1] for wire, pair in factors.items())
        return given * routed.program.phase(*values)

    ideal = np.array([amplitude(values) for values in inputs])
    method = "statevector" if circuit.num_qubits <= _DENSE_QUBITS else "matrix_product_state"
    simulator = AerSimulator(method=method, max_parallel_threads=1, seed_simulator=SEED)
    shots = _RUNS_WITH_MEASUREMENTS if circuit.num_clbits else 1
    for found in simulator.run(circuit, shots=shots).result().data()["amplitudes"]:
        global_phase = np.exp(1j * np.angle(np.vdot(ideal, found)))
        if not np.allclose(found, global_phase * ideal, atol=1e-5):
            raise AssertionError("A transpiled circuit is wrong even without noise.")


def noise_model(routed, twirled=True):
    """Aer's noise model of the device, on only the qubits that the circuit uses.

    Twirling turns each gate's noise into Pauli errors of the same fidelity, which Aer samples
    several times as fast as Kraus operators.
    """
    whole = device().target
    target = Target(qubit_properties=[whole.qubit_properties[q] for q in routed.physical])
    places = {"measure": {(wire,) for wire in range(len(routed.physical))}}
    for operation, wires in routed.steps():
        places.setdefault(operation.name, set()).add(tuple(wires))
    for name, all_wires in places.items():
        calibrations = {wires: routed.calibration(name, wires) for wires in sorted(all_wires)}
        target.add_instruction(whole.operation_from_name(name), calibrations)

    model = NoiseModel()
    for name, wires, error in basic_device_gate_errors(target=target):
        # The error of a reset is the relaxation of a qubit that is 0, which a twirl would flip.
        model.add_quantum_error(
            _twirl(error) if twirled and name != "reset" else error, name, wires
        )
    for wires, error in basic_device_readout_errors(target=target):
        model.add_readout_error(error, wires)
    return model


def _twirl(error):
    weights = np.diag(Chi(SuperOp(error)).data).real.clip(min=0)
    paulis = pauli_basis(error.num_qubits).to_labels()
    return pauli_error(list(zip(paulis, weights / weights.sum(), strict=True)))


def _run(routed, circuits, shots):
    simulator = AerSimulator(
        method="statevector", noise_model=noise_model(routed), max_parallel_threads=1
    )
    # Aer seeds shot i with seed + i, so the seeds of two circuits must lie far apart.
    return [
        simulator.run(circuit, shots=shots, seed_simulator=SEED + index * shots).result()
        for index, circuit in enumerate(circuits)
    ]


def _with_idling(routed):
    """The circuit with the relaxation of each qubit for as long as it waits between two steps."""
    circuit = routed.circuit.copy_empty_like()
    for step, idle_times in routed.schedule()[1]:
        circuit.append(step)
        for qubit, seconds in zip(step.qubits, idle_times, strict=True):
            if seconds > 1e-12:
                physical = routed.physical[circuit.find_bit(qubit).index]
                circuit.append(_relaxation(physical, seconds), [qubit])
    return circuit


def _with_input_and_readout(routed, body, values):
    circuit = routed.circuit.copy_empty_like()
    for wire in wires_of(routed.inputs):
        if basis_state(routed.inputs, values) >> wire & 1:
            circuit.x(wire)
    circuit.compose(body, inplace=True)
    readout = ClassicalRegister(len(wires_of(routed.outputs)))
    circuit.add_register(readout)
    circuit.measure(wires_of(routed.outputs), readout)
    return circuit


def simulated_success(routed, inputs, shots, idling):
    """The share of right readouts, in that many shots of each input."""
    body = _with_idling(routed) if idling else routed.circuit
    circuits = [_with_input_and_readout(routed, body, values) for values in inputs]
    right = 0
    for values, result in zip(inputs, _run(routed, circuits, shots), strict=True):
        ideal = routed.ideal_output(values)
        bits = "".join(str(ideal >> wire & 1) for wire in reversed(wires_of(routed.outputs)))
        right += sum(count for key, count in result.get_counts().items() if key.split()[0] == bits)
    return right / (shots * len(inputs))


def simulated_fidelity(routed, shots, idling):
    """The fidelity of the final state, ancillas included, on a uniform superposition of inputs.

    A readout of one input would miss phase errors, and a misread AND causes nothing else.
    """
    circuit = routed.circuit.copy_empty_like()
    circuit.h(wires_of(routed.inputs))
    circuit.compose(_with_idling(routed) if idling else routed.circuit, inplace=True)
    inputs = routed.program.every_input()
    circuit.save_amplitudes([routed.ideal_output(values) for values in inputs], pershot=True)
    (result,) = _run(routed, [circuit], shots)
    ideal = np.array([routed.program.phase(*values) for values in inputs]) / len(inputs) ** 0.5
    return float(np.mean(abs(np.array(result.data()["amplitudes"]) @ ideal.conj()) ** 2))


@cache
def _relaxation(physical, seconds):
    qubit = device().target.qubit_properties[physical]
    # A calibration can report a T2 above the physical limit of twice T1.
    return thermal_relaxation_error(qubit.t1, min(qubit.t2, 2 * qubit.t1), seconds)
