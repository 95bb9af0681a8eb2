"""Counting a circuit of this package from its plan, which is far quicker than building it in Qrisp.

A *plan* lists the routines of a circuit with the qubits that they act on: see ``circuits/plan.py``.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace

from qrisp_nrsqrt.adapter.static.elementary import OPERATIONS
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.primitives.gates import INVERSE_NAMES, Qubit, sent_to
from qrisp_nrsqrt.primitives.sizes import Format
from qrisp_nrsqrt.tools.counting.gate_counts import GateCounts, total
from qrisp_nrsqrt.tools.counting.summaries import Summarizer

#: Counting this many ANDs takes about a minute.
_MAX_ANDS = 1_000_000
_MAX_WORKING_BITS = 4096


@dataclass(frozen=True)
class PlanCounts:
    """The cost of one circuit, with its gate counts for both ways to uncompute an AND."""

    qubits: int
    unitary: GateCounts
    measurement_based: GateCounts


def is_countable(spec: CircuitSpec, formats: Sequence[Format]) -> bool:
    """Whether ``count_plan`` would finish in about a minute."""
    if max(int(spec.working_bits), int(formats[0].bits)) > _MAX_WORKING_BITS:
        return False
    # The estimate uses the plan for method="compact". That plan lists few qubits, and so is quick
    # to make however large the circuit is.
    return int(Wiring.side_by_side(replace(spec, low_t=False), formats).plan().ands) <= _MAX_ANDS


def count_plan(spec: CircuitSpec, formats: Sequence[Format], controlled: bool) -> PlanCounts:
    """Count the circuit for inputs of these formats, with one control qubit if ``controlled``."""
    wiring = Wiring.side_by_side(spec, formats)
    plan = wiring.plan("1" * controlled)
    with sent_to(_GateTally()) as tally:
        plan.place()
    num_ancillas = len(tally.wires.intersection(plan.ancillas))
    return PlanCounts(
        qubits=controlled + wiring.first_ancilla + num_ancillas,
        unitary=tally.counts(compile_mcm=False),
        measurement_based=tally.counts(compile_mcm=True),
    )


class _GateTally:
    """Receives gates from ``sent_to``, counts them by name, and notes the qubits that they use."""

    def __init__(self) -> None:
        self.occurrences: Counter[str] = Counter()
        self.wires: set[Qubit] = set()
        self._is_inverted = False

    def add(self, name: str, qubits: tuple[Qubit, ...]) -> None:
        self.occurrences[INVERSE_NAMES.get(name, name) if self._is_inverted else name] += 1
        self.wires.update(qubits)

    @contextmanager
    def inverted(self) -> Iterator[None]:
        self._is_inverted = not self._is_inverted
        yield
        self._is_inverted = not self._is_inverted

    def named(
        self, name: str, registers: Sequence[Iterable[Qubit]], restores: Iterable[Qubit]
    ) -> AbstractContextManager[None]:
        return nullcontext()

    def counts(self, compile_mcm: bool) -> GateCounts:
        summarizer = Summarizer(compile_mcm)
        return total(
            (summarizer.counts_of(OPERATIONS[name]), times)
            for name, times in self.occurrences.items()
        )
