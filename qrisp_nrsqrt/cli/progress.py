"""Progress messages. They go to stderr, so that stdout holds nothing but the result."""

import sys


def progress(message: str) -> None:
    print(f"{message} ...", file=sys.stderr, flush=True)
