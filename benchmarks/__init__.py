"""Costs and speed beside the baselines. Run ``python -m benchmarks`` from the top of the checkout."""
