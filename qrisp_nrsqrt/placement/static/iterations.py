"""Keeping the result of a repeated scope from Qrisp's planning of allocations.

An iteration repeats the result's allocations, and planning those of a whole search takes many times
as long as the rest of compiling. So the gate allocates those qubits too, but for the first, which
makes Qrisp close each scope before it opens the next.
"""

from qrisp import IterationEnvironment, Qubit, merge

from qrisp_nrsqrt.placement.static.blocks import CONTROLS, enclosing_blocks
from qrisp_nrsqrt.placement.static.fences import Fence


def is_plainly_repeated() -> bool:
    """Whether an iteration is open, and no block that would write the allocations anew."""
    others = [block for block in enclosing_blocks() if not isinstance(block, CONTROLS)]
    return bool(others) and all(
        isinstance(block, IterationEnvironment) and not block.precompile for block in others
    )


def hide_allocations(qubits: list[Qubit]) -> None:
    """The qubits are the last of a variable that has just been made or deleted."""
    for qubit, step in zip(reversed(qubits), reversed(merge(qubits[0]).data), strict=False):
        if step.qubits != [qubit] or step.op.name not in ("qb_alloc", "qb_dealloc"):
            raise RuntimeError(f"Qrisp has placed {step} where an allocation was expected.")
        step.op = Fence(step.op.name)
