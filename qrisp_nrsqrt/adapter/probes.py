"""Raising an error when one of Qrisp's internals that we rely on has changed.

A *probe* is any code in the adapter that looks for something that Qrisp does not document, such as
an attribute or a function on the call stack. If Qrisp renames that thing, the probe finds nothing,
which looks like a valid answer. A *trial* is a tiny program in which a probe must find something.
Each trial runs once in a process, when it is first needed.
"""

import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib.metadata import version
from types import FrameType

from qrisp import QuantumEnvironment, QuantumSession, QuantumVariable, fast_append


def unsupported_qrisp(problem: str) -> RuntimeError:
    """Return the error to raise. ``problem`` is a clause such as "it has no X"."""
    return RuntimeError(
        f"Qrisp {version('qrisp')} is not supported by qrisp-nrsqrt: {problem}, so the circuit "
        "could be wrong. Upgrade qrisp-nrsqrt, or install an earlier version of Qrisp."
    )


def set_existing_attributes(target: object, **attributes: object) -> None:
    """Set attributes of one of Qrisp's objects, and raise if it does not have them already.

    A plain assignment to a renamed attribute would create a new one, which Qrisp never reads.
    """
    for name, value in attributes.items():
        if not hasattr(target, name):
            owner = target if isinstance(target, type) else type(target)
            raise unsupported_qrisp(f"its {owner.__name__} has no attribute {name}")
        setattr(target, name, value)


def trial(ability: str) -> Callable[[Callable[[], bool]], Callable[[], None]]:
    """Return a decorator that makes a trial of a function.

    The function returns whether a probe works. Once decorated, it returns nothing, and raises if
    the probe does not work. A pass is remembered, and a failure raises at every call. ``ability``
    completes the error's sentence "qrisp-nrsqrt cannot ...".
    """

    def decorate(program: Callable[[], bool]) -> Callable[[], None]:
        @cache
        def check() -> None:
            problem = f"with this version, qrisp-nrsqrt cannot {ability}"
            try:
                has_passed = _run_apart(program)
            except Exception as error:
                raise unsupported_qrisp(problem) from error
            if not has_passed:
                raise unsupported_qrisp(problem)

        return check

    return decorate


def callers() -> Iterator[FrameType]:
    """Yield the frames of the call stack, from the innermost out.

    Inside a trial, the frames end where the trial began, so that the user's program stays hidden.
    """
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_code is not _run_apart.__code__:
        yield frame
        frame = frame.f_back


def _run_apart(program: Callable[[], bool]) -> bool:
    """Run a trial with the user's open environments, sessions and variables hidden from Qrisp.

    Otherwise the user's environments would take in a trial's gates, and ``auto_uncompute`` would
    take a trial's variables for the user's.
    """
    innermost = QuantumEnvironment.deepest_environment[0]
    sessions, variables = QuantumSession.qs_tracker, QuantumVariable.live_qvs
    # Qrisp takes the suffixes of some variable names from this counter.
    counter = QuantumVariable.creation_counter
    QuantumVariable.creation_counter = counter.copy()
    QuantumEnvironment.deepest_environment[0] = None
    QuantumSession.qs_tracker, QuantumVariable.live_qvs = [], []
    try:
        # While Qrisp compiles an environment, it neither checks gates nor merges their sessions. A
        # trial may start at such a time, so fast_append(0) turns both back on.
        with fast_append(0):
            return program()
    finally:
        QuantumEnvironment.deepest_environment[0] = innermost
        QuantumSession.qs_tracker, QuantumVariable.live_qvs = sessions, variables
        QuantumVariable.creation_counter = counter
