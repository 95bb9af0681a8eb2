"""The ``run`` command: numbers through the gates that the public function places."""

from collections.abc import Sequence
from contextlib import nullcontext
from fractions import Fraction
from functools import partial

from qrisp import QuantumFloat

from qrisp_nrsqrt.circuits.function_stages import ReciprocalRoot
from qrisp_nrsqrt.cli import arguments
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.selection import Inputs, Selection
from qrisp_nrsqrt.frontend.constant_checks import checked_constant, exact_decimal
from qrisp_nrsqrt.frontend.limits import never_compiled
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.sizes import Format
from qrisp_nrsqrt.table import oracle_table

#: A result is printed in full, so it can be no longer than a number that is typed.
_LARGEST_PREC = arguments.MAX_DIGITS * 10 // 3
#: Numbers and results of this width are promised to run, in any count and by any method.
_ALWAYS_RUN_BITS = 63


def run_report(
    texts: Sequence[str],
    origin_texts: Sequence[str] | None,
    softening_text: str | None,
    selection: Selection,
) -> str:
    selection.check_vector_flag("--origin", origin_texts is not None)
    selection.check_vector_flag("--softening", softening_text is not None)
    is_vector = selection.takes_vector
    numbers = _numbers(texts, is_list=is_vector, is_radicand=not is_vector)
    if len(numbers) > 1 and not is_vector:
        raise ValueError(f"{selection.name} takes one number. Use --function hypot for several.")
    origin = None if origin_texts is None else _numbers(origin_texts, is_list=True)
    if origin is not None and len(origin) != len(numbers):
        raise ValueError(f"--origin needs one number for each coordinate: pass {len(numbers)}.")
    softening = None if softening_text is None else _numbers([softening_text], is_list=False)[0]
    if abs(selection.prec or 0) > _LARGEST_PREC:
        raise ValueError(f"--prec is too far from 0 to print. The limit is {_LARGEST_PREC}.")
    formats = tuple(map(_format, numbers))
    constants = tuple(map(Constant.of, origin or ())), Constant.of(softening or Fraction())
    inputs = Inputs(formats, *constants)
    widest = max(int(selection.spec(inputs).width), *(int(form.bits) for form in formats))

    with never_compiled() if widest <= _ALWAYS_RUN_BITS else nullcontext():
        selection.check_static_limits(inputs)
        progress(f"Simulating {_subject(formats, selection)}")
        variables = [QuantumFloat(form.bits, form.exponent, signed=form.signed) for form in formats]
        call = partial(selection.call, origin=origin, softening=softening)
        table = oracle_table(call, variables, inputs=[numbers])
    report = f"{selection.function.label} {exact_decimal(Fraction(table.results.item()))}"
    if selection.in_place:
        report += f", remainder {exact_decimal(Fraction(table.after[0].item()))}"
    is_at_origin = (numbers == origin if origin else not any(numbers)) and not softening
    return report + " (saturated)" * (is_at_origin and selection.has_function_stage(ReciprocalRoot))


def _numbers(texts: Sequence[str], *, is_list: bool, is_radicand: bool = False) -> list[Fraction]:
    numbers = []
    # Beside another number, a comma could as well be a decimal one.
    for text in arguments.items(texts, is_list=is_list and len(texts) == 1):
        number = arguments.number(text)
        if number < 0 and is_radicand:
            raise ValueError(f"{text} is negative and has no real root. Pass a number from 0 up.")
        checked_constant(number, "an argument", grid=-8)
        numbers.append(number)
    return numbers


def _format(number: Fraction) -> Format:
    """The narrowest that holds it."""
    signed = number < 0
    bits = max((~number.numerator if signed else number.numerator).bit_length(), 1)
    return Format(bits, 1 - number.denominator.bit_length(), signed)


def _subject(formats: Sequence[Format], selection: Selection) -> str:
    qubits = sum(int(form.bits) + form.signed for form in formats)
    article = "an" if str(qubits)[0] == "8" or qubits in (11, 18) else "a"
    kind = "vector" if selection.takes_vector else "number"
    return f"the {selection.function.label} of {article} {qubits}-qubit {kind}"
