"""The sum by value, in place."""

from collections.abc import Mapping
from typing import SupportsFloat

from qrisp import QuantumBool, QuantumFloat, QuantumVariable

from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.circuits.sums import InPlaceSum
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.checks import check_choice, checked_format
from qrisp_nrsqrt.frontend.constant_checks import checked_term
from qrisp_nrsqrt.frontend.operations import ROUNDINGS
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format, is_traced

_ROLE = "the term"


def q_iadd(
    total: QuantumFloat,
    term: QuantumFloat | QuantumBool | SupportsFloat,
    *,
    rounding: Rounding | None = None,
) -> None:
    """Add ``term`` to ``total`` by value, in place, and leave ``term`` as it is.

    The map is ``|t>|a> -> |t + a>|a>``. Signs are extended and exponents aligned. Under ``invert``
    it subtracts the same amount.

    **The sum wraps** modulo the total's range, as ``+=`` does. ``QuantumFloat(n, e)`` holds 0 up to
    just below ``2**(n + e)``, and with a sign from ``-2**(n + e)`` up. Choose ``n`` so that the
    last sum lies there: what wraps on the way does no harm.

    With ``k`` qubits of the total from the term's lowest bit up, it takes at most ``k - 1`` ANDs
    and no rotation. A control adds one for each qubit of the term, and ``"ceil"`` one for each
    dropped bit after the first.

    Parameters
    ----------
    total : QuantumFloat
        Of any format, with any value.
    term : QuantumFloat, QuantumBool or real number
        A variable has any format, and a ``QuantumBool`` counts as 0 or 1.
    rounding : {"floor", "ceil", "nearest"}, optional
        How a term with bits below the total's grid is rounded, exactly, before it is added. With
        ``"nearest"``, a tie goes up. Without it, such a term is refused.

    Raises
    ------
    TypeError
        If ``total`` is no ``QuantumFloat``, or ``term`` is none of the above, such as a traced
        number. If either is a ``QuantumModulus``.
    ValueError
        For a term with bits below the grid and no ``rounding``, an infinity or NaN, a deleted
        variable or a circuit past the static limits. If ``total`` shares qubits with the term, a
        control or what a condition reads. For the controls and blocks that :func:`q_sqrt` refuses.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import q_iadd
    >>> total, term = QuantumFloat(6, -2), QuantumFloat(2, -1, signed=True)
    >>> total[:], term[:] = 3, -1.5
    >>> q_iadd(total, term)
    >>> q_iadd(total, 0.7, rounding="nearest")
    >>> total.get_measurement()
    {2.25: 1.0}
    """
    form = checked_format(total, "the total")
    if rounding is not None:
        check_choice("rounding", rounding, ROUNDINGS)

    def design(formats: Mapping[str, Format]) -> CircuitSpec:
        side = formats[_ROLE] if formats else checked_term(term, _ROLE, form.exponent, rounding)
        is_on_grid = side.exponent >= form.exponent
        if is_on_grid is False and rounding is None:
            raise ValueError(
                f"The term has bits below the total's grid of 2**{form.exponent}. Pass "
                'rounding="floor", "ceil" or "nearest", or give the total a lower exponent.'
            )
        rounds = rounding if is_traced(is_on_grid) or not is_on_grid else None
        fits = is_on_grid if rounding is None else True
        return InPlaceSum(
            form, side, rounds or "floor", name="q_iadd", low_t=False, formats_fit=fits
        )

    inputs = {_ROLE: term} if isinstance(term, QuantumVariable) else {}
    Request[QuantumFloat](inputs, design, takes_flags=True).update(total)
