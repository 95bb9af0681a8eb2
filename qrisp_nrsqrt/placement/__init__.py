"""Putting a circuit into a Qrisp program: scratch, control and inversion, static or traced."""

from qrisp import check_for_tracing_mode

from qrisp_nrsqrt.placement.call import Call
from qrisp_nrsqrt.placement.static import place_static
from qrisp_nrsqrt.placement.traced import place_traced

__all__ = ["Call", "place"]


def place(call: Call, *, inverse: bool = False) -> None:
    """Place the call or its inverse, on scratch that is allocated and freed here."""
    if check_for_tracing_mode():
        place_traced(call, inverse)
    else:
        place_static(call, inverse)
