"""The command line: its arguments, its errors and its output."""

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
from qrisp_nrsqrt.frontend.limits import MAX_COORDINATE_QUBITS
from qrisp_nrsqrt.frontend.operations import ROUNDINGS
from qrisp_nrsqrt.isqrt import INTEGER_METHODS

#: It stands here, as a clone that is not installed has no metadata to read.


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line, without argparse's usage text."""
        self.exit(2, f"{self.prog}: error: {' '.join(message.split())}\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(arguments.shielded(sys.argv[1:] if argv is None else argv))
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
        # The reader has left, as `head` does. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _output(args: argparse.Namespace) -> str:
    complaint = "an invalid integer for --prec. Pass a whole number, such as 8."
    prec = None if args.prec is None else arguments.integer(args.prec, complaint)
    default = "isqrt" if prec is None and args.rounding is None else "sqrt"
    selection = Selection(args.function or default, prec, args.rounding, args.method)
    if args.command == "run":
        return run_report(args.numbers, args.origin, args.softening, selection)
    texts = arguments.items(args.widths, is_list=args.command == "cost")
    dimensions = _dimensions(args.dimensions)
    widths = map(arguments.width, texts)
    inputs = [selection.integers(width, args.signed, dimensions, args.pair) for width in widths]
    if args.command == "cost":
        return cost_report(inputs, selection, args.controlled, args.json)
    return export_text(inputs[0], selection, args.format, args.controlled, args.compile_mcm)


def _dimensions(text: str | None) -> int | None:
    if text is None:
        return None
    complaint = f"no value for --dimensions. Pass a whole number from 1 to {MAX_COORDINATE_QUBITS}."
    return arguments.integer(text, complaint, lowest=1, highest=MAX_COORDINATE_QUBITS)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="qrisp-nrsqrt", description="Quantum square roots for Qrisp.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # No abbreviations: a later flag would break the scripts that use them.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    def choose(
        subparser: argparse.ArgumentParser, flag: str, among: Sequence[str], note: str
    ) -> None:
        subparser.add_argument(flag, type=arguments.choice, choices=among, help=note)

    run = command("run", "Build the circuit for a number and simulate it.")
    run.add_argument(
        "numbers", nargs="+", metavar="number", help="such as 1234, 6.25 or 1/4; or the coordinates"
    )
    run.add_argument("--origin", nargs="+", metavar="number", help="the point to measure from")
    run.add_argument("--softening", metavar="number", help="its square joins the sum (default: 0)")

    cost = command("cost", "Print what a root costs, by both methods.")
    cost.add_argument("widths", nargs="+", metavar="n", help="the qubits of each input")
    cost.add_argument("--json", action="store_true", help="print JSON in place of a table")

    export = command("export", "Print the circuit of a root as OpenQASM, or for kickmix.")
    export.add_argument("widths", nargs=1, metavar="n", help="the qubits of each input")
    choose(export, "--format", FORMATS, "default: qasm3; kmx is always the measured form")
    export.set_defaults(format="qasm3")
    export.add_argument("--compile-mcm", action="store_true", help="undo ANDs by measurement")

    for subparser in (run, cost, export):
        note = "default: isqrt; sqrt with --prec or --rounding"
        choose(subparser, "--function", [*FUNCTIONS], note)
        subparser.add_argument("--prec", help="the result's fraction bits")
        choose(subparser, "--rounding", ROUNDINGS, "default: floor")
        default_method = "both" if subparser is cost else "compact"
        choose(subparser, "--method", INTEGER_METHODS, f"default: {default_method}")
    for subparser in (cost, export):
        subparser.add_argument("--dimensions", help="the coordinates of a vector (default: 2)")
        subparser.add_argument("--pair", action="store_true", help="measure from a second point")
        subparser.add_argument("--signed", action="store_true", help="add a sign to each input")
        subparser.add_argument("--controlled", action="store_true", help="add a control qubit")
    return parser
