"""What a variable holds after a table, if the oracle has created it and may have kept it.

The oracle's next call will find such a variable in its cache, and will not prepare it again. But
the gates that prepared it are mixed with the table's own, so only its value can be given back.
"""

from collections.abc import Iterable, Sequence

from qrisp import QuantumVariable, Qubit, x

from qrisp_nrsqrt.tools.adapter.new_variables import NewVariables
from qrisp_nrsqrt.tools.verification.columns import ColumnSet, values_by_number


def prepared_qubits(gates: Iterable[Sequence[Qubit]], inputs: Iterable[Qubit]) -> set[Qubit]:
    """Return the qubits that get a gate before they interact with the inputs, even indirectly."""
    prepared: set[Qubit] = set()
    dependent = {*inputs}
    for qubits in gates:
        (prepared if dependent.isdisjoint(qubits) else dependent).update(qubits)
    return prepared


def restore_kept_variables(
    new_variables: NewVariables,
    arguments: Sequence[QuantumVariable],
    returned: Sequence[QuantumVariable],
    results: ColumnSet,
    prepared: set[Qubit],
) -> None:
    """Revive each variable for which a table that has passed shows what it should hold."""
    # The table has checked that a variable ends as 0 unless it is an argument or is returned. A
    # returned one that was never prepared is an output, which the next call expects to be 0 too.
    mantissas: dict[int, int | None] = dict.fromkeys(map(id, new_variables.lost), 0)
    columns = values_by_number(results.field) if returned else []
    for variable, column, [first] in zip(returned, columns, results.read(slice(1)), strict=True):
        is_constant = (column == column[0]).all()
        if not prepared.isdisjoint(variable[:]):
            mantissas[id(variable)] = int(first) if is_constant else None
        elif is_constant and first:
            # A gate that also acts on the inputs may have prepared it, or may write it every time.
            mantissas[id(variable)] = None
    mantissas.update(dict.fromkeys(map(id, arguments)))
    known = [(v, m) for v in new_variables.lost if (m := mantissas[id(v)]) is not None]
    new_variables.revive(variable for variable, _ in known)
    for variable, mantissa in known:
        if mantissa:
            x([qubit for i, qubit in enumerate(variable[:]) if mantissa >> i & 1])
