"""The table of the out-of-place operations: each is a load and a core."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from qrisp_nrsqrt.circuits.comparisons import Difference
from qrisp_nrsqrt.circuits.function_stages import (
    ExactValue,
    IsNegative,
    IsNotNegative,
    ReciprocalRoot,
    RoundedPipeline,
    SquareRoot,
)
from qrisp_nrsqrt.circuits.input_stages import InputStage, Radicand, SumOfSquares
from qrisp_nrsqrt.circuits.pipeline import Pipeline
from qrisp_nrsqrt.circuits.products import Product
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.checks import check_choice, checked_integer
from qrisp_nrsqrt.primitives.constants import ZERO, Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.sizes import Size, at_least

Method: TypeAlias = Literal["compact", "low_t"]
METHODS: tuple[Method, ...] = get_args(Method)
ROUNDINGS: tuple[Rounding, ...] = get_args(Rounding)


@dataclass(frozen=True)
class OutOfPlaceOperation:
    #: That of its gate. OpenQASM reserves the bare word "sqrt".
    name: str
    input_stage: type[InputStage]
    function_stage: type[Pipeline]

    def spec(
        self,
        values: tuple[FormatOrConstant, ...],
        origin: tuple[FormatOrConstant, ...] = (),
        softening: Constant = ZERO,
        *,
        prec: Size | None = None,
        rounding: Rounding = "floor",
        method: str = "compact",
    ) -> Pipeline:
        """Check the options. ``prec`` and ``rounding`` are for a core that rounds."""
        input_stage = self.input_stage(values, origin, softening)
        check_choice("method", method, METHODS)
        if not issubclass(self.function_stage, RoundedPipeline):
            return self.function_stage(input_stage, name=self.name, low_t=method == "low_t")
        if prec is None and self.function_stage.has_default_prec:
            prec = at_least(-input_stage.finest_exponent, 0)
        prec = checked_integer(prec, "prec", "the number of fraction bits of the result")
        check_choice("rounding", rounding, ROUNDINGS)
        return self.function_stage(
            input_stage, prec, rounding, name=self.name, low_t=method == "low_t"
        )


SQRT = OutOfPlaceOperation("q_sqrt", Radicand, SquareRoot)
RSQRT = OutOfPlaceOperation("q_rsqrt", Radicand, ReciprocalRoot)
HYPOT = OutOfPlaceOperation("q_hypot", SumOfSquares, SquareRoot)
RHYPOT = OutOfPlaceOperation("q_rhypot", SumOfSquares, ReciprocalRoot)
SUMSQ = OutOfPlaceOperation("q_sumsq", SumOfSquares, ExactValue)
PRODUCT = OutOfPlaceOperation("q_prod", Product, ExactValue)
SQUARE = OutOfPlaceOperation("q_prod", SumOfSquares, ExactValue)
LESS = OutOfPlaceOperation("q_less", Difference, IsNegative)
AT_LEAST = OutOfPlaceOperation("q_less", Difference, IsNotNegative)
