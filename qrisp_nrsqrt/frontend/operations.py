"""The out-of-place operations, which leave their inputs unchanged, and their options.

The circuit of such an operation has two stages. The input stage computes one integer from the
inputs, such as their sum of squares. The function stage computes the result from that integer, such
as its square root. Each operation below names its function stage, and its caller supplies the input
stage.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from qrisp_nrsqrt.circuits.function_stages import (
    ExactValue,
    IsNegative,
    IsNotNegative,
    ReciprocalRoot,
    RoundedPipeline,
    SquareRoot,
)
from qrisp_nrsqrt.circuits.input_stages import ExactInputStage, RadicandStage
from qrisp_nrsqrt.circuits.pipeline import Pipeline
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.checks import check_choice, checked_integer
from qrisp_nrsqrt.primitives.sizes import Size, at_least

Method: TypeAlias = Literal["compact", "low_t"]
METHODS: tuple[Method, ...] = get_args(Method)
ROUNDINGS: tuple[Rounding, ...] = get_args(Rounding)


@dataclass(frozen=True)
class ExactOperation:
    """An operation whose result needs no rounding."""

    #: The name of the gate in the circuit.
    name: str
    function_stage: type[ExactValue | IsNegative]

    def spec(self, input_stage: ExactInputStage, *, method: str = "compact") -> Pipeline:
        """Check the method, and return the circuit's spec."""
        check_choice("method", method, METHODS)
        return self.function_stage(input_stage, name=self.name, low_t=method == "low_t")


@dataclass(frozen=True)
class RoundedOperation:
    """A square root or its reciprocal, whose result is rounded to a multiple of ``2**-prec``."""

    #: The name of the gate in the circuit. It starts with "q_", as OpenQASM reserves "sqrt".
    name: str
    function_stage: type[RoundedPipeline]

    def spec(
        self,
        input_stage: RadicandStage,
        *,
        prec: Size | None = None,
        rounding: Rounding = "floor",
        method: str = "compact",
    ) -> Pipeline:
        """Check the options, and return the circuit's spec."""
        check_choice("method", method, METHODS)
        if prec is None and self.function_stage.has_default_prec:
            prec = at_least(-input_stage.finest_exponent, 0)
        prec = checked_integer(prec, "prec", "the number of fraction bits of the result")
        check_choice("rounding", rounding, ROUNDINGS)
        low_t = method == "low_t"
        return self.function_stage(input_stage, prec, rounding, name=self.name, low_t=low_t)


OutOfPlaceOperation: TypeAlias = ExactOperation | RoundedOperation

SQRT = RoundedOperation("q_sqrt", SquareRoot)
RSQRT = RoundedOperation("q_rsqrt", ReciprocalRoot)
HYPOT = RoundedOperation("q_hypot", SquareRoot)
RHYPOT = RoundedOperation("q_rhypot", ReciprocalRoot)
SUMSQ = ExactOperation("q_sumsq", ExactValue)
PRODUCT = ExactOperation("q_prod", ExactValue)
LESS = ExactOperation("q_less", IsNegative)
NOT_LESS = ExactOperation("q_less", IsNotNegative)
