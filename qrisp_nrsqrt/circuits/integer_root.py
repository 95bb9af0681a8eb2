"""The whole in-place root, ``|N>|0> -> |N - q*q>|q>``, by either method."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.circuits import compact, reference
from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.circuits.gates import Qubit, Register, inverted, temporarily, x
from qrisp_nrsqrt.circuits.masking import move_register
from qrisp_nrsqrt.circuits.step import Recurrence
from qrisp_nrsqrt.sizes import Size, root_width


@dataclass(frozen=True)
class IntegerRoot(Circuit):
    name = "isqrt"
    changes_radicand = True

    bits: Size
    #: Whether the root register may hold something where the enable is 0. Both methods use it as
    #: an operand, so the root is then built in scratch and moved over.
    root_in_use: bool = field(default=False, metadata={"static": True})

    @property
    def width(self) -> Size:
        return root_width(self.bits)

    @abstractmethod
    def _method_parts(self, has_enable: bool) -> dict[str, Size]: ...

    @abstractmethod
    def _place_method(
        self,
        radicand: Register,
        root: Register,
        scratch: Mapping[str, Register],
        enable: Qubit | None,
    ) -> None: ...

    def scratch_parts(self, has_enable: bool) -> dict[str, Size]:
        parts = self._method_parts(has_enable)
        return {**parts, "root": self.width} if has_enable and self.root_in_use else parts

    def place_enabled(
        self,
        radicand: Register,
        root: Register,
        scratch: Mapping[str, Register],
        enable: Qubit | None,
    ) -> None:
        self._place_method(radicand, scratch.get("root", root), scratch, enable)
        if "root" in scratch:
            with inverted():
                move_register(enable, root, scratch["root"], self.width)


@register_dataclass
@dataclass(frozen=True)
class CompactRoot(IntegerRoot):
    def _method_parts(self, has_enable: bool) -> dict[str, Size]:
        return {"work": (self.bits & 1) + (self.width + 1 if has_enable else 1)}

    def _place_method(
        self,
        radicand: Register,
        root: Register,
        scratch: Mapping[str, Register],
        enable: Qubit | None,
    ) -> None:
        work, padded = radicand + scratch["work"], (self.bits & 1) == 1
        compact.root_and_remainder(Recurrence(work, root, self.width, padded, enable=enable))


@dataclass(frozen=True)
class ReferenceRoot(IntegerRoot):
    """The root of 0 is 0, so an enable only has to decide whether the radicand is moved in."""

    def _method_parts(self, has_enable: bool) -> dict[str, Size]:
        size = reference.circuit_width(self.bits)
        return {
            "remainder": size if has_enable else size - self.bits,
            "trial": size - self.width,
            "flag": 1,
        }

    def _place_method(
        self,
        radicand: Register,
        root: Register,
        scratch: Mapping[str, Register],
        enable: Qubit | None,
    ) -> None:
        trial = scratch["trial"][:2] + root + scratch["trial"][2:]
        remainder = radicand + scratch["remainder"] if enable is None else scratch["remainder"]
        if enable is not None:
            move_register(enable, radicand, remainder, self.bits)
        with temporarily(x, trial[0]):
            reference.square_root(remainder, trial, scratch["flag"][0])
        if enable is not None:
            with inverted():
                move_register(enable, radicand, remainder, min(self.width + 1, self.bits))


METHODS: dict[str, type[CompactRoot] | type[ReferenceRoot]] = {
    "compact": CompactRoot,
    "reference": ReferenceRoot,
}
