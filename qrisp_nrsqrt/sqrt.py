"""The out-of-place, fixed-point root: ``q_sqrt``."""

from dataclasses import replace

from qrisp import QuantumFloat

from qrisp_nrsqrt.checks import (
    check_choice,
    check_static_limit,
    checked_format,
    checked_integer,
    checked_out,
    sign_qubits,
)
from qrisp_nrsqrt.circuits.rounded_root import ROUNDINGS, RoundedRoot
from qrisp_nrsqrt.placement import Call, place
from qrisp_nrsqrt.placement.call import unique_name
from qrisp_nrsqrt.placement.environments import check_controls
from qrisp_nrsqrt.sizes import at_least, at_most, choose


def q_sqrt(
    radicand: QuantumFloat,
    prec: int | None = None,
    *,
    rounding: str = "floor",
    out: QuantumFloat | None = None,
) -> QuantumFloat:
    """Return the fixed-point square root, exactly rounded, and leave ``radicand`` as it is.

    The map is ``|a>|0> -> |a>|s>``, where ``s`` is ``sqrt(a)`` rounded to a multiple of
    ``2**-prec``, and 0 for a negative ``a``. Nothing is left over, so Qrisp can uncompute ``s``.
    Rounding an unsigned radicand down to ``m`` result bits takes at most ``m*m - 1`` ANDs, or one
    if ``m`` is 1. It is also the method ``QuantumFloat.sqrt``.

    Parameters
    ----------
    radicand : QuantumFloat
        Signed or not, with any exponent.
    prec : int, optional
        The result's fraction bits, by default as many as the radicand has. It may be negative:
        -2 rounds to a multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        With ``"nearest"``, a tie goes up.
    out : QuantumFloat, optional
        Takes the result in place of a new variable. It has the exponent ``-prec``, is wide enough,
        and must hold 0, which no circuit can check. Under ``invert`` it holds the result to clear.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable with the exponent ``-prec``, just wide enough for the
        root of the largest radicand.

    Raises
    ------
    TypeError
        If ``radicand`` or ``out`` is no ``QuantumFloat`` or is a ``QuantumModulus``, or if ``prec``
        is no integer.
    ValueError
        For a deleted variable, an unknown rounding, or a static circuit where the radicand's
        integer bits and twice ``prec`` come to more than 512. For an ``out`` that is too narrow,
        has another exponent or shares qubits with the radicand. If an enclosing control depends on
        ``out``, or is one of the radicand's own qubits.

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_sqrt
    >>> a = QuantumFloat(2)
    >>> a[:] = 2
    >>> below, above = q_sqrt(a, prec=4), q_sqrt(a, prec=4, rounding="ceil")
    >>> multi_measurement([a, below, above])
    {(2, 1.375, 1.4375): 1.0}
    """
    radicand_format = checked_format(radicand, "The radicand")
    bits, exponent = radicand_format.bits, radicand_format.exponent
    if prec is None:
        fraction_bits = at_least(-exponent, 0)
    else:
        fraction_bits = checked_integer(prec, "prec", "the number of fraction bits of the result")
    check_choice("rounding", rounding, ROUNDINGS)
    circuit = RoundedRoot(bits, exponent + 2 * fraction_bits, rounding)
    check_static_limit(circuit.scaled_bits, "Use a lower prec or a narrower radicand")
    check_controls(radicand, "the radicand", changes=False)
    width = circuit.width
    out_fits = checked_out(out, radicand, width, -fraction_bits)

    if out is None:
        out = QuantumFloat(width, -fraction_bits, qs=radicand.qs, name=unique_name("sqrt"))
    # A traced format cannot be refused, so a bad one gets the empty circuit.
    circuit = replace(circuit, bits=choose(out_fits, bits, 0))
    signs = sign_qubits(radicand, radicand_format)
    place(Call(circuit, radicand.reg[0:bits], signs, out.reg[0 : at_most(width, out.size)]))
    return out
