"""The cost of ``q_isqrt`` from formulas."""

from dataclasses import dataclass

from qrisp_nrsqrt.circuits.reference import circuit_width
from qrisp_nrsqrt.circuits.widths import root_width
from qrisp_nrsqrt.frontend.checks import check_choice, checked_integer
from qrisp_nrsqrt.isqrt import INTEGER_METHODS, IntegerMethod
from qrisp_nrsqrt.primitives.sizes import is_traced

_T_PER_TOFFOLI = 7
T_PER_AND = 4


@dataclass(frozen=True)
class Cost:
    """The frozen record that :func:`estimate_cost` returns.

    Attributes
    ----------
    qubits : int
        Radicand, root and scratch, with any sign and control qubit.
    toffolis : int
        Toffoli gates and ANDs. An AND and its undoing count as one.
    t_count : int
        T gates and their inverses.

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
class _Tally:
    ancillas: int
    ands: int
    uncomputed_ands: int
    full_toffolis: int = 0


def estimate_cost(
    n: int,
    *,
    method: IntegerMethod = "compact",
    signed: bool = False,
    controlled: bool = False,
    compile_mcm: bool = False,
) -> Cost:
    """Return the cost of one :func:`q_isqrt` call from formulas, without building it.

    The figures are exact: they equal the counts of the compiled static circuit.

    Parameters
    ----------
    n : int
        The radicand's qubits, without its sign. Any number from 1 up.
    method : {"compact", "reference", "low_t"}
        The circuit. Nothing is undone in ``q_isqrt``, so ``"low_t"`` is the compact one.
    signed : bool
        Whether the radicand has a sign qubit.
    controlled : bool
        Whether the call is under one control qubit, with a new root.
    compile_mcm : bool
        Whether ANDs are undone by measurement, as with ``qs.compile(compile_mcm=True)``.

    Returns
    -------
    Cost

    Raises
    ------
    TypeError
        If ``n`` is no integer, or is traced.
    ValueError
        If ``n`` is below 1, or the method is unknown.

    Examples
    --------
    >>> from qrisp_nrsqrt import estimate_cost
    >>> estimate_cost(2048, compile_mcm=True)
    Cost(qubits=3073, toffolis=526847, t_count=2107388)
    """
    if is_traced(n):
        raise TypeError("n must be a plain integer. Count a traced program with qrisp.count_ops.")
    n = int(checked_integer(n, "n", "the radicand's number of qubits, without its sign"))
    if n < 1:
        raise ValueError(f"n must be 1 or more, not {n}. It is the radicand's number of qubits.")
    check_choice("method", method, INTEGER_METHODS)

    controls = bool(signed) + bool(controlled)
    tally = (_reference if method == "reference" else _compact)(n, controls > 0)
    # Joining the control and the sign takes one AND on one qubit.
    joins = max(controls - 1, 0)
    ands = tally.ands + joins
    paid_twice = 0 if compile_mcm else tally.uncomputed_ands + joins
    return Cost(
        qubits=n + int(root_width(n)) + controls + joins + tally.ancillas,
        toffolis=tally.full_toffolis + ands,
        t_count=_T_PER_TOFFOLI * tally.full_toffolis + T_PER_AND * (ands + paid_twice),
    )


def _compact(n: int, has_enable: bool) -> _Tally:
    m, padding = int(root_width(n)), n % 2
    ands = m * (m + 1) // 2 - padding + (2 * m - 1 if m > 1 else 0)
    spares = 1 if m > 1 else 0
    # The ANDs that become root bits are never uncomputed.
    kept = 1 - padding
    if has_enable:
        ands += 2 * m - 1
        kept += m - 1
        spares += m
    return _Tally(padding + spares, ands, ands - kept)


def _reference(n: int, has_enable: bool) -> _Tally:
    m, w = int(root_width(n)), circuit_width(n)
    toffolis, ancillas = w * w // 2 + 3 * w - 4, 2 * w + 1 - n - m
    if has_enable:
        return _Tally(ancillas + n, n, min(m + 1, n), toffolis)
    return _Tally(ancillas, 0, 0, toffolis)
