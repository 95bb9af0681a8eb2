"""Whole operations, each a plan of stages. The caller checks the arguments and allocates."""
