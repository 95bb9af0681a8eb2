"""A compiled circuit on bits. ``oracle_table`` runs the gates before Qrisp compiles them."""

import numpy as np

from qrisp_nrsqrt.tools.adapter.live_inputs import check_live
from qrisp_nrsqrt.tools.simulation.bits import MAX_INT64_BITS, BitRunner, from_wires, to_wires
from qrisp_nrsqrt.tools.simulation.decomposition import Decomposer
from qrisp_nrsqrt.tools.simulation.steps import Kind, Step


def on_bits(circuit, inputs, outputs):
    """The function from an array of codes for each input to one for each output.

    The inputs are set before the first gate, so they have to be live. It raises unless every phase
    is 0, and every other qubit ends clean.
    """
    index = {qubit.identifier: i for i, qubit in enumerate(circuit.qubits)}
    starts, ends = ([[index[q.identifier] for q in v] for v in own] for own in (inputs, outputs))
    check_live(circuit, inputs)
    subroutine = Decomposer().decompose(circuit.data, circuit.qubits)
    assert subroutine.is_classical
    slots = range(len(index))
    leaving = [Step(Kind.END_CLEAN, (), slot) for slot in set(slots).difference(*starts, *ends)]

    def run(*codes):
        runner = BitRunner(len(slots), len(codes[0]))
        for own, given in zip(starts, codes, strict=True):
            array = np.asarray(given, object if len(own) > MAX_INT64_BITS else np.int64)
            for slot, wire in zip(own, to_wires(array, len(own)), strict=True):
                runner.wires[slot] = wire
        runner.run(subroutine.steps, slots)
        runner.run(leaving, slots)
        assert not runner.phases.any()
        return [from_wires([runner.wires[slot] for slot in own], len(codes[0])) for own in ends]

    return run
