"""The call that ``--function``, ``--prec``, ``--rounding`` and ``--method`` select."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from qrisp import QuantumFloat

from qrisp_nrsqrt import q_hypot, q_isqrt, q_rhypot, q_rsqrt, q_sqrt, q_sumsq
from qrisp_nrsqrt.circuits.function_stages import ReciprocalRoot, RoundedPipeline
from qrisp_nrsqrt.circuits.input_stages import Radicand, SumOfSquares
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend import operations
from qrisp_nrsqrt.frontend.limits import check_static_limits
from qrisp_nrsqrt.isqrt import IntegerMethod, in_place_root_spec
from qrisp_nrsqrt.primitives.constants import ZERO, Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.sizes import Format


class FunctionChoice(NamedTuple):
    """One of the values of ``--function``."""

    call: Callable[..., QuantumFloat]
    #: The operation that describes the circuit. It is ``None`` for isqrt, which works in place.
    operation: operations.OutOfPlaceOperation | None
    #: The name of the result in the output of ``run``.
    label: str
    #: The first words of the legend of an export.
    title: str
    takes_vector: bool = False


FUNCTIONS = {
    "isqrt": FunctionChoice(q_isqrt, None, "root", "Integer square root"),
    "sqrt": FunctionChoice(q_sqrt, operations.SQRT, "root", "Square root"),
    "rsqrt": FunctionChoice(q_rsqrt, operations.RSQRT, "reciprocal root", "Reciprocal square root"),
    "hypot": FunctionChoice(
        q_hypot, operations.HYPOT, "distance", "Length of a vector", takes_vector=True
    ),
    "rhypot": FunctionChoice(
        q_rhypot,
        operations.RHYPOT,
        "reciprocal distance",
        "Reciprocal length of a vector",
        takes_vector=True,
    ),
    "sumsq": FunctionChoice(
        q_sumsq, operations.SUMSQ, "sum of squares", "Sum of squares", takes_vector=True
    ),
}


class Inputs(NamedTuple):
    """The formats of a call's variables, and the values of its constants."""

    #: The format of the radicand, or of each coordinate.
    values: tuple[Format, ...]
    origin: tuple[FormatOrConstant, ...] = ()
    softening: Constant = ZERO

    @property
    def formats(self) -> list[Format]:
        """The formats of all input variables: the radicand or the coordinates, then the origin."""
        return [side for side in (*self.values, *self.origin) if isinstance(side, Format)]


@dataclass(frozen=True)
class Selection:
    """A function and its options. An omitted option is ``None``.

    Creating a selection raises ``ValueError`` if the options do not suit the function.
    """

    name: str
    prec: int | None
    rounding: Rounding | None
    method: IntegerMethod | None

    def __post_init__(self) -> None:
        if not self.has_function_stage(RoundedPipeline) and (
            self.prec is not None or self.rounding
        ):
            alternative = "hypot" if self.takes_vector else "sqrt"
            raise ValueError(
                f"{self.name} takes no --prec or --rounding. Use --function {alternative}."
            )
        if self.has_function_stage(ReciprocalRoot) and self.prec is None:
            raise ValueError(
                f"{self.name} needs --prec, the number of fraction bits of its result."
            )
        if not self.in_place and self.method == "reference":
            raise ValueError(
                "--method reference is for isqrt alone. Use --method compact or low_t."
            )

    @property
    def function(self) -> FunctionChoice:
        return FUNCTIONS[self.name]

    @property
    def in_place(self) -> bool:
        """Whether the function is isqrt, the only one here that changes its input."""
        return self.function.operation is None

    @property
    def takes_vector(self) -> bool:
        return self.function.takes_vector

    def has_function_stage(self, kind: type) -> bool:
        operation = self.function.operation
        return operation is not None and issubclass(operation.function_stage, kind)

    def check_vector_flag(self, flag: str, is_given: bool) -> None:
        if is_given and not self.takes_vector:
            raise ValueError(f"{flag} is for coordinates. Use --function sumsq, hypot or rhypot.")

    def integer_inputs(
        self, width: int, signed: bool, dimensions: int | None, pair: bool
    ) -> Inputs:
        """Return the inputs for ``cost`` and ``export``, which are integers of ``width`` bits."""
        self.check_vector_flag("--dimensions", dimensions is not None)
        self.check_vector_flag("--pair", pair)
        values = (Format(width, 0, signed),) * ((dimensions or 2) if self.takes_vector else 1)
        return Inputs(values, values if pair else ())

    def spec(self, inputs: Inputs) -> CircuitSpec:
        operation = self.function.operation
        if operation is None:
            return in_place_root_spec(inputs.values[0], self.method or "compact")
        if isinstance(operation, operations.RoundedOperation) and not self.takes_vector:
            return operation.spec(Radicand(inputs.values[0]), **self._options())
        return operation.spec(SumOfSquares(*inputs), **self._options())

    def check_static_limits(self, inputs: Inputs) -> None:
        """Check the size limits up front, so that the error gives advice in terms of flags."""
        remedy = "a lower --prec or " * self.has_function_stage(RoundedPipeline) + "fewer bits"
        check_static_limits(self.spec(inputs), inputs.formats, remedy, method_syntax="--method {}")

    def call(self, variables: Sequence[QuantumFloat], **vector_options: object) -> QuantumFloat:
        """Call the public function, leaving out every option that is ``None``."""
        return self.function.call(*variables, **self._options(**vector_options))

    def _options(self, **others: object) -> dict[str, Any]:
        options = {"prec": self.prec, "rounding": self.rounding, "method": self.method, **others}
        return {name: value for name, value in options.items() if value is not None}
