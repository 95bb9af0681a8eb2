"""The ``export`` command: a root on named registers, with a legend."""

from contextlib import nullcontext

from qrisp import QuantumBool, QuantumFloat, QuantumVariable, control

from qrisp_nrsqrt.adapter.static.environments import session_of
from qrisp_nrsqrt.circuits.function_stages import RoundedPipeline
from qrisp_nrsqrt.cli.kmx import kickmix_text
from qrisp_nrsqrt.cli.live import check_live, make_live
from qrisp_nrsqrt.cli.progress import progress
from qrisp_nrsqrt.cli.qasm import portable_qasm
from qrisp_nrsqrt.cli.registers import Registers, named_registers
from qrisp_nrsqrt.cli.selection import Inputs, Selection
from qrisp_nrsqrt.frontend.limits import MAX_WORKING_BITS

FORMATS = ("qasm3", "qasm2", "kmx")


def export_text(
    inputs: Inputs, selection: Selection, text_format: str, controlled: bool, compile_mcm: bool
) -> str:
    formats = inputs.formats
    # With a negative --prec, the library would take any number of low bits that no gate reads.
    if len(formats) == 1 and formats[0].bits > MAX_WORKING_BITS:
        raise ValueError(f"The limit is {MAX_WORKING_BITS} bits. Export a narrower root.")
    selection.check_static_limits(inputs)

    progress(f"Building and compiling the root of {sum(form.bits for form in formats)} qubits")
    made = [QuantumFloat(form.bits, signed=form.signed) for form in formats]
    count = len(inputs.values)
    names = [f"coordinate_{i}" for i in range(count)] if selection.takes_vector else ["radicand"]
    names += [f"origin_{i}" for i in range(len(inputs.origin))]
    variables: dict[str, QuantumVariable] = dict(zip(names, made, strict=True))
    enable = {"enable": QuantumBool()} if controlled else {}
    live = [*made, *enable.values()]
    make_live(live)
    with control(enable["enable"]) if controlled else nullcontext():
        result = selection.call(made[:count], origin=made[count:] or None)
    variables["root" if selection.in_place else "result"] = result
    compiled = session_of(result).compile(compile_mcm=compile_mcm or text_format == "kmx")
    check_live(compiled, live)

    progress(f"Writing {text_format}")
    registers = named_registers(compiled, variables | enable)
    legend = _legend(registers, selection, formats[0].signed)
    if text_format == "kmx":
        return kickmix_text(compiled, registers, legend)
    return portable_qasm(compiled, registers, text_format, legend)


def _legend(registers: Registers, selection: Selection, signed: bool) -> list[str]:
    direction = {"ceil": "up", "nearest": "to nearest"}.get(selection.rounding or "", "down")
    rounded = f" times 2^{selection.prec or 0}, rounded {direction}" * selection.has_function_stage(
        RoundedPipeline
    )
    roles = {
        "root": "0, and afterwards the root",
        "result": f"0, and afterwards the result{rounded}",
        "enable": "the control",
        "scratch": "0 before and after",
    }
    input_role = (
        "the input, and afterwards the remainder" if selection.in_place else "an input, unchanged"
    )
    lines = [f"{selection.function.title} by qrisp-nrsqrt. Index 0 is the least significant bit."]
    start = 0
    for name, own in registers.items():
        end = start + len(own) - 1
        qubits = f"qubit {start}" if start == end else f"qubits {start}-{end}"
        lines.append(f"{name} ({qubits}): {roles.get(name, input_role)}")
        start = end + 1
    if signed:
        subject = "Each coordinate" if selection.takes_vector else "The radicand"
        lines.append(f"{subject} is in two's complement, with the sign as its last qubit.")
    return lines
