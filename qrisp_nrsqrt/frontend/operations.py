"""The table of the out-of-place operations: each is a load and a core."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from qrisp_nrsqrt.circuits.comparisons import Difference
from qrisp_nrsqrt.circuits.function_stages import NoSign, Reciprocal, Root, Rounded, Sign, Value
from qrisp_nrsqrt.circuits.input_stages import Load, Radicand, SumOfSquares
from qrisp_nrsqrt.circuits.pipeline import Pipeline
from qrisp_nrsqrt.circuits.products import Product
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.checks import check_choice, checked_integer
from qrisp_nrsqrt.primitives.constants import ZERO, Constant, Side
from qrisp_nrsqrt.primitives.sizes import Size, at_least

Method: TypeAlias = Literal["compact", "low_t"]
METHODS: tuple[Method, ...] = get_args(Method)
ROUNDINGS: tuple[Rounding, ...] = get_args(Rounding)


@dataclass(frozen=True)
class Operation:
    #: That of its gate. OpenQASM reserves the bare word "sqrt".
    name: str
    load: type[Load]
    core: type[Pipeline]

    def circuit(
        self,
        values: tuple[Side, ...],
        origin: tuple[Side, ...] = (),
        softening: Constant = ZERO,
        *,
        prec: Size | None = None,
        rounding: Rounding = "floor",
        method: str = "compact",
    ) -> Pipeline:
        """Check the options. ``prec`` and ``rounding`` are for a core that rounds."""
        load = self.load(values, origin, softening)
        check_choice("method", method, METHODS)
        if not issubclass(self.core, Rounded):
            return self.core(load, name=self.name, low_t=method == "low_t")
        if prec is None and self.core.has_default_prec:
            prec = at_least(-load.finest, 0)
        prec = checked_integer(prec, "prec", "the number of fraction bits of the result")
        check_choice("rounding", rounding, ROUNDINGS)
        return self.core(load, prec, rounding, name=self.name, low_t=method == "low_t")


SQRT = Operation("q_sqrt", Radicand, Root)
RSQRT = Operation("q_rsqrt", Radicand, Reciprocal)
HYPOT = Operation("q_hypot", SumOfSquares, Root)
RHYPOT = Operation("q_rhypot", SumOfSquares, Reciprocal)
SUMSQ = Operation("q_sumsq", SumOfSquares, Value)
PRODUCT = Operation("q_prod", Product, Value)
SQUARE = Operation("q_prod", SumOfSquares, Value)
LESS = Operation("q_less", Difference, Sign)
AT_LEAST = Operation("q_less", Difference, NoSign)
