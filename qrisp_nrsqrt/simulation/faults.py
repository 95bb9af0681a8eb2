"""A qubit that is 1 where it has to be 0, and the words for that."""

from typing import NamedTuple, TypeAlias

from qrisp_nrsqrt.simulation.steps import Kind

#: Our call that runs now or ran last, and whether it still runs.
Place: TypeAlias = tuple[str, bool] | None

_EVENTS = {
    Kind.FREE: "is freed",
    Kind.AND: "is the target of an AND",
    Kind.UNCOMPUTE_AND: "is uncomputed as the target of an AND",
    Kind.END_CLEAN: "is left behind, neither uncomputed nor returned",
    Kind.MEASURE: "is measured",
    Kind.RESET: "is reset",
}
_USUAL_CAUSES = (
    "The usual causes are that the body of a scope changed the value of an input or of the "
    "result, that out was not 0, or that {}"
)
_AND_ADVICE = _USUAL_CAUSES.format(
    "Qrisp's gidney_adder or qcla is under a control, in which case use q_iadd."
)
_MEASUREMENT_ADVICE = (
    "A measurement or reset that depends on the input stops the inputs from interfering. "
    "Uncompute the qubit with gates instead."
)
_ADVICE = {
    Kind.FREE: _USUAL_CAUSES.format("a variable was deleted before it was uncomputed."),
    Kind.AND: _AND_ADVICE,
    Kind.UNCOMPUTE_AND: _AND_ADVICE,
    Kind.END_CLEAN: (
        "Unless the qubit is 1 on every input, it stays entangled with the input. Use a scope, "
        "uncompute its variable, or return its variable, alone or in a flat list or tuple."
    ),
    Kind.MEASURE: _MEASUREMENT_ADVICE,
    Kind.RESET: _MEASUREMENT_ADVICE,
}


class Cause(NamedTuple):
    kind: Kind
    slot: int
    place: Place


class DirtyQubit(RuntimeError):
    """For the caller of a runner to put into words."""

    def __init__(self, cause: Cause, wire: int, probability: float = 1) -> None:
        """``wire`` is the sparse simulator's, or on bits the wire's value in each row."""
        super().__init__(f"A dirty qubit {_EVENTS[cause.kind]}.")
        self.cause, self.wire, self.probability = cause, wire, probability

    def message(self, subject: str, when: str, advice: str | None = None) -> str:
        kind, _, place = self.cause
        where = f" {'in' if place[1] else 'after'} {place[0]}" if place else ""
        where *= kind is not Kind.END_CLEAN
        return f"{subject} {_EVENTS[kind]}{where}, and is 1 {when}. {advice or _ADVICE[kind]}"
