"""Costs and speed beside the baselines. Run ``python -m benchmarks`` in the top folder."""
