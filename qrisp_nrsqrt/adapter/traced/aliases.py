"""Telling, while Jasp traces, that two registers are certain to be the same.

Jasp makes a new tracer for each ``A[0]`` and for each argument of a cached function, so the same
register can have several tracers. This module compares how two tracers were computed, from records
that JAX does not document.

What the trace does not show is left to ``overlap.py``, at run time. For example, ``qache`` reuses
one trace for all arguments of the same types, so after ``f(a, b)`` the call ``f(a, a)`` runs none
of our Python code.
"""

from collections.abc import Iterator
from typing import Any

import jax
from jax.extend.core import Literal
from qrisp import q_cond, q_switch, q_while_loop, qache

from qrisp_nrsqrt.adapter.probes import callers
from qrisp_nrsqrt.primitives.sizes import is_traced

#: The JAX primitives that indexing an array is made of. Equal inputs give them equal outputs.
_INDEXING = {
    *("slice", "dynamic_slice", "gather", "squeeze", "reshape", "transpose", "iota", "get_size"),
    *("add", "sub", "mul", "lt", "select_n", "convert_element_type", "broadcast_in_dim"),
}
#: The environments whose body is traced even if it never runs.
_CONDITIONAL = ("ClControlEnvironment", "JIterationEnvironment")
#: ``qache`` runs each cached function inside a wrapper. All wrappers share one code object, so this
#: example, which is never called, finds the user's wrappers on the call stack.
_EXAMPLE_WRAPPER = qache(lambda: None)


def are_the_same(first: Any, second: Any) -> bool:
    """Whether two traced registers are certain to be the same, in a call that is certain to run."""
    if first.tracer is second.tracer:
        return True
    return have_same_origin(first, second) and not _may_be_skipped()


def have_same_origin(first: Any, second: Any) -> bool:
    """Whether two traced registers were computed in the same way from the same values."""
    return _Origins().match(first.tracer, second.tracer)


class _Origins:
    """Compares tracers by following them back, even out of the cached functions being traced."""

    def __init__(self) -> None:
        self._passed = dict(_cached_arguments())
        self._matches: dict[tuple[int, int], bool] = {}

    def match(self, first: Any, second: Any) -> bool:
        first, second = self._source(first), self._source(second)
        if not is_traced(first) and not is_traced(second):
            return bool(jax.numpy.shape(first) == jax.numpy.shape(second) == () and first == second)
        if first is second or not (is_traced(first) and is_traced(second)):
            return first is second
        key = id(first), id(second)
        if key not in self._matches:
            self._matches[key] = self._are_computed_alike(first.parent, second.parent)
        return self._matches[key]

    def _are_computed_alike(self, first: Any, second: Any) -> bool:
        return (
            first is not None
            and second is not None
            and first.primitive is second.primitive
            and first.primitive.name.removeprefix("jasp.") in _INDEXING
            and first.params == second.params
            and len(first.in_tracers) == len(second.in_tracers)
            and all(map(self.match, first.in_tracers, second.in_tracers))
        )

    def _source(self, value: Any) -> Any:
        """Follow a value out through arguments and closures, to a constant or its first tracer."""
        while is_traced(value):
            if isinstance(value.val, Literal):
                return value.val.val
            outer = self._passed.get(value.val, value._trace.frame.constvar_to_val.get(value.val))
            if outer is None:
                break
            value = outer
        return value


def _cached_arguments() -> Iterator[tuple[object, object]]:
    """Pair the JAX variable of each argument of a running cached function with the caller's value.

    ``qache`` has an outer function that gets the caller's arguments, and an inner one, which Qrisp
    spells ``ammended_function``, that gets new tracers. We find both on the call stack.
    """
    inside = None
    for frame in callers():
        if frame.f_code.co_name == "ammended_function":
            inside = frame.f_locals
        elif frame.f_code is _EXAMPLE_WRAPPER.__code__ and inside is not None:
            inner, outer = (
                jax.tree.leaves((each["args"], each["kwargs"])) for each in (inside, frame.f_locals)
            )
            pairs = [(a.val, b) for a, b in zip(inner, outer, strict=False) if is_traced(a)]
            # The function may have changed a list that it was given, so the pairs count only if
            # they match the inputs of the trace. The last of those inputs is the quantum state.
            if [variable for variable, _ in pairs] == inside["abs_qst"]._trace.frame.invars[:-1]:
                yield from pairs
            inside = None


def _may_be_skipped() -> bool:
    """Whether a loop or a classical branch is open, in which equal operands prove nothing.

    Jasp traces a body even if it never runs. And when Jasp first traces a ``jrange`` body, the
    index is the start value itself. Two indices can therefore look equal while tracing, although
    they never are equal at run time.
    """
    branching = {each.__code__ for each in (q_cond, q_switch, q_while_loop)}
    if any(frame.f_code in branching for frame in callers()):
        return True
    trace: Any = jax.core.find_top_trace(())
    while hasattr(trace, "frame"):
        stages = [
            equation.params["stage"]
            for equation in trace.frame.get_eqns()
            if equation.params.get("type") in _CONDITIONAL
        ]
        if stages.count("enter") > stages.count("exit"):
            return True
        trace = trace.parent_trace
    return False
