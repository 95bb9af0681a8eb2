"""Reducing a circuit to its gate counts and to the order of its gates, one definition at a time."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import TypeAlias

from qrisp import Operation, QuantumCircuit

from qrisp_nrsqrt.tools.adapter.elementary_kinds import toffolis_in
from qrisp_nrsqrt.tools.adapter.lowering import (
    MARKERS_BY_NAME,
    Marker,
    definition_key,
    is_kept_whole,
    replacement,
)
from qrisp_nrsqrt.tools.counting.gate_counts import GateCounts, counts_of, total

#: The summary of one operation. An elementary gate has its counts, an operation with a definition
#: has a ``Summary``, and an operation that is not a gate, such as an allocation, has a ``Marker``.
Entry: TypeAlias = "GateCounts | Marker | Summary"


@dataclass(frozen=True, eq=False)
class Summary:
    """A circuit on numbered wires, of which the qubits come first and the classical bits last."""

    counts: GateCounts
    num_qubits: int
    num_clbits: int
    #: Each instruction with its wires. All uses of one definition share this list.
    entries: list[tuple[Entry, list[int]]]
    #: Whether the circuit is one Toffoli gate, one AND or the uncomputation of one AND.
    is_toffoli: bool = False


class Summarizer:
    """Summarises circuits without running Qrisp's compiler.

    Each operation is decomposed as the compiler would decompose it, but no gate is cancelled or
    reordered.
    """

    def __init__(self, compile_mcm: bool) -> None:
        self._compile_mcm = compile_mcm
        # Both caches are keyed by ids. Each holds on to the object, so that no id is used again.
        self._operations: dict[tuple[int, bool], tuple[Entry, Operation]] = {}
        self._definitions: dict[tuple[object, bool], tuple[Summary, QuantumCircuit]] = {}

    def of_circuit(self, circuit: QuantumCircuit, is_final: bool = False) -> Summary:
        """Return the summary of a circuit or of a gate's definition.

        The compiler replaces some operations, such as a wide ``mcx``, with circuits of its own.
        ``is_final`` says that the compiler never looks into this circuit, so nothing is replaced.
        """
        # Qrisp itself matches the bits of a definition by their names.
        wire_of = {bit.identifier: i for i, bit in enumerate(circuit.qubits + circuit.clbits)}
        entries = [
            (
                self._entry(each.op, is_final),
                [wire_of[bit.identifier] for bit in (*each.qubits, *each.clbits)],
            )
            for each in circuit.data
        ]
        occurrences = Counter(entry for entry, _ in entries)
        counts = total((_counts_in(entry), times) for entry, times in occurrences.items())
        return Summary(counts, len(circuit.qubits), len(circuit.clbits), entries)

    def counts_of(self, operation: Operation) -> GateCounts:
        return _counts_in(self._entry(operation, is_final=False))

    def _entry(self, operation: Operation, is_final: bool) -> Entry:
        key = id(operation), is_final
        if key not in self._operations:
            self._operations[key] = self._new_entry(operation, is_final), operation
        return self._operations[key][0]

    def _new_entry(self, operation: Operation, is_final: bool) -> Entry:
        definition = operation.definition
        if definition is None:
            return MARKERS_BY_NAME.get(operation.name) or counts_of(operation)
        replaced = None if is_final else replacement(operation, self._compile_mcm)
        if replaced is None:
            is_final = is_final or is_kept_whole(operation)
        else:
            definition = replaced
        key = definition_key(definition), is_final
        if key not in self._definitions:
            self._definitions[key] = self.of_circuit(definition, is_final), definition
        summary, toffolis = self._definitions[key][0], toffolis_in(operation)
        if toffolis is None:
            return summary
        counts = summary.counts._replace(toffolis=toffolis, t_outside_toffolis=0)
        return replace(summary, counts=counts, is_toffoli=True)


def _counts_in(entry: Entry) -> GateCounts:
    if isinstance(entry, Summary):
        return entry.counts
    return entry if isinstance(entry, GateCounts) else GateCounts()
