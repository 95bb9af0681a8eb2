"""Running an oracle's steps on a batch of inputs, each of which is a row.

Both kinds of batch take the wires of some slots as ``bits.py`` has them, and give the last wires of
others and each row's phase. They raise ``DirtyQubit`` with the rows in which the qubit is 1,
and with the probability that it is 1 in the first of those rows.
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qrisp_nrsqrt.simulation.bits import BitRunner, to_wires
from qrisp_nrsqrt.simulation.faults import DirtyQubit
from qrisp_nrsqrt.simulation.outcomes import reader
from qrisp_nrsqrt.simulation.runner import Runner
from qrisp_nrsqrt.simulation.state import NOISE, State, TooManyStates
from qrisp_nrsqrt.simulation.steps import Step

Ending: TypeAlias = tuple[list[int], NDArray[Any]]

#: Writing a sparse batch's inputs takes a time that grows with its square.
_MOST_SPARSE_ROWS = 1024
#: A sparse batch grows while it takes less memory than this.
_SMALL_STATE = 3e7


class Superposed(Exception):
    """A row has ended on no single basis state."""

    def __init__(self, row: int, probability: float) -> None:
        self.row, self.probability = row, probability


class Batches:
    """On bits."""

    #: The rows that the next batch should have. The wires of this many stay in the cache.
    size = 2**17

    def __init__(self, steps: Sequence[Step], slots: int, ends: Sequence[int]) -> None:
        self._steps, self._slots, self._ends = steps, range(slots), ends

    def run(self, start: Mapping[int, int], rows: int) -> Ending | None:
        """``None`` if that many rows do not fit."""
        runner = BitRunner(len(self._slots), rows)
        for slot, wire in start.items():
            runner.wires[slot] = wire
        runner.run(self._steps, self._slots)
        return [runner.wires[slot] for slot in self._ends], runner.phases


class SparseBatches(Batches):
    """On the sparse simulator, where a register of row numbers keeps the rows apart."""

    size = 1
    _most = _MOST_SPARSE_ROWS

    def run(self, start: Mapping[int, int], rows: int) -> Ending | None:
        state, numbering = State(keeps_phase=True), range(-(rows - 1).bit_length(), 0)
        try:
            _load(state, numbering, start, rows)
            Runner(state, lambda _: None, is_oracle=True).run(self._steps, self._slots)
            state.check_suspects()
        except TooManyStates:
            if rows == 1:
                raise
            self.size = self._most = max(rows // 4, 1)
            return None
        except DirtyQubit as fault:
            dirty = [each for each in state.basis_states() if each[0] >> fault.wire & 1]
            least = max(abs(amplitude) for _, amplitude in dirty) / 1000
            row_of = reader(state, numbering)
            found = {min(row_of(bits), rows - 1) for bits, each in dirty if abs(each) > least}
            first = min(found)
            share = math.fsum(abs(each) ** 2 for bits, each in dirty if row_of(bits) == first)
            rows_found = sum(1 << row for row in found)
            raise DirtyQubit(fault.cause, rows_found, share * 2 ** len(numbering)) from None
        if state.memory < _SMALL_STATE:
            self.size = min(4 * self.size, self._most)
        return self._ending(state, numbering, rows)

    def _ending(self, state: State, numbering: range, rows: int) -> Ending:
        row_of, code_of = reader(state, numbering), reader(state, self._ends)
        likeliest = [(0, 0j)] * 2 ** len(numbering)
        for bits, amplitude in state.basis_states():
            if abs(amplitude) > abs(likeliest[row := row_of(bits)][1]):
                likeliest[row] = bits, amplitude
        for row, (_, amplitude) in enumerate(likeliest[:rows]):
            if (probability := abs(amplitude) ** 2 * len(likeliest)) < 1 - 10 * NOISE:
                raise Superposed(row, probability)
        codes = np.array([code_of(bits) for bits, _ in likeliest[:rows]], object)
        phases = np.array([cmath.phase(amplitude) for _, amplitude in likeliest[:rows]])
        return to_wires(codes, len(self._ends)), phases


def _load(state: State, numbering: range, start: Mapping[int, int], rows: int) -> None:
    """Each wire is an XOR of products of the row number's bits. Spare rows repeat the last."""
    for slot in numbering:
        state.rotate(state[slot], math.pi / 2, 0, 0)
    numbers = np.arange(2 ** len(numbering))
    with_bit = to_wires(numbers, len(numbering))
    products = [
        state.where([(state[slot], True) for i, slot in enumerate(numbering) if number >> i & 1])
        for number in range(len(numbers))
    ]
    for slot, wire in start.items():
        terms = wire | (wire >> rows - 1) * ((1 << len(numbers)) - (1 << rows))
        for i, rows_with_bit in enumerate(with_bit):
            terms ^= terms << 2**i & rows_with_bit
        for number, product in enumerate(products):
            if terms >> number & 1:
                state.simulator.mcx(product, state[slot])
