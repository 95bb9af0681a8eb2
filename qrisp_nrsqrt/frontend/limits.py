"""How large a static circuit may be, so that Qrisp compiles it in three minutes and 4 GB."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from qrisp import check_for_tracing_mode

from qrisp_nrsqrt.circuits.spec import CircuitSpec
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


def check_static_limits(spec: CircuitSpec, formats: Sequence[Format], remedy: str) -> None:
    """Refuse a static circuit that is too large. ``remedy`` says how to make it smaller."""
    if check_for_tracing_mode():
        return

    def check(needed: int, what: str, limit: int, remedies: str) -> None:
        if needed > limit:
            raise ValueError(
                f"This call needs {needed} {what}, and the limit for a static circuit is {limit}. "
                f"Use {remedies}, or trace the program with Jasp, where count_ops counts any size."
            )

    check(int(spec.working_bits), "working bits", MAX_WORKING_BITS, remedy)
    if not _is_for_compiling.get():
        return
    if len(formats) > 1:
        qubits = sum(int(form.bits) + form.signed for form in formats)
        check(qubits, "input qubits", MAX_COORDINATE_QUBITS, remedy)
    plan = Wiring.side_by_side(spec, formats).plan()
    check(int(plan.ands), "ANDs in one pass", MAX_ANDS, remedy)
    if plan.keeps_carries:
        remedies = f'method="compact", {remedy}'
        check(len(plan.ancillas), 'scratch qubits with method="low_t"', MAX_LOW_T_QUBITS, remedies)
