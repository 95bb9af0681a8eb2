"""The command line, ``qrisp-nrsqrt``. This file defines its flags, and reports its errors.

- ``run.py``, ``cost.py`` and ``export.py`` are the three commands. Each returns the text to print.
- ``arguments.py`` parses the numbers and choices that the user types.
- ``selection.py`` turns the flags that all commands share into a call of a public function.
- ``registers.py`` groups the qubits of an exported circuit into named registers.
- ``qasm.py`` and ``kmx.py`` write an exported circuit as OpenQASM, and in the format of Google's
  simulator kickmix.
- ``progress.py`` prints progress messages.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from qrisp_nrsqrt import __version__
from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from qrisp_nrsqrt.cli import arguments
from qrisp_nrsqrt.cli.cost import cost_report
from qrisp_nrsqrt.cli.export import FORMATS, export_text
from qrisp_nrsqrt.cli.run import run_report
from qrisp_nrsqrt.cli.selection import FUNCTIONS, Selection
from qrisp_nrsqrt.frontend.limits import MAX_INPUT_QUBITS
from qrisp_nrsqrt.frontend.operations import ROUNDINGS
from qrisp_nrsqrt.isqrt import INTEGER_METHODS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Print the error on one line, without argparse's usage text, and exit with status 2."""
        self.exit(2, f"{self.prog}: error: {' '.join(message.split())}\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. A bad argument raises ``SystemExit``."""
    parser = _parser()
    args = parser.parse_args(
        arguments.protect_negative_numbers(sys.argv[1:] if argv is None else argv)
    )
    try:
        with garbage_collection_paused():
            output = _output(args)
    except ValueError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        return 130
    try:
        print(output, flush=True)
    except BrokenPipeError:
        # The reader has closed the pipe, as `head` does. Python flushes stdout again when it exits,
        # so stdout is redirected to keep that from raising a second error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _output(args: argparse.Namespace) -> str:
    complaint = "an invalid integer for --prec. Pass a whole number, such as 8."
    prec = None if args.prec is None else arguments.parse_integer(args.prec, complaint)
    default_function = "isqrt" if prec is None and args.rounding is None else "sqrt"
    selection = Selection(args.function or default_function, prec, args.rounding, args.method)
    if args.command == "run":
        return run_report(args.numbers, args.origin, args.softening, selection)
    texts = arguments.split_at_commas(args.widths, is_list=args.command == "cost")
    dimensions = _dimensions(args.dimensions)
    widths = map(arguments.parse_width, texts)
    inputs = [
        selection.integer_inputs(width, args.signed, dimensions, args.pair) for width in widths
    ]
    if args.command == "cost":
        return cost_report(inputs, selection, args.controlled, args.json)
    return export_text(inputs[0], selection, args.format, args.controlled, args.compile_mcm)


def _dimensions(text: str | None) -> int | None:
    if text is None:
        return None
    complaint = f"not valid for --dimensions. Pass a whole number from 1 to {MAX_INPUT_QUBITS}."
    return arguments.parse_integer(text, complaint, lowest=1, highest=MAX_INPUT_QUBITS)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="qrisp-nrsqrt",
        description="Simulate, count and export quantum circuits for square roots and distances.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def add_command(name: str, summary: str) -> argparse.ArgumentParser:
        # Abbreviated flags are refused, because a new flag could make one ambiguous in a script.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    run = add_command("run", "Build the circuit for the given numbers, and simulate it on them.")
    cost = add_command("cost", "Count the qubits, Toffoli gates and T gates of one call.")
    export = add_command("export", "Print the circuit of one call in OpenQASM or kickmix format.")
    _add_function_flags(run, default_method="compact")
    _add_function_flags(
        cost, default_method="compact and low_t, or for isqrt compact and reference"
    )
    _add_function_flags(export, default_method="compact")
    _add_input_flags(cost)
    _add_input_flags(export)

    run.add_argument(
        "numbers",
        nargs="+",
        metavar="number",
        help="the radicand, such as 1234, 6.25 or 1/4, or the coordinates of a vector",
    )
    run.add_argument(
        "--origin",
        nargs="+",
        metavar="number",
        help="the point from which a distance is measured, with one number for each coordinate",
    )
    run.add_argument(
        "--softening",
        metavar="number",
        help="a number whose square is added to the sum of squares (default: 0)",
    )

    width_help = "the number of bits of each integer input, not counting a sign"
    cost.add_argument("widths", nargs="+", metavar="n", help=f"{width_help}; several may be given")
    cost.add_argument("--json", action="store_true", help="print JSON in place of a table")

    export.add_argument("widths", nargs=1, metavar="n", help=width_help)
    _add_choice(
        export,
        "--format",
        FORMATS,
        "OpenQASM 3, OpenQASM 2, or the format of Google's simulator kickmix; kmx implies "
        "--compile-mcm (default: qasm3)",
    )
    export.set_defaults(format="qasm3")
    export.add_argument(
        "--compile-mcm",
        action="store_true",
        help="use measurement-based uncomputation, which saves T gates but measures mid-circuit",
    )
    return parser


def _add_function_flags(command: argparse.ArgumentParser, default_method: str) -> None:
    _add_choice(
        command,
        "--function",
        [*FUNCTIONS],
        "isqrt is the integer square root with its remainder, sqrt is the fixed-point square root, "
        "rsqrt is 1/sqrt, hypot is the length of a vector, rhypot is 1/hypot, and sumsq is the "
        "sum of squares (default: isqrt, or sqrt if --prec or --rounding is given)",
    )
    command.add_argument(
        "--prec",
        help="the number of fraction bits of the result; rsqrt and rhypot require it "
        "(default: as many as the inputs have)",
    )
    _add_choice(command, "--rounding", ROUNDINGS, "how the result is rounded (default: floor)")
    _add_choice(
        command,
        "--method",
        INTEGER_METHODS,
        "the circuit: compact takes the fewest qubits, reference is the published circuit for "
        f"isqrt, and low_t spends qubits to save T gates (default: {default_method})",
    )


def _add_input_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--dimensions", help="the number of coordinates for hypot, rhypot or sumsq (default: 2)"
    )
    command.add_argument(
        "--pair",
        action="store_true",
        help="compute the distance between two points that are both held in qubits",
    )
    command.add_argument("--signed", action="store_true", help="add a sign qubit to each input")
    command.add_argument(
        "--controlled", action="store_true", help="put the call under one control qubit"
    )


def _add_choice(
    command: argparse.ArgumentParser, flag: str, choices: Sequence[str], help_text: str
) -> None:
    command.add_argument(flag, type=arguments.normalize_choice, choices=choices, help=help_text)
