"""``python -m qrisp_nrsqrt``."""

import sys

from qrisp_nrsqrt.cli import main

if __name__ == "__main__":
    sys.exit(main())
