"""Reading from the call stack what Qrisp is doing now, where Qrisp keeps no other record of it."""

from collections.abc import Callable
from types import FrameType

from qrisp import IterationEnvironment, fuse_adjacents, qompiler

from qrisp_nrsqrt.adapter.probes import callers


def frames_of(function: Callable[..., object]) -> list[FrameType]:
    """Return the frame of each call of ``function`` that is in progress, from the innermost out."""
    return [frame for frame in callers() if frame.f_code is function.__code__]


def is_fusing() -> bool:
    """Whether Qrisp's compiler is running its pass that fuses adjacent gates."""
    return bool(frames_of(fuse_adjacents.__wrapped__))


def is_precompiling() -> bool:
    """Whether an iteration with ``precompile=True`` is running Qrisp's compiler on its body."""
    outer_frames = (frame.f_back for frame in frames_of(qompiler))
    code = IterationEnvironment.compile.__code__
    return any(frame and frame.f_code is code for frame in outer_frames)


def users_stack_level() -> int:
    """Return the ``stacklevel`` that makes the caller's warning point at the user's ``with``."""
    for level, frame in enumerate(callers()):
        if not frame.f_globals.get("__name__", "").startswith(("qrisp_nrsqrt.", "contextlib")):
            return level
    return 1
