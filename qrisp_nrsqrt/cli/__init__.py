"""The command line: its arguments, and what goes to stdout and stderr."""

import argparse
import os
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import NoReturn

from qrisp_nrsqrt.cli.cost import METHODS, cost_report
from qrisp_nrsqrt.cli.export import FORMATS, export_qasm
from qrisp_nrsqrt.cli.run import parse_number, run_report
from qrisp_nrsqrt.fixed_point import ROUNDINGS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line, without argparse's usage text."""
        self.exit(2, f"{self.prog}: error: {' '.join(message.split())}\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    try:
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
    if args.command == "run":
        return run_report(args.number, args.prec, args.rounding, _progress)
    if args.command == "cost":
        return cost_report(args.widths, args.signed, args.controlled, args.json)
    return export_qasm(
        args.width,
        args.format,
        method=args.method,
        signed=args.signed,
        controlled=args.controlled,
        compile_mcm=args.compile_mcm,
        progress=_progress,
    )


def _progress(message: str) -> None:
    print(f"{message} ...", file=sys.stderr, flush=True)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="qrisp-nrsqrt", description="Quantum square roots for Qrisp.")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # No abbreviations: a later flag would break the scripts that use them.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    run = command("run", "Build the circuit for a number and simulate it.")
    run.add_argument("number", type=_number, help="such as 1234 or 6.25")
    run.add_argument("--prec", type=int, help="print the root with this many fraction bits")
    run.add_argument("--rounding", choices=ROUNDINGS, help="round it this way (default: floor)")

    cost = command("cost", "Print what q_isqrt costs, by both methods.")
    cost.add_argument("widths", type=_width, nargs="+", metavar="n", help="the radicand's qubits")
    cost.add_argument("--json", action="store_true", help="print JSON in place of a table")

    export = command("export", "Print the circuit of q_isqrt as OpenQASM.")
    export.add_argument("width", type=_width, metavar="n", help="the radicand's qubits")
    export.add_argument("--format", choices=FORMATS, default="qasm3", help="default: qasm3")
    export.add_argument("--method", choices=METHODS, default="compact", help="default: compact")
    export.add_argument(
        "--compile-mcm", action="store_true", help="undo ANDs by measurement (qasm3 only)"
    )

    for subparser in (cost, export):
        subparser.add_argument("--signed", action="store_true", help="add a sign qubit")
        subparser.add_argument("--controlled", action="store_true", help="add a control qubit")
    return parser


def _number(text: str) -> Fraction:
    try:
        return parse_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _width(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a width. Pass a whole number from 1 up.")
    return int(text)
