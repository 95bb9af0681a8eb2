"""What a whole circuit tells the code that places it, in either mode."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from qrisp_nrsqrt.circuits.gates import Qubit, Register, when
from qrisp_nrsqrt.circuits.masking import Control, all_hold
from qrisp_nrsqrt.sizes import Size


class Circuit(ABC):
    """A root of one format, under any controls. The sign of a radicand is one more control."""

    name: ClassVar[str]
    changes_radicand: ClassVar[bool]
    #: The radicand's qubits, without its sign.
    bits: Size

    @abstractmethod
    def scratch_parts(self, has_enable: bool) -> dict[str, Size]:
        """The clean registers that ``place_enabled`` needs, and their sizes."""

    @abstractmethod
    def place_enabled(
        self,
        radicand: Register,
        root: Register,
        scratch: Mapping[str, Register],
        enable: Qubit | None,
    ) -> None:
        """Place the gates, for a radicand of at least one bit."""

    def scratch_size(self, control_count: int) -> Size:
        return sum(self._all_parts(control_count).values())

    def place(
        self, radicand: Register, root: Register, scratch: Register, controls: Sequence[Control]
    ) -> None:
        """Place the gates. ``scratch`` is clean on entry and on exit."""
        parts, start = {}, 0
        for part, size in self._all_parts(len(controls)).items():
            parts[part] = scratch[start : start + size]
            start = start + size
        for _ in when(self.bits > 0):
            with all_hold(controls, parts["enable"]) as enable:
                self.place_enabled(radicand, root, parts, enable)

    def _all_parts(self, control_count: int) -> dict[str, Size]:
        return {**self.scratch_parts(control_count > 0), "enable": max(control_count - 1, 0)}
