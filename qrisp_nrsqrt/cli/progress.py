"""What a command is busy with. It goes to stderr, so that stdout holds the result alone."""

import sys


def progress(message: str) -> None:
    print(f"{message} ...", file=sys.stderr, flush=True)
