"""In-place addition of numbers in any two formats: ``q_iadd``."""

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

_TERM = "the term"


def q_iadd(
    total: QuantumFloat,
    term: QuantumFloat | QuantumBool | SupportsFloat,
    *,
    rounding: Rounding | None = None,
) -> None:
    """Add the value of ``term`` to ``total``, in place.

    The call maps ``|t>|a>`` to ``|t + a>|a>``, and leaves the term unchanged. The two formats may
    differ: the call extends the sign and aligns the exponents. Under ``invert`` it subtracts the
    same amount.

    **The sum wraps around** at the ends of the total's range, as it does with ``+=``. A
    ``QuantumFloat(n, e)`` holds the values from 0 to just below ``2**(n + e)``, and with
    ``signed=True`` its range extends down to ``-2**(n + e)``. Choose ``n`` so that the final sum
    lies in this range. An intermediate sum that wraps around does no harm.

    The addition acts on those qubits of the total whose place value is at least that of the term's
    lowest bit. For ``k`` such qubits, the circuit takes at most ``k - 1`` :term:`ANDs <AND>` and no
    phase rotations. A control adds one AND for each qubit of the term. ``rounding="ceil"`` adds one
    AND for each bit that is rounded away, except the first.

    Parameters
    ----------
    total : QuantumFloat
        The variable to add to. It may have any format, and hold any value.
    term : QuantumFloat, QuantumBool or real number
        The value to add. A ``QuantumFloat`` may have any format, and a ``QuantumBool`` counts as 0
        or 1.
    rounding : {"floor", "ceil", "nearest"}, optional
        How to round a term that has bits below the total's resolution, which is
        ``2**total.exponent``. The term is rounded exactly, before it is added. With ``"nearest"``,
        a tie is rounded up. By default such a term is refused.

    Raises
    ------
    TypeError
        If ``total`` is not a ``QuantumFloat``. If ``term`` has none of the types above, for example
        a value that Jasp traces. If either is a ``QuantumModulus``.
    ValueError
        - If the term has bits below the total's resolution and ``rounding`` is not given.
        - If the term is infinite or NaN, or a variable has been deleted.
        - If the circuit exceeds the :ref:`size limits <static-limits>` that apply outside Jasp.
        - If ``total`` shares qubits with the term.
        - If an enclosing control or condition depends on ``total``. This is not checked under Jasp.
        - If the enclosing environments break the rules listed for :func:`q_sqrt`.

    Notes
    -----
    A call under a condition on its own total, such as ``with total == 3:``, is refused only when
    the outermost environment closes. At the top level of a script, the error is then Qrisp's own
    "Cyclic dependency" exception in place of the ``ValueError``. Evaluate the condition into a
    ``QuantumBool`` first.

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
    total_format = checked_format(total, "the total")
    exponent = total_format.exponent
    if rounding is not None:
        check_choice("rounding", rounding, ROUNDINGS)

    def make_spec(formats: Mapping[str, Format]) -> CircuitSpec:
        addend = formats[_TERM] if formats else checked_term(term, _TERM, exponent, rounding)
        # Under Jasp the exponents may be traced. If the term then needs rounding and no rounding
        # was given, it is refused at run time.
        is_exact = addend.exponent >= exponent
        if is_exact is False and rounding is None:
            raise ValueError(
                f"The term has bits below the total's resolution of 2**{exponent}. Pass "
                'rounding="floor", "ceil" or "nearest", or give the total a lower exponent.'
            )
        # If the term needs no rounding, use "floor", because that mode adds no gates.
        needed_rounding = rounding if is_traced(is_exact) or not is_exact else None
        return InPlaceSum(
            total_format,
            addend,
            needed_rounding or "floor",
            name="q_iadd",
            low_t=False,
            formats_fit=is_exact if rounding is None else True,
        )

    inputs = {_TERM: term} if isinstance(term, QuantumVariable) else {}
    Request[QuantumFloat](inputs, make_spec, accepts_bools=True).accumulate(total)
