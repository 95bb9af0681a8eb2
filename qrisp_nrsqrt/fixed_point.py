"""What the out-of-place roots share: their checks, and their two forms, function and scope."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import reduce
from typing import Literal, TypeAlias, get_args

from qrisp import QuantumFloat

from qrisp_nrsqrt.checks import check_choice, checked_format, checked_integer, checked_out
from qrisp_nrsqrt.circuits.pipeline import RECIPROCALS, SUMS_OF_SQUARES, FixedPointRoot, Operation
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.limits import check_static_limits
from qrisp_nrsqrt.placement import Call, held, place
from qrisp_nrsqrt.placement.guards import check_controls, check_nesting
from qrisp_nrsqrt.placement.variables import low_qubits, new_result, operand
from qrisp_nrsqrt.sizes import Condition, Format, Size, at_least

Method: TypeAlias = Literal["compact", "low_t"]
METHODS: tuple[Method, ...] = get_args(Method)
ROUNDINGS: tuple[Rounding, ...] = get_args(Rounding)


def default_prec(formats: Sequence[Format]) -> Size:
    """The most fraction bits that any input has."""
    return at_least(reduce(at_least, [-form.exponent for form in formats]), 0)


@dataclass(frozen=True)
class Request:
    """The arguments of a call, not yet checked."""

    operation: Operation
    #: Each input, by the words that name it in a message.
    inputs: Mapping[str, QuantumFloat]
    prec: Size | None
    rounding: Rounding
    method: Method

    def compute(self, out: QuantumFloat | None) -> QuantumFloat:
        circuit = self._checked(opens_scope=False)
        out_fits: Condition = True
        if out is None:
            out = self._new_result(circuit)
        else:
            out_fits = checked_out(out, self.inputs, circuit.width, -circuit.prec)
            check_controls(out, "out", changes=True)
        place(self._call(circuit, out, out_fits))
        return out

    def scope(self) -> AbstractContextManager[QuantumFloat]:
        self._checked(opens_scope=True)
        return self._entered()

    @contextmanager
    def _entered(self) -> Iterator[QuantumFloat]:
        # Again, as the scope may be entered later than it was made, and inside other blocks.
        circuit = self._checked(opens_scope=True)
        result = self._new_result(circuit)
        with held(self._call(circuit, result), result):
            yield result

    def _checked(self, *, opens_scope: bool) -> FixedPointRoot:
        formats = tuple(checked_format(variable, role) for role, variable in self.inputs.items())
        if self.prec is None and self.operation not in RECIPROCALS:
            prec = default_prec(formats)
        else:
            prec = checked_integer(self.prec, "prec", "the number of fraction bits of the result")
        check_choice("rounding", self.rounding, ROUNDINGS)
        check_choice("method", self.method, METHODS)
        circuit = FixedPointRoot(
            self.operation,
            formats,
            prec,
            self.rounding,
            opens_scope=opens_scope,
            keeps_carries=self.method == "low_t",
        )
        of_coordinates = self.operation in SUMS_OF_SQUARES
        smaller = "fewer or narrower coordinates" if of_coordinates else "a narrower radicand"
        check_static_limits(circuit, formats, f"a lower prec or {smaller}")
        for role, variable in self.inputs.items():
            check_controls(variable, role, changes=False)
        check_nesting()
        return circuit

    def _new_result(self, circuit: FixedPointRoot) -> QuantumFloat:
        return new_result(self.operation, circuit.width, -circuit.prec, [*self.inputs.values()])

    def _call(self, circuit: FixedPointRoot, result: QuantumFloat, fits: Condition = True) -> Call:
        operands = tuple(map(operand, self.inputs.values(), circuit.formats))
        return Call(circuit, operands, low_qubits(result, circuit.width), fits)
