"""Run the gates that Qrisp compiles on many basis states at once, as NumPy bit arrays."""

import itertools

import numpy as np
from qrisp import PTControlledOperation, merge


def every_input(*variables):
    """Each combination of the variables' codes, as ``run`` takes them."""
    combinations = itertools.product(*(range(2**variable.size) for variable in variables))
    return list(zip(variables, zip(*combinations, strict=True), strict=True))


def run(inputs, outputs, compile_mcm=False):
    """Compile, run on ``inputs`` (each a variable and its codes), and return the outputs' codes.

    Fails if an AND meets a wrong target, or if any qubit but the inputs and outputs ends dirty.
    """
    session = merge([variable for variable, _ in inputs], outputs)
    return run_compiled(session.compile(compile_mcm=compile_mcm), inputs, outputs)


def run_compiled(circuit, inputs, outputs):
    dtype = object if max(v.size for v in [*outputs, *(v for v, _ in inputs)]) > 62 else np.int64
    count = len(inputs[0][1])
    start = {}
    for variable, codes in inputs:
        codes = np.asarray(codes, dtype=dtype)
        start |= {q.identifier: (codes >> i & 1).astype(bool) for i, q in enumerate(variable)}

    # A wire may serve as scratch before its variable is allocated on it.
    last_alloc = {
        step.qubits[0].identifier: position
        for position, step in enumerate(circuit.data)
        if step.op.name == "qb_alloc"
    }
    wires = {qubit.identifier: np.zeros(count, dtype=bool) for qubit in circuit.qubits}
    for position, step in enumerate(circuit.data):
        names = [qubit.identifier for qubit in step.qubits]
        _apply(step.op, [wires[name] for name in names])
        if names[0] in start and last_alloc[names[0]] == position:
            wires[names[0]][:] = start[names[0]]

    kept = {*start, *(qubit.identifier for variable in outputs for qubit in variable)}
    assert not [name for name, wire in wires.items() if name not in kept and wire.any()]
    return [
        sum(wires[qubit.identifier].astype(dtype) << i for i, qubit in enumerate(variable))
        for variable in outputs
    ]


def _apply(operation, wires):
    name, target = operation.name, wires[-1]
    if name in ("qb_alloc", "qb_dealloc"):
        assert not target.any(), f"{name} of a dirty qubit"
    elif name == "x":
        target ^= True
    elif "gidney_mcx" in name and not isinstance(operation, PTControlledOperation):
        assert name.endswith("_inv") or not target.any(), "an AND onto a dirty qubit"
        target ^= _all_match(wires, operation.ctrl_state)
        assert not (name.endswith("_inv") and target.any()), "an AND that does not uncompute"
    elif isinstance(operation, PTControlledOperation) and operation.base_operation.name == "x":
        target ^= _all_match(wires, operation.ctrl_state)
    else:
        assert operation.definition is not None, f"{name} is not a classical gate"
        inner = dict(zip(operation.definition.qubits, wires, strict=True))
        for step in operation.definition.data:
            _apply(step.op, [inner[qubit] for qubit in step.qubits])


def _all_match(wires, ctrl_state):
    literals = [w if state == "1" else ~w for w, state in zip(wires, ctrl_state, strict=False)]
    return np.logical_and.reduce(literals)


def assert_map(inputs, outputs, expected, compile_mcm=False):
    """The circuit takes each row of input codes to the output codes ``expected(*row)``."""
    rows = zip(*(map(int, codes) for _, codes in inputs), strict=True)
    results = zip(*(codes.tolist() for codes in run(inputs, outputs, compile_mcm)), strict=True)
    for row, result in zip(rows, results, strict=True):
        assert result == tuple(expected(*row)), f"on the input codes {row}"
