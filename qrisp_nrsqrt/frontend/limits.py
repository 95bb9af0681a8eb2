"""How large a static circuit may be, so that Qrisp compiles it in three minutes and 4 GB."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from qrisp import check_for_tracing_mode

from qrisp_nrsqrt.circuits.spec import Circuit
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.primitives.sizes import Format

MAX_WORKING_BITS = 512
#: The ANDs of one forward pass, as planned: known zeros and narrow steps are not taken off.
MAX_ANDS = 34_000
MAX_LOW_T_QUBITS = 5000
#: Of several inputs. A radicand may have any number of fraction bits that no gate reads.
MAX_COORDINATE_QUBITS = 2048

_is_for_compiling = ContextVar("is_for_compiling", default=True)


@contextmanager
def never_compiled() -> Iterator[None]:
    """Hold the calls of the block to the limit on working bits alone."""
    token = _is_for_compiling.set(False)
    try:
        yield
    finally:
        _is_for_compiling.reset(token)


def check_static_limits(circuit: Circuit, formats: Sequence[Format], way_out: str) -> None:
    """Refuse a static circuit that is too large. ``way_out`` says how to make it smaller."""
    if check_for_tracing_mode():
        return

    def check(needed: int, what: str, limit: int, ways_out: str) -> None:
        if needed > limit:
            raise ValueError(
                f"This call needs {needed} {what}, and the limit for a static circuit is {limit}. "
                f"Use {ways_out}, or trace the program with Jasp, where count_ops counts any size."
            )

    check(int(circuit.working_bits), "working bits", MAX_WORKING_BITS, way_out)
    if not _is_for_compiling.get():
        return
    if len(formats) > 1:
        qubits = sum(int(form.bits) + form.signed for form in formats)
        check(qubits, "input qubits", MAX_COORDINATE_QUBITS, way_out)
    plan = Wiring.side_by_side(circuit, formats).plan()
    check(int(plan.ands), "ANDs in one pass", MAX_ANDS, way_out)
    if plan.keeps_carries:
        ways_out = f'method="compact", {way_out}'
        check(len(plan.scratch), 'scratch qubits with method="low_t"', MAX_LOW_T_QUBITS, ways_out)
