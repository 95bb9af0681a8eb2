"""The ancillas that hold a routine's carries and its other temporary ANDs.

The user chooses how carries are treated. With ``method="compact"`` an adder uncomputes its carries,
and the next adder reuses their qubits. With ``method="low_t"`` the carries are *kept*: each stays
on a qubit of its own until the inverse of the routine uncomputes it. That inverse then computes no
AND, so with measurement-based uncomputation it needs no T gate. The routines are otherwise the same
for both methods.
"""

from collections.abc import Callable
from dataclasses import field, replace

from qrisp_nrsqrt.primitives.gates import Qubit, Register, length, uncompute_and
from qrisp_nrsqrt.primitives.sizes import STATIC, Size, pytree


@pytree
class Carries:
    """A supply of clean qubits, which are handed out from the end of ``qubits`` backwards.

    In a new supply, ``carries[0]`` is ``qubits[-1]`` and ``carries[1]`` is ``qubits[-2]``. This
    order lets the square root use the top of its radicand's register, which becomes clean from the
    top down.
    """

    qubits: Register
    #: Whether each AND stays on a qubit of its own, and is not uncomputed by the routine.
    kept: bool = field(default=False, metadata=STATIC)
    #: The index of carry 0 in ``qubits``. It is negative, so it counts from the end.
    first_index: Size = -1

    def __getitem__(self, i: Size) -> Qubit:
        return self.qubits[self.first_index - i]

    def register(self, count: Size) -> Register:
        """Return the first ``count`` carries as a slice of ``qubits``, so with carry 0 last."""
        end = length(self.qubits) + (self.first_index + 1)
        return self.qubits[end - count : end]

    def skipping(self, count: Size) -> "Carries":
        """Return the supply without its first ``count`` qubits."""
        return replace(self, first_index=self.first_index - count)

    def after(self, ands: Callable[..., Size], *args: object) -> "Carries":
        """Return the supply that is left after ``ands(*args)`` ANDs have been computed on this one.

        Kept carries use up one qubit for each AND. Other carries are clean again, so the whole
        supply is left. The count is passed as a function so that Jasp traces it only for kept
        carries.
        """
        return self.skipping(ands(*args)) if self.kept else self

    def uncompute_unless_kept(self, first: Qubit, second: Qubit, carry: Qubit) -> None:
        """Uncompute a ``carry`` that holds ``first AND second``, unless carries are kept."""
        if not self.kept:
            uncompute_and(first, second, carry)
