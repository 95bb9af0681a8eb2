"""Gates and helpers with which the contract tests watch Qrisp."""

import sys
import traceback

from qrisp import Instruction, Operation, QuantumCircuit, QuantumEnvironment


def names(instructions):
    return [instruction.op.name for instruction in instructions]


def callers():
    """Return the frames that have led to the caller, from the innermost out."""
    return [frame for frame, _ in traceback.walk_stack(sys._getframe(1))]


def calls_of(function):
    return [frame for frame in callers() if frame.f_code is function.__code__]


def open_environments():
    """Return Qrisp's chain of open environments, from the innermost out."""
    chain = [QuantumEnvironment.deepest_environment[0]]
    while chain[-1] is not None:
        chain.append(chain[-1].parent)
    return chain[:-1]


def circuit_of(width, *steps):
    """Each step is an operation followed by its wires. Allocations stay in the circuit."""
    circuit = QuantumCircuit(width)
    circuit.data = [
        Instruction(operation, [circuit.qubits[wire] for wire in wires], [])
        for operation, *wires in steps
    ]
    return circuit


def classical_gate(name, keeps_value, *steps, kind=Operation):
    """Return a gate that declares itself qfree, and permeable where ``keeps_value`` is true."""
    gate = kind(name, len(keeps_value), 0, circuit_of(len(keeps_value), *steps))
    gate.is_qfree, gate.permeability = True, dict(enumerate(keeps_value))
    return gate


def hiding_definition(is_hidden):
    """Return a class of gates that call ``is_hidden`` whenever Qrisp reads their definition."""

    class Hiding(Operation):
        @property
        def definition(self):
            return None if is_hidden() else self._definition

        @definition.setter
        def definition(self, circuit):
            self._definition = circuit

    return Hiding
