"""The qubits that take a stage's temporary ANDs: all that sets "low_t" apart from "compact"."""

from dataclasses import dataclass, field, replace

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.gates import Qubit, Register, length, uncompute_and
from qrisp_nrsqrt.sizes import STATIC, Size


@register_dataclass
@dataclass(frozen=True)
class Carries:
    """Clean qubits, counted from the end of ``qubits``."""

    qubits: Register
    #: Whether each AND stays on a qubit of its own, so that the stage's inverse computes none.
    #: If not, an adder clears its carries and the next one uses the same qubits.
    kept: bool = field(default=False, metadata=STATIC)
    start: Size = 0

    def __getitem__(self, i: Size) -> Qubit:
        return self.qubits[length(self.qubits) - 1 - self.start - i]

    def block(self, count: Size) -> Register:
        """The first ``count`` of them."""
        end = length(self.qubits) - self.start
        return self.qubits[end - count : end]

    def after(self, ands: Size) -> "Carries":
        """Those that are clean when the stage has computed and cleared this many ANDs."""
        return replace(self, start=self.start + ands) if self.kept else self

    def clear(self, first: Qubit, second: Qubit, carry: Qubit) -> None:
        """Be done with a ``carry`` that holds ``first AND second``."""
        if not self.kept:
            uncompute_and(first, second, carry)
