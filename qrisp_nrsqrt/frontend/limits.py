"""The size limits of a static circuit.

Qrisp compiles a circuit within these limits in at most about three minutes and 4 GB of memory.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from qrisp import check_for_tracing_mode

from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.primitives.sizes import Format

#: The limit on *working bits*, which are the bits of the widest number inside a circuit.
MAX_WORKING_BITS = 512
#: The most ANDs that computing the result may take, without its uncomputation. The limit applies to
#: ``Plan.ands``, which is an upper bound: the real circuit needs fewer ANDs where a bit is known to
#: be 0 or an addition is narrower than the bound assumes.
MAX_ANDS = 34_000
#: The most ancillas that a circuit may have if ``method="low_t"`` gives each AND its own.
MAX_LOW_T_ANCILLAS = 5000
#: The most qubits that the inputs may have together, if there are several. A single radicand is
#: exempt, because it may have any number of fraction bits that no gate reads.
MAX_INPUT_QUBITS = 2048

_will_be_compiled = ContextVar("will_be_compiled", default=True)


@contextmanager
def never_compiled() -> Iterator[None]:
    """Declare that the calls inside the ``with`` statement are simulated and never compiled.

    Only the limit on working bits applies to such calls.
    """
    token = _will_be_compiled.set(False)
    try:
        yield
    finally:
        _will_be_compiled.reset(token)


def check_static_limits(
    spec: CircuitSpec, formats: Sequence[Format], remedy: str, *, method_syntax: str = 'method="{}"'
) -> None:
    """Raise a ``ValueError`` if a static circuit is too large.

    ``remedy`` completes the sentence "Use ..." with a way to make the circuit smaller.
    ``method_syntax`` is how the user selects a method, which differs on the command line.
    """
    if check_for_tracing_mode():
        return

    def check(needed: int, unit: str, limit: int, remedies: str, note: str = "") -> None:
        if needed > limit:
            raise ValueError(
                f"This call needs {needed} {unit}, and the limit for a static circuit is {limit}. "
                f"{note}Use {remedies}, or trace the program with Jasp, where count_ops counts a "
                "circuit of any size."
            )

    note = "The working bits are the bits of the widest number inside the circuit. "
    check(int(spec.working_bits), "working bits", MAX_WORKING_BITS, remedy, note)
    if not _will_be_compiled.get():
        return
    if len(formats) > 1:
        qubits = sum(int(form.bits) + form.signed for form in formats)
        check(qubits, "input qubits", MAX_INPUT_QUBITS, remedy)
    plan = Wiring.side_by_side(spec, formats).plan()
    check(int(plan.ands), "ANDs in one pass", MAX_ANDS, remedy)
    if plan.keeps_carries:
        low_t, compact = method_syntax.format("low_t"), method_syntax.format("compact")
        remedies = f"{compact}, {remedy}"
        check(len(plan.ancillas), f"ancillas with {low_t}", MAX_LOW_T_ANCILLAS, remedies)
