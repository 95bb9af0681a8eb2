"""The whole out-of-place root, ``|A>|0> -> |A>|round(sqrt(A * 2**shift))>``."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from jax.tree_util import register_dataclass
from qrisp import jlen, jrange

from qrisp_nrsqrt.circuits import compact
from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.circuits.gates import Qubit, Register, compute_and, cx, temporarily, when, x
from qrisp_nrsqrt.circuits.masking import xor_enabled
from qrisp_nrsqrt.circuits.step import Recurrence
from qrisp_nrsqrt.sizes import Size, at_least, at_most, choose, root_width

ROUNDINGS = ("floor", "ceil", "nearest")


@register_dataclass
@dataclass(frozen=True)
class RoundedRoot(Circuit):
    """Rounding up takes one more step of the recurrence, whose root bit is the guard bit.

    For "nearest" the guard bit is the half. For "ceil" that step runs on two zeros, and leaves
    a remainder from which a comparison tells an exact root, with no restoration.
    """

    name = "sqrt"
    changes_radicand = False

    bits: Size
    shift: Size
    rounding: str = field(metadata={"static": True})

    @property
    def scaled_bits(self) -> Size:
        """The integer bits of ``A * 2**shift``: 0 or fewer if it is always below 1."""
        return choose(self.bits > 0, self.bits + self.shift, 0)

    @property
    def width(self) -> Size:
        """The qubits of the largest result: rounding up may carry into one more."""
        floor_width = self._floor_width
        full_top_pair = self.scaled_bits == 2 * floor_width
        if self.rounding == "nearest":
            return floor_width + choose(full_top_pair & (self.shift < floor_width), 1, 0)
        if self.rounding == "ceil":
            just_below_two = (self.scaled_bits == 1) & (self.shift < 0)
            carries = (full_top_pair & (self.shift <= floor_width)) | just_below_two
            return floor_width + choose(carries, 1, 0)
        return floor_width

    @property
    def _floor_width(self) -> Size:
        return root_width(self.scaled_bits)

    @property
    def _steps(self) -> Size:
        return self._floor_width + (0 if self.rounding == "floor" else 1)

    @property
    def _dropped(self) -> Size:
        """The low radicand bits that the recurrence does not read."""
        shift = self.shift + (2 if self.rounding == "nearest" else 0)
        return at_most(at_least(-shift, 0), self.bits)

    @property
    def _zeros(self) -> Size:
        """The zeros that the recurrence reads below the radicand."""
        shift = choose(self.bits > 0, self.shift, 0)
        if self.rounding == "nearest":
            return at_least(shift + 2, 0)
        return at_least(shift, 0) + (2 if self.rounding == "ceil" else 0)

    @property
    def _padding(self) -> Size:
        """The zeros that it reads above the radicand."""
        return 2 * self._steps - self._zeros - (self.bits - self._dropped)

    @property
    def _exactness_ands(self) -> Size:
        return self._floor_width + self._dropped if self.rounding == "ceil" else 0

    def scratch_parts(self, has_enable: bool) -> dict[str, Size]:
        parts = {"zeros": self._zeros}
        if self.rounding == "floor" and not has_enable:
            return {**parts, "above": self._padding + 2}
        if has_enable:
            # The vacated qubits hold the rounded sum, so the exactness test needs its own.
            spares = 1 + self._exactness_ands
            return {**parts, "above": self._padding + spares, "root": self._steps, "spare": 1}
        spares = 1 + at_least(self._exactness_ands - self._steps, 0)
        return {**parts, "above": self._padding + spares, "root": self._steps}

    def place_enabled(
        self,
        radicand: Register,
        root: Register,
        scratch: Mapping[str, Register],
        enable: Qubit | None,
    ) -> None:
        work = scratch["zeros"] + radicand[self._dropped : self.bits] + scratch["above"]
        own_root = scratch.get("root", root)
        recurrence = Recurrence(work, own_root, self._steps, self._padding > 0, self._zeros)
        if "root" not in scratch:
            for _ in when(self.scaled_bits > 0):
                compact.root_only(recurrence)
            return

        # Only this copy needs the enable: the gates around it undo each other.
        def copy_out(result: Register) -> None:
            for i in jrange(self.width):
                xor_enabled(enable, result[i], root[i], scratch["spare"][0])

        if self.rounding == "floor":
            for _ in when(self.scaled_bits > 0):
                with temporarily(compact.find_root, recurrence, False):
                    copy_out(own_root)
            return

        vacated = work[self._steps + 1 : 2 * self._steps + 1]
        with temporarily(self._decide_rounding, recurrence, radicand):
            round_up = own_root[0] if self.rounding == "nearest" else recurrence.carry(0)
            if enable is None:
                self._add_to_floor(own_root, round_up, root)
            else:
                with temporarily(self._add_to_floor, own_root, round_up, vacated):
                    copy_out(vacated)

    def _decide_rounding(self, recurrence: Recurrence, radicand: Register) -> None:
        """Find the root with its guard bit and, for "ceil", put "inexact" on ``carry(0)``.

        The floor ``q`` is exact where no dropped bit is set and the guard step has left
        ``-4q - 1``: its root bit is 0, and its remainder is ``~q`` from bit 2 up.
        """
        compact.find_root(recurrence)
        if self.rounding != "ceil":
            return
        work, root = recurrence.work, recurrence.root
        for i in jrange(self._floor_width):
            cx(root[i + 1], work[i + 2])
        for i in jrange(self._dropped):
            x(radicand[i])
        count, end = self._exactness_ands, jlen(work)
        tests = work[2 : self._steps + 1] + radicand[0 : self._dropped]
        all_so_far = root[0:1] + work[end - count : end]
        x(root[0])
        for i in jrange(count):
            compute_and(all_so_far[i], tests[i], all_so_far[i + 1])
        x(recurrence.carry(0))

    def _add_to_floor(self, guarded_root: Register, round_up: Qubit, total: Register) -> None:
        """``total = guarded_root[1:] + round_up`` on a clean register, which holds the carries."""
        cx(round_up, total[0])
        for i in jrange(self.width - 1):
            compute_and(total[i], guarded_root[i + 1], total[i + 1])
        for i in jrange(self._floor_width):
            cx(guarded_root[i + 1], total[i])
