"""The exact cost of ``q_isqrt``, from formulas: ``estimate_cost``."""

from dataclasses import dataclass

from qrisp_nrsqrt.circuits.reference import circuit_width
from qrisp_nrsqrt.circuits.widths import root_width
from qrisp_nrsqrt.frontend.checks import check_choice, checked_bool, checked_integer
from qrisp_nrsqrt.isqrt import INTEGER_METHODS, IntegerMethod
from qrisp_nrsqrt.primitives.sizes import is_traced

_T_PER_TOFFOLI = 7
T_PER_AND = 4


@dataclass(frozen=True)
class Cost:
    """The cost of one :func:`q_isqrt` call, as :func:`estimate_cost` returns it. It is immutable.

    Attributes
    ----------
    qubits : int
        The number of qubits: those of the radicand, the root and the ancillas, plus the sign qubit
        and the control qubit if there are any.
    toffolis : int
        The number of Toffoli gates. An :term:`AND` counts as one together with its uncomputation.
    t_count : int
        The number of T gates and inverse T gates.

    Examples
    --------
    >>> from qrisp_nrsqrt import estimate_cost
    >>> estimate_cost(16).qubits
    25
    """

    qubits: int
    toffolis: int
    t_count: int


@dataclass(frozen=True)
class _RootCounts:
    """The counts of a circuit with at most one control. A sign qubit counts as a control."""

    ancillas: int
    ands: int
    uncomputed_ands: int
    #: The Toffoli gates that are not ANDs, and so take 7 T gates each.
    full_toffolis: int = 0


def estimate_cost(
    n: int,
    *,
    method: IntegerMethod = "compact",
    signed: bool = False,
    controlled: bool = False,
    compile_mcm: bool = False,
) -> Cost:
    """Return the cost of one :func:`q_isqrt` call from formulas, without building the circuit.

    The figures are exact: they equal the counts of the circuit that Qrisp compiles for a static
    program. Use :func:`count_resources` for the other functions and for whole programs.

    Parameters
    ----------
    n : int
        The number of qubits of the integer radicand, not counting a sign. It is 1 or more, and has
        no upper limit. The ``n`` of :doc:`the paper <paper>` does include a sign qubit, so the row
        for 16 in the paper's table is ``estimate_cost(15, method="reference")``.
    method : {"compact", "reference", "low_t"}
        The circuit, as in :func:`q_isqrt`: the default one, or the published one for
        ``"reference"``. ``"low_t"`` costs the same as ``"compact"``.
    signed : bool
        Whether the radicand has a sign qubit.
    controlled : bool
        Whether the call is under one control qubit. The counts assume that the call is made without
        ``out``.
    compile_mcm : bool
        Whether to count measurement-based uncomputation, which ``qs.compile(compile_mcm=True)``
        selects. Uncomputing an :term:`AND` then takes no T gates, where unitary uncomputation
        takes 4.

    Returns
    -------
    Cost
        The numbers of qubits, Toffoli gates and T gates.

    Raises
    ------
    TypeError
        If ``n`` is not an integer, or is a value that Jasp traces, or if ``signed``,
        ``controlled`` or ``compile_mcm`` is not a bool.
    ValueError
        If ``n`` is below 1, or the method is unknown.

    Examples
    --------
    >>> from qrisp_nrsqrt import estimate_cost
    >>> estimate_cost(2048, compile_mcm=True)
    Cost(qubits=3073, toffolis=526847, t_count=2107388)
    >>> estimate_cost(15, method="reference")
    Cost(qubits=33, toffolis=172, t_count=1204)
    """
    if is_traced(n):
        raise TypeError("n must be a plain integer. Count a traced program with qrisp.count_ops.")
    n = int(checked_integer(n, "n", "the radicand's number of qubits, without its sign"))
    if n < 1:
        raise ValueError(f"n must be 1 or more, not {n}. It is the radicand's number of qubits.")
    check_choice("method", method, INTEGER_METHODS)
    compile_mcm = checked_bool("compile_mcm", compile_mcm)
    controls = checked_bool("signed", signed) + checked_bool("controlled", controlled)

    counts = (_reference_counts if method == "reference" else _compact_counts)(n, controls > 0)
    # Combining a control qubit and a sign into one control qubit takes one AND and one ancilla.
    combining_ands = max(controls - 1, 0)
    ands = counts.ands + combining_ands
    unitary_uncomputations = 0 if compile_mcm else counts.uncomputed_ands + combining_ands
    return Cost(
        qubits=n + int(root_width(n)) + controls + combining_ands + counts.ancillas,
        toffolis=counts.full_toffolis + ands,
        t_count=_T_PER_TOFFOLI * counts.full_toffolis + T_PER_AND * (ands + unitary_uncomputations),
    )


def _compact_counts(n: int, has_control: bool) -> _RootCounts:
    # The root has m bits. A radicand of odd width is padded with one ancilla.
    m, padding = int(root_width(n)), n % 2
    ands = m * (m + 1) // 2 - padding + (2 * m - 1 if m > 1 else 0)
    other_ancillas = 1 if m > 1 else 0
    # The ANDs that become root bits are never uncomputed.
    kept_ands = 1 - padding
    if has_control:
        ands += 2 * m - 1
        kept_ands += m - 1
        other_ancillas += m
    return _RootCounts(padding + other_ancillas, ands, ands - kept_ands)


def _reference_counts(n: int, has_control: bool) -> _RootCounts:
    # The root has m bits, and the remainder and trial registers of circuits/reference.py have w
    # qubits each. The paper's n is w, and not the n of this function.
    m, w = int(root_width(n)), circuit_width(n)
    toffolis, ancillas = w * w // 2 + 3 * w - 4, 2 * w + 1 - n - m
    if has_control:
        return _RootCounts(ancillas + n, n, min(m + 1, n), toffolis)
    return _RootCounts(ancillas, 0, 0, toffolis)
