"""Running an oracle's steps on a batch of inputs, with either runner.

Each input is a *row*. ``BitBatches`` and ``SparseBatches`` both take and return wires as
``bits.py`` defines them: an ``int`` for each slot, with one bit for each row. When they raise
``DirtyQubit``, its ``wire`` is the mask of the rows in which the qubit is 1, and its
``probability`` is that of a 1 in the first of those rows.
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qrisp_nrsqrt.tools.simulation.bits import BitRunner, to_wires
from qrisp_nrsqrt.tools.simulation.faults import DirtyQubit
from qrisp_nrsqrt.tools.simulation.outcomes import reader
from qrisp_nrsqrt.tools.simulation.runner import Runner
from qrisp_nrsqrt.tools.simulation.state import FAULT_THRESHOLD, State, TooManyStates
from qrisp_nrsqrt.tools.simulation.steps import Step

#: The final wire of each output slot, and the phase of each row.
BatchResult: TypeAlias = tuple[list[int], NDArray[Any]]

#: The time to load the inputs of a sparse batch grows with the square of its number of rows.
_MAX_SPARSE_ROWS = 1024
#: The next sparse batch gets more rows if the last one took fewer bytes than this.
_SMALL_STATE = 3e7


class NotABasisState(Exception):
    """A row ends in a superposition, whose most likely basis state has this probability."""

    def __init__(self, row: int, probability: float) -> None:
        self.row, self.probability = row, probability


class BitBatches:
    """Runs batches on the bit runner. ``outputs`` are the slots whose final wires are returned."""

    #: The number of rows for the next batch. The wires of this many rows fit the CPU cache.
    size = 2**17

    def __init__(self, steps: Sequence[Step], slots: int, outputs: Sequence[int]) -> None:
        self._steps, self._slots, self._outputs = steps, range(slots), outputs

    def run(self, start: Mapping[int, int], rows: int) -> BatchResult | None:
        """Run a batch of ``rows`` rows. ``start`` maps each input slot to its initial wire.

        If a batch does not fit in memory, ``SparseBatches`` lowers ``size`` and returns ``None``,
        so that the caller can try again with fewer rows. The bit runner always returns a result.
        """
        runner = BitRunner(len(self._slots), rows)
        for slot, wire in start.items():
            runner.wires[slot] = wire
        runner.run(self._steps, self._slots)
        return [runner.wires[slot] for slot in self._outputs], runner.phases


class SparseBatches(BitBatches):
    """Runs batches on the sparse runner, with all rows in one superposition.

    An extra register holds the row number, so that the rows cannot interfere. Its slots are
    negative, which keeps them apart from the oracle's.
    """

    size = 1
    _max_size = _MAX_SPARSE_ROWS

    def run(self, start: Mapping[int, int], rows: int) -> BatchResult | None:
        state, row_slots = State(keeps_phase=True), range(-(rows - 1).bit_length(), 0)
        try:
            _load(state, row_slots, start, rows)
            Runner(state, lambda _: None, is_oracle=True).run(self._steps, self._slots)
            state.verify_clean()
        except TooManyStates:
            if rows == 1:
                raise
            self.size = self._max_size = max(rows // 4, 1)
            return None
        except DirtyQubit as fault:
            dirty = [each for each in state.basis_states() if each[0] >> fault.wire & 1]
            threshold = max(abs(amplitude) for _, amplitude in dirty) / 1000
            row_of = reader(state, row_slots)
            found = {min(row_of(bits), rows - 1) for bits, each in dirty if abs(each) > threshold}
            first = min(found)
            probability = math.fsum(abs(each) ** 2 for bits, each in dirty if row_of(bits) == first)
            rows_found = sum(1 << row for row in found)
            raise DirtyQubit(fault.cause, rows_found, probability * 2 ** len(row_slots)) from None
        if state.memory < _SMALL_STATE:
            self.size = min(4 * self.size, self._max_size)
        return self._read_result(state, row_slots, rows)

    def _read_result(self, state: State, row_slots: range, rows: int) -> BatchResult:
        row_of, code_of = reader(state, row_slots), reader(state, self._outputs)
        likeliest = [(0, 0j)] * 2 ** len(row_slots)
        for bits, amplitude in state.basis_states():
            if abs(amplitude) > abs(likeliest[row := row_of(bits)][1]):
                likeliest[row] = bits, amplitude
        for row, (_, amplitude) in enumerate(likeliest[:rows]):
            if (probability := abs(amplitude) ** 2 * len(likeliest)) < 1 - 10 * FAULT_THRESHOLD:
                raise NotABasisState(row, probability)
        codes = np.array([code_of(bits) for bits, _ in likeliest[:rows]], object)
        phases = np.array([cmath.phase(amplitude) for _, amplitude in likeliest[:rows]])
        return to_wires(codes, len(self._outputs)), phases


def _load(state: State, row_slots: range, start: Mapping[int, int], rows: int) -> None:
    """Prepare a uniform superposition of the row numbers, each with the inputs of its row.

    Each input bit is a Boolean function of the row number. The function is converted to its
    algebraic normal form, an XOR of products of the row number's bits, and each product becomes one
    ``mcx``. The number of rows is padded to a power of two by repeating the last row.
    """
    for slot in row_slots:
        state.rotate(state[slot], math.pi / 2, 0, 0)
    numbers = np.arange(2 ** len(row_slots))
    with_bit = to_wires(numbers, len(row_slots))
    products = [
        state.guarded([(state[slot], True) for i, slot in enumerate(row_slots) if number >> i & 1])
        for number in range(len(numbers))
    ]
    for slot, wire in start.items():
        terms = wire | (wire >> rows - 1) * ((1 << len(numbers)) - (1 << rows))
        for i, rows_with_bit in enumerate(with_bit):
            terms ^= terms << 2**i & rows_with_bit
        for number, product in enumerate(products):
            if terms >> number & 1:
                state.simulator.mcx(product, state[slot])
