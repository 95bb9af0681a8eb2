"""The qubits that a function could read, however they are passed to it."""

import dis
import functools
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from inspect import getattr_static
from types import CodeType, FunctionType, MemberDescriptorType, MethodType

import numpy as np
from qrisp import QuantumArray, QuantumCircuit, QuantumVariable, Qubit

#: Their functions are searched for what they enclose, but their globals hold no user's variable.
_LIBRARIES = {"qrisp", "qrisp_nrsqrt", "jax", "numpy", *sys.stdlib_module_names} - {"__main__"}


def qubits_in_reach(*start: object) -> set[Qubit]:
    """Search containers, closures, defaults, and the globals and attributes that the code names."""
    qubits: set[Qubit] = set()
    seen: dict[int, object] = {}
    attribute_names: set[str] = set()
    holders: list[object] = []
    pending = list(start)
    while pending:
        while pending:
            item = pending.pop()
            if id(item) in seen:
                continue
            seen[id(item)] = item
            if isinstance(item, Qubit):
                qubits.add(item)
            elif isinstance(item, FunctionType):
                pending += _referents(item, attribute_names)
            elif (contents := _contents(item)) is not None:
                pending += contents
            if not isinstance(item, Qubit | QuantumVariable | QuantumArray | QuantumCircuit):
                holders.append(item)
        # Code that is found later may name an attribute of an object that was found earlier.
        attributes = (_attribute(holder, name) for holder in holders for name in attribute_names)
        pending = [found for found in attributes if found is not None and id(found) not in seen]
    return qubits


def _contents(item: object) -> list[object] | None:
    if isinstance(item, QuantumVariable):
        return list(item[:])
    if isinstance(item, QuantumArray):
        return list(item.flatten())
    if isinstance(item, Mapping):
        return [*item, *item.values()]
    if isinstance(item, list | tuple | set | frozenset | deque):
        return list(item)
    if isinstance(item, np.ndarray):
        return list(item.flat) if item.dtype == object else []
    if isinstance(item, functools.partial):
        return [item.func, item.args, item.keywords]
    if isinstance(item, MethodType):
        return [item.__func__, item.__self__]
    if isinstance(item, property | staticmethod | classmethod):
        return [item.fget if isinstance(item, property) else item.__func__]
    return None


def _referents(function: FunctionType, attribute_names: set[str]) -> list[object]:
    """What the function refers to. The attributes that it names are added to the set."""
    found: list[object] = [function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The cell is still empty.
            found.append(cell.cell_contents)
    if not _is_library(function.__globals__.get("__name__", "")):
        for instruction in _instructions(function.__code__):
            if instruction.opname == "LOAD_GLOBAL":
                found.append(function.__globals__.get(instruction.argval))
            elif instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                attribute_names.add(instruction.argval)
    attribute_names.update(("__call__", "__getitem__", "__iter__"))
    return found


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _attribute(holder: object, name: str) -> object:
    """The attribute if there is one, without running any code of the holder's."""
    found = getattr_static(holder, name, None)
    if isinstance(found, MemberDescriptorType) and not isinstance(holder, type):
        return getattr(holder, name, None)
    return found


def _is_library(module_name: str) -> bool:
    return module_name.partition(".")[0] in _LIBRARIES
