"""The programs of the hardware benchmark, each compiled for a general input."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import qiskit
import qrisp
from qrisp import Operation, QuantumFloat, merge, z

from qrisp_nrsqrt import (
    isqrt_scope,
    q_hypot,
    q_iadd,
    q_isqrt,
    q_less,
    q_prod,
    q_rsqrt,
    q_sqrt,
    q_sumsq,
    sqrt_scope,
)


@dataclass(frozen=True)
class Program:
    #: The width of each input, which is an unsigned integer.
    widths: tuple[int, ...]
    #: Places the gates on the inputs, and returns the registers that it adds.
    build: Callable
    #: From the values of the inputs to the final codes of the inputs and the added registers.
    model: Callable
    #: From the values of the inputs to the factor that their amplitude gets.
    phase: Callable = lambda *_: 1

    def every_input(self):
        return list(itertools.product(*(range(2**width) for width in self.widths)))


@dataclass(frozen=True)
class Compiled:
    """A circuit with no preparation and no readout, and the wires of its registers."""

    program: Program
    circuit: qiskit.QuantumCircuit
    inputs: list[list[int]]
    outputs: list[list[int]]

    def ideal_output(self, values):
        """The basis state that an input should become, with every ancilla at 0."""
        return basis_state(self.outputs, self.program.model(*values))


def basis_state(registers, values):
    return sum(
        (value >> bit & 1) << wire
        for register, value in zip(registers, values, strict=True)
        for bit, wire in enumerate(register)
    )


def wires_of(registers):
    return [wire for register in registers for wire in register]


def compile_program(program, compile_mcm=False):
    inputs = [QuantumFloat(width) for width in program.widths]
    qubits = [qubit for variable in inputs for qubit in variable]
    # Qrisp's compiler lends out a qubit until its first gate. An opaque gate on all the inputs
    # prevents that, and is taken out again below.
    opaque = Operation("general_input", len(qubits))
    opaque.permeability = dict.fromkeys(range(len(qubits)), False)
    merge(inputs)
    inputs[0].qs.append(opaque, qubits)
    outputs = [*inputs, *program.build(*inputs)]
    flat = inputs[0].qs.compile(compile_mcm=compile_mcm).transpile()
    (marker,) = (step for step in flat.data if step.op.name == opaque.name)
    flat.data = [step for step in flat.data if step is not marker]
    wires = {qubit.identifier: wire for wire, qubit in enumerate(flat.qubits)}
    marked = (wires[qubit.identifier] for qubit in marker.qubits)
    return Compiled(
        program,
        flat.to_qiskit(),
        [list(itertools.islice(marked, width)) for width in program.widths],
        [[wires[qubit.identifier] for qubit in register] for register in outputs],
    )


ROOTS = {"ours": q_isqrt, "reference": partial(q_isqrt, method="reference"), "Qrisp": qrisp.q_isqrt}


def root_program(name, width):
    # Qrisp's root is as wide as its radicand. Its leading zeros are not read, so that every
    # circuit pays for the same number of measurements.
    return Program(
        (width,),
        lambda a: [ROOTS[name](a)[: (width + 1) // 2]],
        lambda a: (a - math.isqrt(a) ** 2, math.isqrt(a)),
    )


def _function(function, widths, result, **options):
    return Program(
        widths,
        lambda *inputs: [function(*inputs, **options)],
        lambda *values: (*values, int(result(*values))),
    )


def _add(total, term):
    q_iadd(total, term)
    return []


def _odd_root_oracle(scope, **options):
    def build(a):
        with scope(a, **options) as held:
            z((held[0] if isinstance(held, tuple) else held)[0])
        return []

    return Program((4,), build, lambda a: (a,), lambda a: (-1) ** math.isqrt(a))


def _distance(x, y):
    return math.isqrt(x * x + y * y)


def _reciprocal_root(square):
    """The code of 1/sqrt(square) with two fraction bits. The largest code stands for 1/0."""
    return math.isqrt(16 // square) if square else 7


CALLS = {
    "q_less, 3 and 3 bits": _function(q_less, (3, 3), lambda a, b: a < b),
    "q_iadd, 3 and 3 bits": Program((3, 3), _add, lambda total, term: ((total + term) % 8, term)),
    "q_prod, 2 and 2 bits": _function(q_prod, (2, 2), lambda a, b: a * b),
    "q_sumsq, 2 and 2 bits": _function(q_sumsq, (2, 2), lambda x, y: x * x + y * y),
    "q_isqrt, 4 bits": root_program("ours", 4),
    "q_sqrt, 4 bits": _function(q_sqrt, (4,), math.isqrt),
    "q_sqrt, 4 bits, low_t": _function(q_sqrt, (4,), math.isqrt, method="low_t"),
    "sqrt_scope, 4 bits": _odd_root_oracle(sqrt_scope),
    "sqrt_scope, 4 bits, low_t": _odd_root_oracle(sqrt_scope, method="low_t"),
    "isqrt_scope, 4 bits": _odd_root_oracle(isqrt_scope),
    "isqrt_scope, 4 bits, low_t": _odd_root_oracle(isqrt_scope, method="low_t"),
    "q_hypot, 2 and 2 bits": _function(q_hypot, (2, 2), _distance),
    "q_hypot, 2 and 2 bits, low_t": _function(q_hypot, (2, 2), _distance, method="low_t"),
    "q_rsqrt, 3 bits, prec=2": _function(q_rsqrt, (3,), _reciprocal_root, prec=2),
    "q_rsqrt, 3 bits, prec=2, low_t": _function(
        q_rsqrt, (3,), _reciprocal_root, prec=2, method="low_t"
    ),
}
