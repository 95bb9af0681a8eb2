"""A compiled circuit on bits. ``oracle_table`` runs the gates before Qrisp compiles them."""

import numpy as np

from qrisp_nrsqrt.simulation.bits import MOST_MACHINE_BITS, BitRunner, from_wires, to_wires
from qrisp_nrsqrt.simulation.opening import Opener
from qrisp_nrsqrt.simulation.steps import Kind, Step


def on_bits(circuit, inputs, outputs):
    """The function from an array of codes for each input to one for each output.

    It raises unless every phase is 0, and every other qubit ends clean.
    """
    index = {qubit.identifier: i for i, qubit in enumerate(circuit.qubits)}
    starts, ends = ([[index[q.identifier] for q in v] for v in own] for own in (inputs, outputs))
    # A wire may serve as scratch before its variable is allocated on it.
    allocations = (each for each in enumerate(circuit.data) if each[1].op.name == "qb_alloc")
    last = {index[step.qubits[0].identifier]: position for position, step in allocations}
    opener, first, stretches = Opener(), 0, []
    for slot in [*sorted(np.concatenate(starts).tolist(), key=last.get), None]:
        end = last.get(slot, len(circuit.data))
        stretches.append((opener.block(circuit.data[first:end], circuit.qubits), slot))
        first = end
    assert all(block.is_classical for block, _ in stretches)
    slots = range(len(index))
    leaving = [Step(Kind.LEAVE, (), slot) for slot in set(slots).difference(*starts, *ends)]

    def run(*codes):
        runner, wires = BitRunner(len(slots), len(codes[0])), {}
        for own, given in zip(starts, codes, strict=True):
            array = np.asarray(given, object if len(own) > MOST_MACHINE_BITS else np.int64)
            wires |= zip(own, to_wires(array, len(own)), strict=True)
        for block, slot in stretches:
            runner.run(block.steps, slots)
            if slot is not None:
                runner.wires[slot] = wires[slot]
        runner.run(leaving, slots)
        assert not runner.phases.any()
        return [from_wires([runner.wires[slot] for slot in own], len(codes[0])) for own in ends]

    return run
