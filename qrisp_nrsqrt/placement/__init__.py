"""Putting a circuit into a Qrisp program, static or traced.

This is the only code that reads what Qrisp does not document. It reads each such attribute
outright, with no default, so that one that goes missing raises.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from qrisp import QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.placement import static, traced
from qrisp_nrsqrt.placement.call import Call
from qrisp_nrsqrt.placement.slips import warning_of_slips

__all__ = ["Call", "held", "place"]


def place(call: Call) -> None:
    """Place a function, on scratch that is clean and freed afterwards."""
    (traced if check_for_tracing_mode() else static).place(call)


@contextmanager
def held(call: Call, result: QuantumVariable) -> Iterator[None]:
    """Place a scope's circuit before the block. After it, undo that and free the result."""
    is_traced = check_for_tracing_mode()
    undo = (traced if is_traced else static).open_scope(call, result)
    try:
        with nullcontext() if is_traced else warning_of_slips(result):
            yield
    except BaseException:
        # The body may have left nothing to undo, and its own error is the one to report.
        with suppress(Exception):
            undo()
        raise
    undo()
