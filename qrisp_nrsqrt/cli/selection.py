"""The root that ``--function``, ``--prec``, ``--rounding`` and ``--method`` select."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, cast, get_args

from qrisp import QuantumFloat

from qrisp_nrsqrt.circuits.pipeline import RECIPROCALS, SUMS_OF_SQUARES, FixedPointRoot, Operation
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.fixed_point import Method, Request, default_prec
from qrisp_nrsqrt.isqrt import IntegerMethod, q_isqrt
from qrisp_nrsqrt.limits import check_static_limits
from qrisp_nrsqrt.sizes import Format

Function: TypeAlias = Literal["isqrt"] | Operation
FUNCTIONS: tuple[Function, ...] = ("isqrt", *get_args(Operation))


@dataclass(frozen=True)
class Selection:
    """``None`` stands for an option that was not given."""

    function: Function
    prec: int | None
    rounding: Rounding | None
    method: IntegerMethod | None

    def __post_init__(self) -> None:
        if self.function == "isqrt" and (self.prec is not None or self.rounding):
            raise ValueError("isqrt takes no --prec or --rounding. Use --function sqrt.")
        if self.function in RECIPROCALS and self.prec is None:
            raise ValueError(f"{self.function} needs --prec, the fraction bits of its result.")
        if self.function != "isqrt" and self.method == "reference":
            raise ValueError("--method reference is for isqrt alone. Use compact or low_t.")

    @property
    def takes_vector(self) -> bool:
        return self.function in SUMS_OF_SQUARES

    def formats(self, width: int, signed: bool, dimensions: int | None) -> list[Format]:
        """The integer inputs of ``cost`` and ``export``."""
        if dimensions is not None and not self.takes_vector:
            raise ValueError("--dimensions counts coordinates. Use --function hypot or rhypot.")
        return [Format(width, 0, signed)] * ((dimensions or 2) if self.takes_vector else 1)

    def circuit(self, formats: Sequence[Format]) -> FixedPointRoot:
        """For any function but isqrt."""
        return FixedPointRoot(
            cast(Operation, self.function),
            tuple(formats),
            default_prec(formats) if self.prec is None else self.prec,
            self.rounding or "floor",
            opens_scope=False,
            keeps_carries=self.method == "low_t",
        )

    def check_static_limits(self, formats: Sequence[Format]) -> None:
        if self.function != "isqrt":
            check_static_limits(self.circuit(formats), formats, "a lower --prec or fewer bits")

    def call(self, inputs: Sequence[QuantumFloat]) -> QuantumFloat:
        method = self.method or "compact"
        if self.function == "isqrt":
            return q_isqrt(inputs[0], method=method)
        by_role = {f"input {number}": each for number, each in enumerate(inputs, 1)}
        rounding = self.rounding or "floor"
        request = Request(self.function, by_role, self.prec, rounding, cast(Method, method))
        return request.compute(None)
