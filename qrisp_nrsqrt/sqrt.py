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
    """DOC"""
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
