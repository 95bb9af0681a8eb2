"""The bar of a long run."""

import sys
from typing import Any

from tqdm import tqdm

#: The seconds after which a run shows it.
BAR_DELAY = 2


def bar(total: int, unit: str) -> Any:
    is_watched = sys.stderr is not None and (
        sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
    )
    look: dict[str, Any] = {"desc": "Simulating", "unit": f" {unit}", "unit_scale": True}
    return tqdm(
        total=total, miniters=1, delay=BAR_DELAY, leave=False, disable=not is_watched, **look
    )
