"""The progress bar of a long simulation."""

import sys
from typing import Any

from tqdm import tqdm

#: The bar appears once a run has taken this many seconds.
BAR_DELAY = 2


def progress_bar(total: int, unit: str) -> Any:
    """Return a bar that shows only on a terminal or in a notebook."""
    is_watched = sys.stderr is not None and (
        sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
    )
    style: dict[str, Any] = {"desc": "Simulating", "unit": f" {unit}", "unit_scale": True}
    return tqdm(
        total=total, miniters=1, delay=BAR_DELAY, leave=False, disable=not is_watched, **style
    )
