"""The simulator's state, its wires and its limits.

A slot has a wire only while it may be 1. One that has to be 0 gives its wire up as a suspect, and
many suspects are checked by one question to the simulator, which costs as much as dozens of gates.
"""

import heapq
import math
from collections.abc import Iterator

import psutil
from qblaze import Simulator

from qrisp_nrsqrt.simulation.faults import Cause, DirtyQubit

MEMORY_LIMIT = 4e9
#: While its state doubles, the simulator maps up to this many times the state's size in addition.
_MAPPED_TO_DOUBLE = 3
#: An outcome below this probability is rounding.
FLOOR = 1e-20
#: A fault below this one is. One of the most basis states has 1.5e-8.
NOISE = 1e-10
#: The simulator keeps a basis state in words of this many wires, and each word slows every gate.
_WORD = 64
#: With fewer suspects than this, a further word costs less than checking them so often.
_FEWEST_SUSPECTS = 6
#: A run of gates is a sixth faster on pieces that fit the first-level cache.
_CHUNK_BYTES = 2**15
_MOST_WIRES = Simulator.max_qubit_count()
#: The wire that takes the answer to a question.
_PROBE = 0


class TooManyStates(ValueError):
    pass


class State(dict[int, int]):
    """The wire of each slot, which it gets when it is first looked up.

    The simulator loses the global phase. Where that is wanted, one more basis state stays all 0 to
    measure it against, and the wire ``_live`` is 1 in all the others.
    """

    def __init__(self, keeps_phase: bool = False) -> None:
        self.simulator = Simulator(chunk_size=_CHUNK_BYTES)
        #: The slots of bits that are 0 or 1 by pure chance, and have no wire until they are read.
        self.coins: set[int] = set()
        #: The bytes that the process has gained, at the last look.
        self.memory = 0
        self._wires = _PROBE + 1
        self._vacant: list[int] = []
        self._suspects: dict[int, Cause] = {}
        self._process = psutil.Process()
        self._memory_before = self._process.memory_info().rss
        self._system_limits = _system_limits(self._process)
        self._live: list[tuple[int, bool]] = []
        if keeps_phase:
            self._live = [(self.clean_wire(), True)]
            self.simulator.h(self._live[0][0])

    def __missing__(self, slot: int) -> int:
        wire = self[slot] = self.clean_wire()
        if slot in self.coins:
            self.coins.remove(slot)
            self.rotate(wire, math.pi / 2, 0, 0)
        return wire

    def where(self, controls: list[tuple[int, bool]]) -> list[tuple[int, bool]]:
        """Controls on wires, for a gate that might otherwise act where all of them are 0."""
        return controls + self._live

    def flip(self, wire: int) -> None:
        if self._live:
            self.simulator.mcx(self._live, wire)
        else:
            self.simulator.x(wire)

    def rotate(self, wire: int, theta: float, phi: float, lam: float) -> None:
        self.make_room()
        simulator = self.simulator
        if not self._live:
            simulator.u3(wire, theta, phi, lam)
            return
        simulator.mcphase([(wire, True)], lam)
        for half in (theta / 2, -theta / 2):
            simulator.ry(wire, half)
            self.flip(wire)
        simulator.mcphase([(wire, True)], phi)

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

    def expect_clean(self, slot: int, cause: Cause) -> None:
        if slot in self:
            self._suspects[self.pop(slot)] = cause

    def suspect(self, wire: int, cause: Cause) -> None:
        self._suspects[wire] = cause

    def check_suspects(self) -> None:
        if not self._suspects:
            return
        simulator = self.simulator
        simulator.mcx([(wire, False) for wire in self._suspects], _PROBE)
        if not self.is_surely(_PROBE, True, NOISE):
            dirt = {wire: self._chance(wire, True) for wire in self._suspects}
            first = next(wire for wire, each in dirt.items() if each * len(dirt) >= NOISE)
            raise DirtyQubit(self._suspects[first], first, dirt[first])
        simulator.x(_PROBE)
        self._vacant = sorted([*self._vacant, *self._suspects])
        self._suspects.clear()

    def is_surely(self, wire: int, value: bool, within: float = FLOOR) -> bool:
        otherwise = self._chance(wire, not value)
        if 0 < otherwise < within:
            # Rounding has left some basis states, which would multiply. This draws the sure side.
            self.simulator.measure(wire, 2**63)
        return otherwise < within

    def release(self, slot: int) -> bool:
        """Take its wire back if it is 0, and say whether it is."""
        if slot in self and self.is_surely(self[slot], False):
            heapq.heappush(self._vacant, self.pop(slot))
        return slot not in self

    def toss(self, slot: int) -> None:
        self.forget(slot)
        self.coins.add(slot)

    def forget(self, slot: int) -> None:
        self.coins.discard(slot)
        if slot in self:
            self.discard(self.pop(slot))

    def discard(self, wire: int) -> None:
        """A wire that may be 0 or 1 is lost for good, which keeps its branches apart."""
        for _ in range(2):
            if self.is_surely(wire, False):
                heapq.heappush(self._vacant, wire)
                return
            self.flip(wire)

    def make_room(self) -> None:
        """Raise unless the state may double.

        The simulator takes half a minute to count a full state, so this asks the system.
        """
        # A dirty qubit stops interference, and is then the true cause of the growth.
        self.check_suspects()
        self.simulator.flush()
        usage = self._process.memory_info()
        self.memory = usage.rss - self._memory_before
        if 2 * self.memory > MEMORY_LIMIT:
            raise TooManyStates(_too_many_states(self.memory, f"{MEMORY_LIMIT / 1e9:g} GB"))
        # Where the system refuses it memory, the simulator may abort the whole process.
        for counted, limit in self._system_limits.items():
            if getattr(usage, counted) + _MAPPED_TO_DOUBLE * self.memory > limit:
                named = f"{limit / 1e9:.1f} GB that the system sets for this process (ulimit)"
                raise TooManyStates(_too_many_states(self.memory, named))

    def basis_states(self) -> Iterator[tuple[int, complex]]:
        """Each with its amplitude. The bits stand where their wires do."""
        if not self._live:
            return iter(self.simulator)
        live = 1 << self._live[0][0]
        unit = next(amplitude for bits, amplitude in self.simulator if bits <= 1 << _PROBE)
        return ((bits ^ live, each / unit) for bits, each in self.simulator if bits & live)

    def _chance(self, wire: int, value: bool) -> float:
        return self.simulator.qubit_probs(wire)[value] * (2 if self._live else 1)

    def _widen(self) -> None:
        if self._wires == _MOST_WIRES:
            raise ValueError(
                f"The program has more than {self._wires - 1} qubits and measured bits in use at "
                'once, which is the limit. Use method="compact", use narrower variables, or '
                "delete the variables that you no longer need."
            )
        self.make_room()


def _system_limits(process: psutil.Process) -> dict[str, int]:
    """Those of ``ulimit -v`` and ``-d``, by the field of ``memory_info`` that each limits."""
    if not hasattr(process, "rlimit"):  # Only Linux and FreeBSD have it.
        return {}
    kinds = {"vms": psutil.RLIMIT_AS, "data": psutil.RLIMIT_DATA}
    limits = {counted: process.rlimit(kind)[0] for counted, kind in kinds.items()}
    return {counted: limit for counted, limit in limits.items() if limit != psutil.RLIM_INFINITY}


def _too_many_states(memory: int, limit: str) -> str:
    return (
        f"The program has too many basis states: the process has grown by {memory / 1e9:.1f} GB "
        f"during this run, and the next gate could pass the limit of {limit}. Put fewer qubits in "
        "superposition, as each one doubles the number of basis states. So does each mid-circuit "
        "measurement or reset that has two outcomes, and each qubit of a result of Qrisp's + or *. "
        "Use q_iadd and q_prod instead, which add no basis states at any width."
    )
