"""The steps that all public functions and scopes share: check the call, and place its gates."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, Generic, TypeVar, cast

from qrisp import QuantumVariable

from qrisp_nrsqrt.adapter import new_result, place, place_scope
from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.static.clean_results import is_sure_to_be_clean
from qrisp_nrsqrt.adapter.static.guards import check_controls, check_nesting
from qrisp_nrsqrt.adapter.variables import register_of
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.frontend.checks import check_disjoint, checked_format, checked_out
from qrisp_nrsqrt.frontend.constant_checks import NoShortFormError
from qrisp_nrsqrt.frontend.limits import check_static_limits
from qrisp_nrsqrt.primitives.sizes import Format, at_most

_Result = TypeVar("_Result", bound=QuantumVariable)
_Held = TypeVar("_Held")


class _Scope(AbstractContextManager[_Held]):
    """A context manager that can be entered once. As a decorator, it opens anew for each call."""

    def __init__(self, make_context: Callable[[], Any]) -> None:
        self._make_context = make_context
        self._context: Any = None

    def __enter__(self) -> _Held:
        if self._context is not None:
            raise ValueError(
                "This scope has been entered before, and a scope can be entered only once. Create "
                "a new scope for each with statement, as in: with sqrt_scope(a) as root."
            )
        context = self._make_context()
        held: _Held = context.__enter__()
        self._context = context
        return held

    def __exit__(self, *error: object) -> Any:
        return self._context.__exit__(*error)

    def __call__(self, function: Callable[..., object]) -> Any:
        return self._make_context()(function)


@dataclass(frozen=True)
class Request(Generic[_Result]):
    """The arguments of one call of a public function, before they are checked.

    A public function builds a request, and then calls ``compute``, ``accumulate`` or ``scope``.
    """

    #: The input variables, by role.
    inputs: Mapping[str, QuantumVariable]
    #: A function that takes the inputs' formats by role, checks the call's other arguments, and
    #: returns the circuit's spec.
    make_spec: Callable[[Mapping[str, Format]], CircuitSpec]
    #: Whether an input may be a ``QuantumBool``.
    accepts_bools: bool = False
    #: A function that returns this request with another number in the given role. It lets an error
    #: message try out a constant before suggesting it.
    with_constant: "Callable[[str, Fraction], Request[_Result]] | None" = None

    def compute(self, out: _Result | None) -> _Result:
        """Place the circuit, and return its result in ``out`` or in a new variable."""
        spec, operands = self._check(opens_scope=False, out=out)
        if out is not None:
            fits = checked_out(out, self.inputs, spec)
            spec = replace(spec, formats_fit=spec.formats_fit & fits)
            check_controls(out, "out", changes=True)
        if spec.changes_inputs:
            spec = replace(spec, result_is_clean=is_sure_to_be_clean(out))
        result = self._new_result(spec) if out is None else out
        qubits = register_of(result)
        written = qubits if spec.signed else qubits[0 : at_most(spec.width, result.size)]
        place(Call(spec, operands, written, result_is_given=out is not None))
        return result

    def accumulate(self, total: _Result) -> None:
        """Place a circuit that adds to ``total``.

        The total is not one of the inputs, so ``make_spec`` must get its format in another way.
        """
        spec, operands = self._check(opens_scope=False)
        check_disjoint(total, "The total", self.inputs)
        check_controls(total, "the total", changes=True)
        place(Call(spec, operands, register_of(total), result_is_given=True))

    def scope(self) -> AbstractContextManager[_Result]:
        """Check the call now, and return a context manager that places it when entered."""
        return self.scope_yielding(lambda result: result)

    def scope_yielding(self, held: Callable[[_Result], _Held]) -> AbstractContextManager[_Held]:
        """Like ``scope``, but the ``with`` statement gets ``held(result)``."""
        self._check(opens_scope=True)
        return _Scope(partial(self._scope_context, held))

    @contextmanager
    def _scope_context(self, held: Callable[[_Result], _Held]) -> Iterator[_Held]:
        # The checks run again, as a scope may be entered later and inside other environments.
        spec, operands = self._check(opens_scope=True)
        result = self._new_result(spec)
        with place_scope(Call(spec, operands, register_of(result)), result):
            yield held(result)

    def _check(
        self, *, opens_scope: bool, out: _Result | None = None
    ) -> tuple[CircuitSpec, tuple[Operand, ...]]:
        """Check the inputs, the options and the enclosing environments.

        Return the circuit's spec and one operand for each input, which pairs its qubits with its
        format. ``out`` is not checked here, and only helps to choose the constant that an error
        message suggests.
        """
        formats = {
            role: checked_format(variable, role, accepts_bool=self.accepts_bools)
            for role, variable in self.inputs.items()
        }
        try:
            spec = self._spec_within_limits(formats, opens_scope)
        except NoShortFormError as error:
            accepts = partial(self._accepts_constant, formats, opens_scope, error.role)
            advice = error.suggestions.advice(partial(accepts, None), partial(accepts, out))
            raise ValueError(f"{error.problem} {advice}{error.postscript}") from None
        for role, variable in self.inputs.items():
            check_controls(variable, role, changes=spec.changes_inputs and not opens_scope)
        check_nesting()
        registers = map(register_of, self.inputs.values())
        return spec, tuple(map(Operand, registers, formats.values()))

    def _spec_within_limits(self, formats: Mapping[str, Format], opens_scope: bool) -> CircuitSpec:
        spec = replace(self.make_spec(formats), opens_scope=opens_scope)
        check_static_limits(spec, [*formats.values()], spec.remedy)
        return spec

    def _accepts_constant(
        self,
        formats: Mapping[str, Format],
        opens_scope: bool,
        role: str,
        out: _Result | None,
        number: Fraction,
    ) -> bool:
        """Whether the call would be accepted with ``number`` in the given role.

        The answer is also yes if the call fails because another constant has no short binary form.
        The user gets a separate error for that constant on the next attempt.
        """
        request = self.with_constant(role, number) if self.with_constant else self
        try:
            spec = request._spec_within_limits(formats, opens_scope)
            if out is not None:
                checked_out(out, self.inputs, spec)
        except (TypeError, ValueError) as error:
            return isinstance(error, NoShortFormError)
        return True

    def _new_result(self, spec: CircuitSpec) -> _Result:
        return cast(_Result, new_result(spec, [*self.inputs.values()]))
