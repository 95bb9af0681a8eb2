"""The one way to check a call and place it, as a function or as a scope."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Generic, TypeVar, cast

from qrisp import QuantumVariable

from qrisp_nrsqrt.adapter import new_result, place, place_scope
from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.static.environments import is_sure_to_be_clean
from qrisp_nrsqrt.adapter.static.guards import check_controls, check_nesting
from qrisp_nrsqrt.adapter.variables import low_qubits, register_of
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.frontend.checks import check_apart, checked_format, checked_out
from qrisp_nrsqrt.frontend.constant_checks import NoShortFormError
from qrisp_nrsqrt.frontend.limits import check_static_limits
from qrisp_nrsqrt.primitives.sizes import Format

_Result = TypeVar("_Result", bound=QuantumVariable)


@dataclass(frozen=True)
class Request(Generic[_Result]):
    """The arguments of a call, not yet checked."""

    #: Each input, by the words that name it in a message.
    inputs: Mapping[str, QuantumVariable]
    #: It checks the other arguments, and gives the circuit for the inputs' formats.
    design: Callable[[Mapping[str, Format]], CircuitSpec]
    #: Whether an input may be a ``QuantumBool``.
    takes_flags: bool = False
    #: The same request with another number in a role, to try a suggestion before it is made.
    with_constant: "Callable[[str, Fraction], Request[_Result]] | None" = None

    def compute(self, out: _Result | None) -> _Result:
        spec, operands = self._checked(opens_scope=False, out=out)
        if out is not None:
            fits = checked_out(out, self.inputs, spec)
            spec = replace(spec, formats_fit=spec.formats_fit & fits)
            check_controls(out, "out", changes=True)
        if spec.changes_inputs:
            spec = replace(spec, result_is_clean=is_sure_to_be_clean(out))
        result = self._new_result(spec) if out is None else out
        written = register_of(result) if spec.signed else low_qubits(result, spec.width)
        place(Call(spec, operands, written, result_is_given=out is not None))
        return result

    def update(self, total: _Result) -> None:
        """Place a circuit that accumulates, and was designed for the format of this total."""
        spec, operands = self._checked(opens_scope=False)
        check_apart(total, "The total", self.inputs)
        check_controls(total, "the total", changes=True)
        place(Call(spec, operands, register_of(total), result_is_given=True))

    def scope(self) -> AbstractContextManager[_Result]:
        self._checked(opens_scope=True)
        return self._entered()

    @contextmanager
    def _entered(self) -> Iterator[_Result]:
        # Again, as the scope may be entered later than it was made, and inside other blocks.
        spec, operands = self._checked(opens_scope=True)
        result = self._new_result(spec)
        with place_scope(Call(spec, operands, register_of(result)), result):
            yield result

    def _checked(
        self, *, opens_scope: bool, out: _Result | None = None
    ) -> tuple[CircuitSpec, tuple[Operand, ...]]:
        formats = {
            role: checked_format(variable, role, takes_flag=self.takes_flags)
            for role, variable in self.inputs.items()
        }
        try:
            spec = self._designed(formats, opens_scope)
        except NoShortFormError as error:
            accepts = partial(self._accepts, formats, opens_scope, error.role)
            advice = error.suggestions.advice(partial(accepts, None), partial(accepts, out))
            raise ValueError(error.with_advice(advice)) from None
        for role, variable in self.inputs.items():
            check_controls(variable, role, changes=spec.changes_inputs and not opens_scope)
        check_nesting()
        registers = map(register_of, self.inputs.values())
        return spec, tuple(map(Operand, registers, formats.values()))

    def _designed(self, formats: Mapping[str, Format], opens_scope: bool) -> CircuitSpec:
        spec = replace(self.design(formats), opens_scope=opens_scope)
        check_static_limits(spec, [*formats.values()], spec.remedy)
        return spec

    def _accepts(
        self,
        formats: Mapping[str, Format],
        opens_scope: bool,
        role: str,
        out: _Result | None,
        number: Fraction,
    ) -> bool:
        """Whether the call would pass with this number. Another bad constant has its own turn."""
        request = self.with_constant(role, number) if self.with_constant else self
        try:
            spec = request._designed(formats, opens_scope)
            if out is not None:
                checked_out(out, self.inputs, spec)
        except (TypeError, ValueError) as error:
            return isinstance(error, NoShortFormError)
        return True

    def _new_result(self, spec: CircuitSpec) -> _Result:
        return cast(_Result, new_result(spec, [*self.inputs.values()]))
