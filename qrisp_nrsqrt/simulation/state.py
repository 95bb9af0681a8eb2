"""The simulator's state, its wires and its limits.

A slot has a wire only while it may be 1. One that has to be 0 gives its wire up as a suspect, and
many suspects are checked by one question to the simulator, which costs as much as dozens of gates.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import psutil
from qblaze import Simulator

MEMORY_LIMIT = 4e9
#: Decoded, this many take about as much memory.
MAX_OUTCOMES = 2**23
#: Less probability than this is taken for rounding. One of the most basis states has 1.5e-8.
_NOISE = 1e-10
#: The simulator keeps a basis state in words of this many wires, and each word slows every gate.
_WORD = 64
#: With fewer suspects than this, a further word costs less than checking them so often.
_FEWEST_SUSPECTS = 6
#: A run of gates is a sixth faster on pieces that fit the first-level cache.
_CHUNK_BYTES = 2**15
_MOST_WIRES = Simulator.max_qubit_count()
#: The wire that takes the answer to a question.
_PROBE = 0


class State(dict[int, int]):
    """The wire of each slot, which it gets when it is first looked up."""

    def __init__(self, fault: Callable[[Any, float], Exception]) -> None:
        """``fault`` makes the error from the cause of a suspect and its probability of being 1."""
        self.simulator = Simulator(chunk_size=_CHUNK_BYTES)
        #: The slots of bits that are 0 or 1 by pure chance, and have no wire until they are read.
        self.coins: set[int] = set()
        #: The bytes that the process has gained, at the last look.
        self.memory = 0
        self._fault = fault
        self._wires = _PROBE + 1
        self._vacant: list[int] = []
        self._suspects: dict[int, Any] = {}
        self._process = psutil.Process()
        self._memory_before = self._process.memory_info().rss

    def __missing__(self, slot: int) -> int:
        wire = self[slot] = self.clean_wire()
        if slot in self.coins:
            self.coins.remove(slot)
            self.make_room()
            self.simulator.h(wire)
        return wire

    def clean_wire(self) -> int:
        if not self._vacant and self._wires % _WORD == 0:
            is_last = self._wires == _MOST_WIRES
            if is_last or len(self._suspects) >= _FEWEST_SUSPECTS:
                self.check_suspects()
            if not self._vacant:
                self._widen()
        if self._vacant:
            return heapq.heappop(self._vacant)
        self._wires += 1
        return self._wires - 1

    def expect_clean(self, slot: int, cause: Any) -> None:
        if slot in self:
            self._suspects[self.pop(slot)] = cause

    def check_suspects(self) -> None:
        if not self._suspects:
            return
        simulator = self.simulator
        simulator.mcx([(wire, False) for wire in self._suspects], _PROBE)
        if not self.is_surely(_PROBE, True):
            dirt = {wire: simulator.qubit_probs(wire)[1] for wire in self._suspects}
            first = next(wire for wire, each in dirt.items() if each * len(dirt) >= _NOISE)
            raise self._fault(self._suspects[first], dirt[first])
        simulator.x(_PROBE)
        self._vacant = sorted([*self._vacant, *self._suspects])
        self._suspects.clear()

    def is_surely(self, wire: int, value: bool) -> bool:
        otherwise = self.simulator.qubit_probs(wire)[not value]
        if 0 < otherwise < _NOISE:
            # Rounding has left some basis states, which would multiply. This draws the sure side.
            self.simulator.measure(wire, 2**63)
        return otherwise < _NOISE

    def forget(self, slot: int) -> None:
        self.coins.discard(slot)
        if slot in self:
            self.discard(self.pop(slot))

    def discard(self, wire: int) -> None:
        """A wire that may be 0 or 1 is lost for good, which keeps its branches apart."""
        if self.is_surely(wire, True):
            self.simulator.x(wire)
        elif not self.is_surely(wire, False):
            return
        heapq.heappush(self._vacant, wire)

    def make_room(self) -> None:
        """Raise unless the state may double.

        The simulator takes half a minute to count a full state, so this asks the system.
        """
        # A dirty qubit stops interference, and is then the true cause of the growth.
        self.check_suspects()
        self.simulator.flush()
        self.memory = self._process.memory_info().rss - self._memory_before
        if 2 * self.memory > MEMORY_LIMIT:
            raise ValueError(
                f"The program has too many basis states: they take {self.memory / 1e9:.1f} GB, "
                f"and the next gate could pass the limit of {MEMORY_LIMIT / 1e9:g} GB. Put fewer "
                "qubits in superposition, as each doubles them. So does each measurement or reset "
                "on the way that has two outcomes. The width of a result matters little."
            )

    def probabilities(self, slots: Iterable[int]) -> dict[int, float]:
        """Of each value of the slots, whose bits stand where their wires do."""
        self.check_suspects()
        mask = sum({1 << self[slot] for slot in slots if slot in self})
        found: dict[int, float] = defaultdict(float)
        for bits, amplitude in self.simulator:
            found[bits & mask] += abs(amplitude) ** 2
            if len(found) > MAX_OUTCOMES:
                raise ValueError(
                    f"The basis states give more than {MAX_OUTCOMES} outcomes, which is the "
                    "limit. Measure fewer variables, or put fewer qubits in superposition."
                )
        return found

    def _widen(self) -> None:
        if self._wires == _MOST_WIRES:
            raise ValueError(
                f"The program has more than {self._wires - 1} qubits and measured bits in use at "
                'once, which is the limit. Use method="compact", narrower variables, or delete '
                "those that are done with."
            )
        self.make_room()
