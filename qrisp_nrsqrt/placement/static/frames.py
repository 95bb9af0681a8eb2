"""What Qrisp is doing now, from the call stack, where it keeps no other record."""

import sys
import traceback
from collections.abc import Callable
from itertools import takewhile
from types import FrameType


def running(function: Callable[..., object]) -> list[FrameType]:
    """Each call of Qrisp's ``function`` that has led here, from the innermost out."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    return [frame for frame in frames if frame.f_code is function.__code__]


def is_asked_by(function: Callable[..., object]) -> bool:
    """Whether ``function`` itself reads the property that calls this."""
    return sys._getframe(2).f_code is function.__code__


def users_stack_level() -> int:
    """The ``stacklevel`` at which a warning of the caller's points at the user's ``with``."""
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1))
    )
    ours = takewhile(lambda name: name.startswith(("qrisp_nrsqrt.", "contextlib")), modules)
    return len([*ours]) + 1
