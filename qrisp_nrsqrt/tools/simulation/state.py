"""The state of the sparse simulator, the wires that its slots use, and its limits.

A *wire* is one of the simulator's qubits. A slot has a wire only while it may be 1, because wires
make every gate slower. When a slot must be 0, it gives up its wire, which stays *unverified* until
the simulator confirms the 0. Asking the simulator for a probability, a *query*, costs as much as
dozens of gates. So a single query checks many unverified wires at once.
"""

import heapq
import math
from collections.abc import Iterator

import psutil

from qrisp_nrsqrt.tools.simulation.faults import Cause, DirtyQubit

#: The largest size of the state, in bytes.
MEMORY_LIMIT = 4e9
#: While a gate doubles the state, the simulator maps extra memory of up to this many times the size
#: of the state.
_MAPPED_TO_DOUBLE = 3
#: An outcome with a lower probability is a rounding error, and is left out.
OUTCOME_THRESHOLD = 1e-20
#: A qubit that is 1 with a lower probability counts as clean. A fault on a single basis state is
#: still found: in the largest uniform superposition that fits, each has the probability 1.5e-8.
FAULT_THRESHOLD = 1e-10
#: The simulator keeps a basis state in words of this many wires, and each word slows every gate.
_WORD = 64
#: With fewer unverified wires than this, adding a word is cheaper than verifying them for reuse.
_MIN_UNVERIFIED = 6
#: The simulator applies gates to the state chunk by chunk, and is faster by a sixth if a chunk fits
#: the first-level cache.
_CHUNK_BYTES = 2**15
#: The simulator supports no more wires than this.
_MAX_WIRES = 62 * _WORD
#: The wire that receives the answer to a query.
_PROBE = 0


class TooManyStates(ValueError):
    """The next gate could take the state past the memory limit."""


