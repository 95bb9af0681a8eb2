"""Hiding the allocations of a scope's result from the planner.

The planner handles the allocations of each repetition of an iteration separately, and that takes
most of the time to compile a Grover search. So in an iteration, a scope's gate allocates the result
itself, where the planner does not look.
"""

from qrisp import IterationEnvironment, Qubit, merge

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.adapter.static.environments import CONTROLS, enclosing_environments
from qrisp_nrsqrt.adapter.static.fences import Fence
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION


def can_hide_allocations() -> bool:
    """Whether the call is in an iteration, with only controls and other iterations around it.

    Any other environment would put real allocations in place of the fake ones. So would a
    precompiled iteration, which therefore does not count.
    """
    others = [each for each in enclosing_environments() if not isinstance(each, CONTROLS)]
    return bool(others) and all(
        isinstance(each, IterationEnvironment) and not each.precompile for each in others
    )


def hide_allocations(qubits: list[Qubit]) -> None:
    """Replace the latest allocations or deallocations of the qubits with fake ones.

    A fake allocation is a fence with the name of the operation that it replaces. Environments and
    automatic uncomputation go by the name, and still see an allocation. The compiler removes the
    fences before the planner runs.

    The operations to replace must be the last in the session. So the variable must just have been
    created or deleted, and ``qubits`` must be a slice that reaches to its end.
    """
    for qubit, step in zip(reversed(qubits), reversed(merge(qubits[0]).data), strict=False):
        if step.qubits != [qubit] or step.op.name not in (ALLOCATION, DEALLOCATION):
            raise unsupported_qrisp(f"it has placed {step} where an allocation was expected")
        step.op = Fence(step.op.name)
