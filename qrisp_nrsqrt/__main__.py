"""Run the command line as ``python -m qrisp_nrsqrt``."""

from qrisp_nrsqrt.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