class State(dict[int, int]):
    """The simulator's state, and a map from each slot to its wire.

    A slot that has no wire gets one when it is looked up.

    The simulator does not track the global phase. With ``keeps_phase``, the state has an extra
    reference basis state that stays all 0, and phases are read relative to it. A *guard* wire is 1
    in every other basis state, and controls each gate that would otherwise change the reference.
    """

    def __init__(self, keeps_phase: bool = False) -> None:
        try:
            from qblaze import Simulator
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(
                "This simulation needs qblaze, which is not installed. Install it with pip install "
                '"qblaze<0.2". It has no wheel for Linux on ARM, so install Rust first there.',
                name="qblaze",
            ) from error
        self.simulator = Simulator(chunk_size=_CHUNK_BYTES)
        #: The slots of uniformly random classical bits, which get no wire until a gate reads them.
        self._random_bits: set[int] = set()
        #: The bytes by which the process had grown at the last ``check_memory``.
        self.memory = 0
        self._wires = _PROBE + 1
        self._vacant: list[int] = []
        self._unverified: dict[int, Cause] = {}
        self._process = psutil.Process()
        self._memory_before = self._process.memory_info().rss
        self._system_limits = _system_limits(self._process)
        self._guard: list[tuple[int, bool]] = []
        if keeps_phase:
            self._guard = [(self.clean_wire(), True)]
            self.simulator.h(self._guard[0][0])

    def __missing__(self, slot: int) -> int:
        wire = self[slot] = self.clean_wire()
        if slot in self._random_bits:
            self._random_bits.remove(slot)
            self.rotate(wire, math.pi / 2, 0, 0)
        return wire

    def guarded(self, controls: list[tuple[int, bool]]) -> list[tuple[int, bool]]:
        """Add the guard to a gate's controls, so that the gate leaves the reference unchanged."""
        return controls + self._guard

    def x(self, wire: int) -> None:
        if self._guard:
            self.simulator.mcx(self._guard, wire)
        else:
            self.simulator.x(wire)

    def rotate(self, wire: int, theta: float, phi: float, lam: float) -> None:
        self.check_memory()
        simulator = self.simulator
        if not self._guard:
            simulator.u3(wire, theta, phi, lam)
            return
        # The simulator has no controlled u3, and the guard has to control this one.
        simulator.mcphase([(wire, True)], lam)
        for half in (theta / 2, -theta / 2):
            simulator.ry(wire, half)
            self.x(wire)
        simulator.mcphase([(wire, True)], phi)

    def clean_wire(self) -> int:
        """Return a wire that holds 0, and reuse an old one where that avoids a new word."""
        if not self._vacant and self._wires % _WORD == 0:
            is_last = self._wires == _MAX_WIRES
            if is_last or len(self._unverified) >= _MIN_UNVERIFIED:
                self.verify_clean()
            if not self._vacant:
                self._check_new_word()
        if self._vacant:
            return heapq.heappop(self._vacant)
        self._wires += 1
        return self._wires - 1

    def expect_clean(self, slot: int, cause: Cause) -> None:
        """Take the wire away from a slot that must be 0. ``verify_clean`` checks it later."""
        if slot in self:
            self._unverified[self.pop(slot)] = cause

    def expect_clean_wire(self, wire: int, cause: Cause) -> None:
        self._unverified[wire] = cause

    def verify_clean(self) -> None:
        """Release the unverified wires for reuse, or raise ``DirtyQubit`` if one may be 1."""
        if not self._unverified:
            return
        simulator = self.simulator
        simulator.mcx([(wire, False) for wire in self._unverified], _PROBE)
        if not self.holds(_PROBE, True, FAULT_THRESHOLD):
            chances_of_1 = {wire: self._probability(wire, True) for wire in self._unverified}
            first = next(
                wire
                for wire, each in chances_of_1.items()
                if each * len(chances_of_1) >= FAULT_THRESHOLD
            )
            raise DirtyQubit(self._unverified[first], first, chances_of_1[first])
        simulator.x(_PROBE)
        self._vacant = sorted([*self._vacant, *self._unverified])
        self._unverified.clear()

    def holds(self, wire: int, value: bool, within: float = OUTCOME_THRESHOLD) -> bool:
        """Whether the wire has the value, except with a probability below ``within``.

        If so, any basis states with the other value are removed from the state.
        """
        otherwise = self._probability(wire, not value)
        if 0 < otherwise < within:
            # Rounding errors have left stray basis states, which later gates would split into more.
            # A measurement removes them. Its argument is a 64-bit random number, and the middle of
            # that range always picks the near-certain value.
            self.simulator.measure(wire, 2**63)
        return otherwise < within

    def release(self, slot: int) -> bool:
        """Return whether the slot is 0, and release its wire for reuse if so."""
        if slot in self and self.holds(self[slot], False):
            heapq.heappush(self._vacant, self.pop(slot))
        return slot not in self

    def randomize(self, slot: int) -> None:
        """Make a classical bit uniformly random."""
        self.forget(slot)
        self._random_bits.add(slot)

    def forget(self, slot: int) -> None:
        """Set the slot to 0, and discard the wire that holds its old value."""
        self._random_bits.discard(slot)
        if slot in self:
            self.discard(self.pop(slot))

    def discard(self, wire: int) -> None:
        """Set a wire to 0 and release it for reuse, if its value is certain.

        Any other wire is never used again. It keeps its two branches from interfering, as a
        measurement would.
        """
        for _ in range(2):
            if self.holds(wire, False):
                heapq.heappush(self._vacant, wire)
                return
            self.x(wire)

    def check_memory(self) -> None:
        """Raise ``TooManyStates`` unless the state has room to double.

        The simulator takes half a minute to count the basis states of a full state, so this asks
        the operating system how much the process has grown.
        """
        # A dirty qubit stops interference, and is then the true cause of the growth.
        self.verify_clean()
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
        """Yield each basis state with its amplitude. Bit ``i`` of a basis state is wire ``i``."""
        if not self._guard:
            return iter(self.simulator)
        guard = 1 << self._guard[0][0]
        reference = next(amplitude for bits, amplitude in self.simulator if bits <= 1 << _PROBE)
        return ((bits ^ guard, each / reference) for bits, each in self.simulator if bits & guard)

    def _probability(self, wire: int, value: bool) -> float:
        return self.simulator.qubit_probs(wire)[value] * (2 if self._guard else 1)

    def _check_new_word(self) -> None:
        if self._wires == _MAX_WIRES:
            raise ValueError(
                f"The program has more than {self._wires - 1} qubits and measured bits in use at "
                'once, which is the limit. Use method="compact", use narrower variables, or '
                "delete the variables that you no longer need."
            )
        self.check_memory()


def _system_limits(process: psutil.Process) -> dict[str, int]:
    """Return the limits of ``ulimit -v`` and ``-d``, keyed by their field of ``memory_info``."""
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
