"""One call of a public root on named variables, and what it must give."""

from dataclasses import dataclass
from functools import cached_property

from qrisp import QuantumFloat

import qrisp_nrsqrt
from qrisp_nrsqrt.circuits.pipeline import FixedPointRoot
from qrisp_nrsqrt.sizes import Format
from tests.harness.exact import exact_code, root_and_remainder, value_of


@dataclass(frozen=True)
class Variable:
    name: str
    bits: int
    exponent: int = 0
    signed: bool = False

    @property
    def size(self):
        return self.bits + self.signed

    def make(self):
        return QuantumFloat(self.bits, self.exponent, signed=self.signed, name=f"{self.name}*")

    def value(self, code):
        return value_of(code, self.bits, self.exponent, self.signed)

    def __repr__(self):
        return self.name


@dataclass(frozen=True)
class Root:
    operation: str
    inputs: tuple[Variable, ...]
    method: str
    prec: int = 0
    rounding: str = "floor"

    @property
    def in_place(self):
        return self.operation == "isqrt"

    @cached_property
    def width(self):
        """Only to make an ``out`` that fits. Other tests hold the widths against exact values."""
        if self.in_place:
            return max((self.inputs[0].bits + self.inputs[0].exponent + 1) // 2, 1)
        formats = tuple(Format(v.bits, v.exponent, v.signed) for v in self.inputs)
        flags = {"opens_scope": False, "keeps_carries": False}
        return FixedPointRoot(self.operation, formats, self.prec, self.rounding, **flags).width

    def function(self, *inputs, **out):
        return getattr(qrisp_nrsqrt, f"q_{self.operation}")(*inputs, **self._options(), **out)

    def scope(self, *inputs):
        return getattr(qrisp_nrsqrt, f"{self.operation}_scope")(*inputs, **self._options())

    def apply(self, codes, result, forward):
        """The model. It raises ``Misuse`` where ``result`` does not hold what it has to."""
        radicand = self.inputs[0]
        if self.in_place and not forward:
            codes[radicand] += codes[result] ** 2 << -radicand.exponent
            if codes[radicand] >= 2**radicand.size:
                raise Misuse
        if self.in_place:
            form = radicand.bits, radicand.exponent, radicand.signed
            exact, remainder = root_and_remainder(codes[radicand], *form)
            if forward:
                codes[radicand] = remainder
        else:
            values = [variable.value(codes[variable]) for variable in self.inputs]
            exact = exact_code(self.operation, values, self.prec, self.rounding, self.width)
        if codes[result] != (0 if forward else exact):
            raise Misuse
        codes[result] ^= exact

    def _options(self):
        fixed_point = {} if self.in_place else {"prec": self.prec, "rounding": self.rounding}
        return {"method": self.method, **fixed_point}


class Misuse(Exception):
    """The program breaks a rule that no circuit can check, so it has no right answer."""
