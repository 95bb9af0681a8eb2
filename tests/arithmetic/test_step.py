"""The diagram in the docstring of ``step.py`` shows what the gates really do."""

import re

from qrisp_nrsqrt.arithmetic import step
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.root import find_root
from qrisp_nrsqrt.circuits.wiring import GateList
from qrisp_nrsqrt.primitives.gates import sent_to

RADICAND, WIDTH = 105, 4
WORK, ROOT = list(range(9)), list(range(9, 13))
RECURRENCE = step.Recurrence(WORK, ROOT, WIDTH, Carries(WORK), padded=False)
#: One step of the diagram: the rows "before", "add" and "after", each from its first cell on.
STEP = re.compile(r"step \d  before   (.*)\n +add (.{5})(.*)\n +after    (.*)")


def cells(row):
    """Return what a row shows for each qubit of ``work``, from index 0 up."""
    return [row[i : i + 3].strip("[] ") for i in range(0, 3 * len(WORK), 3)][::-1]


def gates_of(routine, *arguments):
    with sent_to(GateList()) as recorded:
        routine(*arguments)
    return recorded.gates


def states_and_carries_of_each_step():
    """Run ``find_root`` on bits. After each step, yield the bits and the targets of its ANDs."""
    gates = gates_of(find_root, RECURRENCE)
    bits, carries = [RADICAND >> wire & 1 for wire in WORK + ROOT], []
    # Each step ends by finishing the decrement of its pair.
    steps = [step.RecurrenceStep(RECURRENCE, k) for k in range(WIDTH)]
    last_gates = [gates_of(each.finish_decrement)[-1] for each in steps]
    for name, (*controls, target) in gates:
        bits[target] ^= all(bits[wire] for wire in controls)
        if name == "compute_and" and target in WORK:
            carries.append(target)
        if (name, (*controls, target)) in last_gates:
            yield list(bits), carries
            carries = []


def test_the_diagram_matches_the_gates():
    bits, root = [RADICAND >> wire & 1 for wire in WORK], "...."
    drawn = zip(STEP.findall(step.__doc__), states_and_carries_of_each_step(), strict=True)
    for k, ((before, addend, addend_bits, after), (new_bits, carries)) in enumerate(drawn):
        this = step.RecurrenceStep(RECURRENCE, k)
        window = WORK[this.low : (this.top if k else this.high) + 1]
        assert [int(cell == "1") for cell in cells(before)] == bits[: len(WORK)]
        assert before.split()[-1] == root
        assert before.index("[") == 3 * (WORK[-1] - window[-1])
        assert before.index("]") == 3 * (WORK[-1] - window[0]) + 2
        assert [cells(addend_bits)[i] for i in window] == [
            str(int(addend) >> i & 1) for i in range(len(window))
        ]
        total = sum(bits[wire] << i for i, wire in enumerate(window)) + int(addend)

        bits = new_bits
        assert [int(cell == "1") for cell in cells(after)] == bits[: len(WORK)]
        labels = {cell: wire for wire, cell in enumerate(cells(after)) if cell.startswith("c")}
        assert labels == {f"c{i}": wire for i, wire in enumerate(carries)}
        # The qubits of p still hold p XOR b.
        root_bits = [bits[wire] for wire in reversed(ROOT)][: k + 1]
        root_bits[: max(k - 1, 0)] = [bit ^ root_bits[k - 1] for bit in root_bits[: max(k - 1, 0)]]
        root = "".join(map(str, root_bits)).ljust(WIDTH, ".")
        remainder = (RADICAND >> this.start) - (int(root[: k + 1], 2) | 1) ** 2
        assert after.split()[-4:] == [root, "r", "=", str(remainder)]
        assert (total - remainder) % 2 ** len(window) == 0
    assert root == "1010"
