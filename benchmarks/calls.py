"""The public calls by name, and a copy that outlives a scope. The tests use these too."""

from qrisp import cx

import qrisp_nrsqrt


def function_of(operation):
    return getattr(qrisp_nrsqrt, f"q_{operation}")


def scope_of(operation):
    return getattr(qrisp_nrsqrt, f"{operation}_scope")


def copy_of(a):
    temporary = a.duplicate(qs=a.qs)
    cx(a, temporary)
    return temporary
