"""The ``export`` command, which prints a circuit with comments that describe its registers."""

from contextlib import nullcontext

from qrisp import QuantumBool, QuantumFloat, QuantumVariable, control

from qrisp_nrsqrt.adapter.static.sessions import session_of
from qrisp_nrsqrt.circuits.function_stages import RoundedPipeline
from qrisp_nrsqrt.cli.kmx import kickmix_text
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.qasm import portable_qasm
from qrisp_nrsqrt.cli.registers import Registers, named_registers
from qrisp_nrsqrt.cli.selection import Inputs, Selection
from qrisp_nrsqrt.frontend.limits import MAX_WORKING_BITS
from qrisp_nrsqrt.tools.adapter.live_inputs import check_live, make_live

FORMATS = ("qasm3", "qasm2", "kmx")


def export_text(
    inputs: Inputs, selection: Selection, text_format: str, controlled: bool, compile_mcm: bool
) -> str:
    """Build and compile the selected call, and return it as text in ``text_format``."""
    formats = inputs.formats
    # With a negative --prec, no gate reads the input's low bits, so even a huge input can pass the
    # size limits. The export would still have to create a qubit for every bit.
    if len(formats) == 1 and formats[0].bits > MAX_WORKING_BITS:
        raise ValueError(
            f"An exported input may have at most {MAX_WORKING_BITS} bits. Use fewer bits."
        )
    selection.check_static_limits(inputs)

    input_bits = sum(form.bits for form in formats)
    progress(f"Building and compiling {selection.name} for {input_bits} input bits")
    input_variables = [QuantumFloat(form.bits, signed=form.signed) for form in formats]
    count = len(inputs.values)
    names = [f"coordinate_{i}" for i in range(count)] if selection.takes_vector else ["radicand"]
    names += [f"origin_{i}" for i in range(len(inputs.origin))]
    variables: dict[str, QuantumVariable] = dict(zip(names, input_variables, strict=True))
    controls = {"enable": QuantumBool()} if controlled else {}
    # The inputs get their values outside the circuit, so Qrisp must not use them as ancillas.
    # make_live reserves their qubits from the start of the circuit.
    live = [*input_variables, *controls.values()]
    make_live(live)
    with control(controls["enable"]) if controlled else nullcontext():
        result = selection.call(input_variables[:count], origin=input_variables[count:] or None)
    variables["root" if selection.in_place else "result"] = result
    compiled = session_of(result).compile(compile_mcm=compile_mcm or text_format == "kmx")
    check_live(compiled, live)

    progress(f"Writing {text_format}")
    registers = named_registers(compiled, variables | controls)
    legend = _legend(registers, selection, formats[0].signed)
    if text_format == "kmx":
        return kickmix_text(compiled, registers, legend)
    return portable_qasm(compiled, registers, text_format, legend)


def _legend(registers: Registers, selection: Selection, signed: bool) -> list[str]:
    """Return the comment lines that say which qubits each register has, and what it holds."""
    direction = {"ceil": "up", "nearest": "to nearest"}.get(selection.rounding or "", "down")
    is_rounded = selection.has_function_stage(RoundedPipeline)
    rounded = f" times 2^{selection.prec or 0}, rounded {direction}" if is_rounded else ""
    descriptions = {
        "root": "0, and afterwards the root",
        "result": f"0, and afterwards the result{rounded}",
        "enable": "the control",
        "scratch": "0 before and after",
    }
    input_description = (
        "the input, and afterwards the remainder" if selection.in_place else "an input, unchanged"
    )
    lines = [f"{selection.function.title} by qrisp-nrsqrt. Index 0 is the least significant bit."]
    start = 0
    for name, wires in registers.items():
        end = start + len(wires) - 1
        qubits = f"qubit {start}" if start == end else f"qubits {start}-{end}"
        lines.append(f"{name} ({qubits}): {descriptions.get(name, input_description)}")
        start = end + 1
    if signed:
        subject = "Each coordinate" if selection.takes_vector else "The radicand"
        lines.append(f"{subject} is in two's complement, with the sign as its last qubit.")
    return lines
