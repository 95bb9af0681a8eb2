"""The qubits that take a stage's temporary ANDs: all that sets "low_t" apart from "compact"."""

from collections.abc import Callable
from dataclasses import field, replace

from qrisp_nrsqrt.primitives.gates import Qubit, Register, length, uncompute_and
from qrisp_nrsqrt.primitives.sizes import STATIC, Size, pytree


@pytree
class Carries:
    """Clean qubits, counted from the end of ``qubits``."""

    qubits: Register
    #: Whether each AND stays on a qubit of its own, so that the stage's inverse computes none.
    #: If not, an adder clears its carries and the next one uses the same qubits.
    kept: bool = field(default=False, metadata=STATIC)
    #: The negative index of the first.
    first_index: Size = -1

    def __getitem__(self, i: Size) -> Qubit:
        return self.qubits[self.first_index - i]

    def register(self, count: Size) -> Register:
        """The first ``count`` of them."""
        end = length(self.qubits) + (self.first_index + 1)
        return self.qubits[end - count : end]

    def skipping(self, count: Size) -> "Carries":
        return replace(self, first_index=self.first_index - count)

    def after(self, ands: Callable[..., Size], *args: object) -> "Carries":
        """Those that are clean when the stage has computed and cleared ``ands(*args)`` ANDs.

        It takes a function, so that Jasp traces no count that "compact" has no use for.
        """
        return self.skipping(ands(*args)) if self.kept else self

    def uncompute_unless_kept(self, first: Qubit, second: Qubit, carry: Qubit) -> None:
        """Be done with a ``carry`` that holds ``first AND second``."""
        if not self.kept:
            uncompute_and(first, second, carry)
