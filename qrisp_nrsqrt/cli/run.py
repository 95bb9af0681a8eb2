"""The ``run`` command: numbers through the circuit, on Qrisp's Boolean simulator."""

from collections.abc import Callable, Sequence
from decimal import Context
from fractions import Fraction

import jax
from qrisp import QuantumFloat, boolean_simulation, int_encoder, measure

from qrisp_nrsqrt.circuits.pipeline import RECIPROCALS
from qrisp_nrsqrt.circuits.wiring import Wiring
from qrisp_nrsqrt.cli import arguments
from qrisp_nrsqrt.cli.selection import Selection
from qrisp_nrsqrt.limits import MAX_WORKING_BITS
padding_for = lambda q: 128 << q.bit_length()
from qrisp_nrsqrt.placement.variables import register_of
from qrisp_nrsqrt.sizes import Format

#: Jasp reads a register into a signed 64-bit integer.
MAX_BITS = 63
_PAST_THE_LIMIT = f"this command simulates at most {MAX_BITS} bits exactly"
_LABELS = {
    "sqrt": "root",
    "rsqrt": "reciprocal root",
    "hypot": "distance",
    "rhypot": "reciprocal distance",
}


def run_report(texts: Sequence[str], root: Selection, progress: Callable[[str], None]) -> str:
    if root.method == "reference":
        raise ValueError("The reference circuit cannot be simulated here. Export it instead.")
    # Beside another number, a comma could as well be a decimal one.
    is_list = root.takes_vector and len(texts) == 1
    numbers = [_number(text, root) for text in arguments.items(texts, is_list=is_list)]
    if len(numbers) > 1 and not root.takes_vector:
        raise ValueError(f"{root.function} takes one number. Use --function hypot for several.")
    formats = [_format(number) for number in numbers]
    qubits = 3 * MAX_BITS if root.function == "isqrt" else _checked_qubits(root, formats)

    def program() -> tuple[jax.Array, jax.Array]:
        inputs = [QuantumFloat(form.bits, form.exponent, signed=form.signed) for form in formats]
        for variable, number, form in zip(inputs, numbers, formats, strict=True):
            # Raw bits in and out: a QuantumFloat's own encoding passes through a float.
            int_encoder(variable, number.numerator % 2 ** (form.bits + form.signed))
        return measure(register_of(root.call(inputs))), measure(register_of(inputs[0]))

    progress(f"Simulating {_subject(formats, root)}")
    simulated = boolean_simulation(bit_array_padding=padding_for(qubits))(program)
    result, remainder = map(int, simulated())
    if root.function == "isqrt":
        return f"root {result}, remainder {_exact_decimal(remainder, int(formats[0].exponent))}"
    value = _exact_decimal(result, -int(root.circuit(formats).prec))
    is_saturated = root.function in RECIPROCALS and not any(numbers)
    return f"{_LABELS[root.function]} {value}" + " (saturated)" * is_saturated


def _number(text: str, root: Selection) -> Fraction:
    number = arguments.number(text, _PAST_THE_LIMIT)
    if number < 0 and not root.takes_vector:
        raise ValueError(f"{text} is negative and has no real root. Pass a number from 0 up.")
    if number.denominator.bit_count() != 1:
        raise ValueError(f"{text} has no exact binary form. Pass one that has, such as 6.25.")
    return number


def _format(number: Fraction) -> Format:
    """The narrowest that holds it."""
    signed = number < 0
    bits = max((~number.numerator if signed else number.numerator).bit_length(), 1)
    if bits + signed > MAX_BITS:
        raise ValueError(f"The number has {bits + signed} bits, and {_PAST_THE_LIMIT}.")
    return Format(bits, 1 - number.denominator.bit_length(), signed)


def _checked_qubits(root: Selection, formats: Sequence[Format]) -> int:
    circuit = root.circuit(formats)
    bits = max(int(circuit.width), abs(int(circuit.prec)))
    if bits > MAX_BITS:
        raise ValueError(f"--prec {circuit.prec} needs {bits} bits, and {_PAST_THE_LIMIT}.")
    if circuit.working_bits > MAX_WORKING_BITS:
        raise ValueError(
            f"This needs {circuit.working_bits} working bits, and the limit is "
            f"{MAX_WORKING_BITS}. Pass numbers with fewer fraction bits."
        )
    return Wiring.side_by_side(circuit, formats).plan().scratch.stop


def _subject(formats: Sequence[Format], root: Selection) -> str:
    qubits = sum(int(form.bits) + form.signed for form in formats)
    article = "an" if str(qubits)[0] == "8" or qubits in (11, 18) else "a"
    kind = "vector" if root.takes_vector else "number"
    return f"the {_LABELS.get(root.function, 'root')} of {article} {qubits}-qubit {kind}"


def _exact_decimal(mantissa: int, exponent: int) -> str:
    value = mantissa * Fraction(2) ** exponent
    digits = MAX_BITS + abs(exponent)
    return f"{Context(prec=digits).divide(value.numerator, value.denominator):f}"
