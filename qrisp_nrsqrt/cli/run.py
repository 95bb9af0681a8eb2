"""The ``run`` command, which simulates the gates of a public function on the given numbers."""

from collections.abc import Sequence
from contextlib import nullcontext
from fractions import Fraction
from functools import partial

from qrisp import QuantumFloat

from qrisp_nrsqrt.circuits.function_stages import ReciprocalRoot
from qrisp_nrsqrt.cli import arguments
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.selection import Inputs, Selection
from qrisp_nrsqrt.frontend.constant_checks import exact_decimal
from qrisp_nrsqrt.frontend.limits import never_compiled
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.sizes import Format
from qrisp_nrsqrt.table import oracle_table

#: The result is printed with all its digits, so --prec is limited to about MAX_DIGITS digits. A
#: decimal digit is worth about 10/3 bits.
_LARGEST_PREC = arguments.MAX_DIGITS * 10 // 3
#: If the numbers and the result have at most this many bits each, only the limit on working bits
#: applies. The other static limits guard Qrisp's compiler, which this command does not use.
_MAX_BITS_WITHOUT_COMPILE_LIMITS = 63


def run_report(
    texts: Sequence[str],
    origin_texts: Sequence[str] | None,
    softening_text: str | None,
    selection: Selection,
) -> str:
    """Parse the numbers, simulate the selected call on them, and return the line to print."""
    selection.check_vector_flag("--origin", origin_texts is not None)
    selection.check_vector_flag("--softening", softening_text is not None)
    is_vector = selection.takes_vector
    numbers = _parse_numbers(texts, is_list=is_vector, is_radicand=not is_vector)
    if len(numbers) > 1 and not is_vector:
        raise ValueError(f"{selection.name} takes one number. Use --function hypot for several.")
    origin = None if origin_texts is None else _parse_numbers(origin_texts, is_list=True)
    if origin is not None and len(origin) != len(numbers):
        raise ValueError(
            f"--origin needs one number for each coordinate: pass {len(numbers)} of them, not "
            f"{len(origin)}."
        )
    softening = (
        None if softening_text is None else _parse_numbers([softening_text], is_list=False)[0]
    )
    if abs(selection.prec or 0) > _LARGEST_PREC:
        raise ValueError(
            "--prec is too far from 0, so the result would be too long to print. Pass a value "
            f"from {-_LARGEST_PREC} to {_LARGEST_PREC}."
        )
    formats = tuple(map(_narrowest_format, numbers))
    constants = tuple(map(Constant.of, origin or ())), Constant.of(softening or Fraction())
    inputs = Inputs(formats, *constants)
    widest = max(int(selection.spec(inputs).width), *(int(form.bits) for form in formats))

    with never_compiled() if widest <= _MAX_BITS_WITHOUT_COMPILE_LIMITS else nullcontext():
        selection.check_static_limits(inputs)
        progress(f"Simulating {_describe_call(formats, selection)}")
        variables = [QuantumFloat(form.bits, form.exponent, signed=form.signed) for form in formats]
        call = partial(selection.call, origin=origin, softening=softening)
        table = oracle_table(call, variables, inputs=[numbers])
    report = f"{selection.function.label} {exact_decimal(Fraction(table.results.item()))}"
    if selection.in_place:
        report += f", remainder {exact_decimal(Fraction(table.after[0].item()))}"
    is_at_origin = (numbers == origin if origin else not any(numbers)) and not softening
    return report + " (saturated)" * (is_at_origin and selection.has_function_stage(ReciprocalRoot))


def _parse_numbers(
    texts: Sequence[str], *, is_list: bool, is_radicand: bool = False
) -> list[Fraction]:
    numbers = []
    # Among several arguments, as in `1,5 2,5`, a comma could be a decimal comma, so it is refused.
    for text in arguments.split_at_commas(texts, is_list=is_list and len(texts) == 1):
        if is_radicand and arguments.parse_number(text) < 0:
            raise ValueError(f"{text} is negative and has no real root. Pass 0 or more.")
        numbers.append(arguments.parse_dyadic_number(text))
    return numbers


def _narrowest_format(number: Fraction) -> Format:
    signed = number < 0
    bits = max((~number.numerator if signed else number.numerator).bit_length(), 1)
    return Format(bits, 1 - number.denominator.bit_length(), signed)


def _describe_call(formats: Sequence[Format], selection: Selection) -> str:
    qubits = sum(int(form.bits) + form.signed for form in formats)
    article = "an" if str(qubits)[0] == "8" or qubits in (11, 18) else "a"
    kind = "vector" if selection.takes_vector else "number"
    return f"the {selection.function.label} of {article} {qubits}-qubit {kind}"
