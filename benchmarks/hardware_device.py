"""Circuits transpiled for Qiskit's offline model of ibm_marrakesh, and what they cost there."""

import math
from dataclasses import dataclass
from functools import cache

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_ibm_runtime.fake_provider import FakeMarrakesh

from benchmarks.hardware_circuits import Compiled, wires_of

TRANSPILER_SEEDS = range(8)


@cache
def device():
    return FakeMarrakesh()


@dataclass(frozen=True)
class Routed(Compiled):
    """A circuit in the device's gates, on only those of its qubits that it uses."""

    #: The device's qubit for each wire.
    physical: list[int]

    def steps(self):
        """Each operation with its wires. A gate that a measurement switches counts as placed."""
        return _steps(self.circuit, range(self.circuit.num_qubits))

    def calibration(self, name, wires):
        return device().target[name][tuple(self.physical[wire] for wire in wires)]

    def count(self, name):
        return sum(operation.name == name for operation, _ in self.steps())

    def two_qubit_depth(self):
        depths = [0] * self.circuit.num_qubits
        for operation, wires in self.steps():
            if operation.name == "cz":
                first, second = wires
                depths[first] = depths[second] = max(depths[first], depths[second]) + 1
        return max(depths)

    def estimated_success(self):
        """The product of the fidelities of all gates and measurements, the readout included."""
        steps = [(operation.name, wires) for operation, wires in self.steps()]
        steps += [("measure", [wire]) for wire in wires_of(self.outputs)]
        return math.prod(1 - (self.calibration(*step).error or 0) for step in steps)

    def schedule(self):
        """The circuit's seconds, and each step with the seconds that its qubits idle after it.

        Every step runs as late as it can. A measurement switches a gate with no latency.
        """
        needed_at = dict.fromkeys([*self.circuit.qubits, *self.circuit.clbits], 0.0)
        timed = []
        for step in reversed(self.circuit.data):
            bits = [*step.qubits, *step.clbits]
            end = max(needed_at[bit] for bit in bits)
            timed.append((step, [end - needed_at[qubit] for qubit in step.qubits]))
            needed_at.update(dict.fromkeys(bits, end + self._seconds(step)))
        return max(needed_at.values()), timed[::-1]

    def _seconds(self, step):
        wires = [self.circuit.find_bit(qubit).index for qubit in step.qubits]
        busy = dict.fromkeys(wires, 0.0)
        for operation, own in _operations(step, wires):
            end = max(busy[wire] for wire in own) + self.calibration(operation.name, own).duration
            busy.update(dict.fromkeys(own, end))
        return max(busy.values())


def route(compiled, seeds=TRANSPILER_SEEDS):
    """Of one transpilation for each seed, the one with the best estimated success."""
    return max((_transpiled(compiled, seed) for seed in seeds), key=Routed.estimated_success)


@cache
def _transpiler(seed):
    return generate_preset_pass_manager(
        3, device(), seed_transpiler=seed, qubits_initially_zero=False
    )


def _transpiled(compiled, seed):
    # The readout makes the layout avoid qubits that are hard to measure. The barrier keeps the
    # transpiler from dropping the phase gates in front of it.
    read = wires_of(compiled.outputs)
    readout = ClassicalRegister(len(read), "readout")
    circuit = compiled.circuit.copy()
    circuit.add_register(readout)
    circuit.barrier()
    circuit.measure(read, readout)
    wide = _transpiler(seed).run(circuit)

    steps = [step for step in wide.data if step.name != "barrier"]
    used = sorted({wide.find_bit(qubit).index for step in steps for qubit in step.qubits})
    wires = {wide.qubits[physical]: wire for wire, physical in enumerate(used)}
    narrow = QuantumCircuit(len(used))
    narrow.add_bits(compiled.circuit.clbits)
    for register in compiled.circuit.cregs:
        narrow.add_register(register)
    for step in steps:
        if not (step.name == "measure" and step.clbits[0] in readout):
            narrow.append(step.operation, [wires[qubit] for qubit in step.qubits], step.clbits)

    def placed(registers, layout):
        return [[used.index(layout[wire]) for wire in register] for register in registers]

    inputs = placed(compiled.inputs, wide.layout.initial_index_layout())
    outputs = placed(compiled.outputs, wide.layout.final_index_layout())
    return Routed(compiled.program, narrow, inputs, outputs, used)


def _steps(circuit, wires):
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    for step in circuit.data:
        yield from _operations(step, [wire_of[qubit] for qubit in step.qubits])


def _operations(step, wires):
    if step.is_control_flow():
        for block in step.operation.blocks:
            yield from _steps(block, wires)
    else:
        yield step.operation, wires
