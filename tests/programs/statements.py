"""What a program is made of.

``run`` places a statement, given the live Qrisp variables. ``apply`` is its model: it changes the
codes of one basis state, forward or in reverse, and counts quarter turns under the key "phase".
"""

from contextlib import nullcontext
from dataclasses import dataclass

from qrisp import (
    IterationEnvironment,
    QuantumEnvironment,
    auto_uncompute,
    check_for_tracing_mode,
    conjugate,
    control,
    cx,
    gate_wrap,
    invert,
    jrange,
    mcz,
    merge,
    quantum_condition,
    s,
    x,
)

from qrisp_nrsqrt import q_iadd
from tests.programs.roots import Root, Variable


def run_all(statements, live):
    for statement in statements:
        statement.run(live)


def apply_all(statements, codes, forward):
    for statement in statements if forward else reversed(statements):
        statement.apply(codes, forward)


@dataclass
class Xor:
    """``target ^= source``. It makes the target if that is not yet live."""

    source: Variable
    target: Variable

    def run(self, live):
        if self.target not in live:
            live[self.target] = self.target.make()
        for i in range(min(self.source.size, self.target.size)):
            cx(live[self.source][i], live[self.target][i])

    def apply(self, codes, forward):
        codes[self.target] ^= codes[self.source] % 2**self.target.size


@dataclass
class Add:
    """A sum onto a total that may hold anything."""

    term: Variable
    total: Variable
    rounding: str

    def run(self, live):
        q_iadd(live[self.total], live[self.term], rounding=self.rounding)

    def apply(self, codes, forward):
        self.total.add(codes, self.term.value(codes[self.term]), self.rounding, forward)


@dataclass
class Turn:
    """A quarter turn where a bit is set."""

    variable: Variable
    bit: int

    def run(self, live):
        s(live[self.variable][self.bit])

    def apply(self, codes, forward):
        codes["phase"] += (codes[self.variable] >> self.bit & 1) * (1 if forward else -1)


@dataclass
class Mark:
    """A half turn where all their bits are set: one gate on the very wires of a call."""

    variables: tuple[Variable, ...]

    def run(self, live):
        mcz([qubit for variable in self.variables for qubit in live[variable]], method="gray")

    def apply(self, codes, forward):
        codes["phase"] += 2 * all(codes[each] == 2**each.size - 1 for each in self.variables)


@dataclass
class Borrow:
    """A variable that is made, turns the phase by a copy of a bit, and is deleted."""

    source: Variable
    helper: Variable

    def run(self, live):
        helper = self.helper.make()
        cx(live[self.source][0], helper[0])
        s(helper[0])
        cx(live[self.source][0], helper[0])
        helper.delete()

    def apply(self, codes, forward):
        Turn(self.source, 0).apply(codes, forward)


@dataclass
class Write:
    """A root whose result stays. Variables that are not yet live are made here."""

    root: Root
    result: Variable
    how: str

    def run(self, live):
        is_new = self.how == "new" and self.result not in live
        for variable in self.root.inputs + (() if is_new else (self.result,)):
            if variable not in live:
                live[variable] = variable.make()
        inputs = [live[variable] for variable in self.root.inputs]
        if is_new:
            live[self.result] = self.root.function(*inputs)
        elif self.how == "<<":
            (live[self.result] << self.root.function)(*inputs)
        else:
            self.root.function(*inputs, out=live[self.result])

    def apply(self, codes, forward):
        self.root.apply(codes, self.result, forward)


@dataclass
class Peek:
    """A root that the body reads, and that is then uncomputed in one of many ways."""

    root: Root
    result: Variable
    how: str
    #: If set, the root's first input is a temporary copy of this.
    original: Variable | None
    #: Whether that copy is cleared by automatic uncomputation.
    uncomputes_copy: bool
    body: list

    def run(self, live):
        is_made_before = self.result in live
        if self.how == "auto_uncompute":
            auto_uncompute(lambda *_: self._run(live))(*live.values())
        else:
            self._run(live)
        if not is_made_before:
            live.pop(self.result, None)

    def _run(self, live):
        copy = self.root.inputs[0]
        if self.original:
            Xor(self.original, copy).run(live)
        self._peek(live, [live[variable] for variable in self.root.inputs])
        if self.original and not self.uncomputes_copy:
            Xor(self.original, copy).run(live)
            live[copy].delete()
        elif self.original and self.how != "auto_uncompute" and not live[copy].is_deleted():
            live[copy].uncompute()
        if self.original:
            del live[copy]

    def _peek(self, live, inputs):
        function = self.root.function
        if self.how == "scope":
            with self.root.scope(*inputs) as held:
                live[self.result] = held[0] if self.root.in_place else held
                run_all(self.body, live)
            return
        is_made_before = self.result in live
        if self.how == "conjugate":
            if not is_made_before:
                live[self.result] = self.result.make()
            with conjugate(function)(*inputs, out=live[self.result]):
                run_all(self.body, live)
            if not is_made_before:
                live[self.result].delete()
            return
        if self.how == "gate_wrap":
            function = gate_wrap(permeability="args", is_qfree=True)(function)
        out = {"out": live[self.result]} if is_made_before else {}
        result = live[self.result] = function(*inputs, **out)
        if self.how == "recompute":
            self._recompute(live, result)
            return
        run_all(self.body, live)
        if self.how == "invert":
            with invert():
                function(*inputs, out=result)
            if not is_made_before:
                result.delete()
        elif self.how != "auto_uncompute":
            if self.root.in_place:
                inputs[0].uncompute(do_it=False)
            result.uncompute()

    def _recompute(self, live, result):
        made_from_it = live[self.result] = self.result.make()
        cx(result, made_from_it)
        result.uncompute(recompute=True)
        run_all(self.body, live)
        made_from_it.uncompute()

    def apply(self, codes, forward):
        copying = [Xor(self.original, self.root.inputs[0])] if self.original else []
        computing = [*copying, Write(self.root, self.result, "out")]
        apply_all(computing, codes, True)
        apply_all(self.body, codes, forward)
        apply_all(computing, codes, False)


@dataclass
class Control:
    qubits: list[tuple[Variable, int]]
    ctrl_state: str
    invert: bool
    body: list

    def run(self, live):
        qubits = [live[variable][bit] for variable, bit in self.qubits]
        with control(qubits, ctrl_state=self.ctrl_state, invert=self.invert):
            run_all(self.body, live)

    def apply(self, codes, forward):
        state = "".join(str(codes[variable] >> bit & 1) for variable, bit in self.qubits)
        if (state == self.ctrl_state) != self.invert:
            apply_all(self.body, codes, forward)


@dataclass
class Condition:
    """On where the variable, or the root's result, has this code."""

    variable: Variable
    root: Root | None
    code: int
    body: list

    def run(self, live):
        @quantum_condition
        @auto_uncompute
        def holds(*inputs):
            tested = self.root.function(*inputs) if self.root else inputs[0]
            value = self.variable.value(self.code)
            return tested == (bool(value) if self.variable.is_flag else float(value))

        inputs = self.root.inputs if self.root else [self.variable]
        with holds(*(live[variable] for variable in inputs)):
            run_all(self.body, live)

    def apply(self, codes, forward):
        evaluated = codes.copy()
        if self.root:
            self.root.apply(evaluated, self.variable, True)
        if evaluated[self.variable] == self.code:
            apply_all(self.body, codes, forward)


@dataclass
class Conjugate:
    """The compute function flips a bit, and then runs its own statements."""

    flipped: Variable
    compute: list
    body: list

    def run(self, live):
        def compute(flipped):
            x(flipped[0])
            run_all(self.compute, live)

        with conjugate(compute)(live[self.flipped]):
            run_all(self.body, live)

    def apply(self, codes, forward):
        codes[self.flipped] ^= 1
        apply_all(self.compute, codes, True)
        apply_all(self.body, codes, forward)
        apply_all(self.compute, codes, False)
        codes[self.flipped] ^= 1


@dataclass
class Environment:
    kind: str
    body: list

    def run(self, live):
        if self.kind == "gate_wrap":
            gate_wrap(lambda *_: run_all(self.body, live))(*live.values())
        elif self.kind == "thrice" and check_for_tracing_mode():
            for _ in jrange(3):
                run_all(self.body, live)
        else:
            with self._environment(live):
                run_all(self.body, live)

    def _environment(self, live):
        if self.kind.startswith("thrice"):
            return IterationEnvironment(merge([*live.values()]), 3, "precompiled" in self.kind)
        return {"invert": invert, "plain": QuantumEnvironment}.get(self.kind, nullcontext)()

    def apply(self, codes, forward):
        for _ in range(3 if self.kind.startswith("thrice") else 1):
            apply_all(self.body, codes, forward != (self.kind == "invert"))
