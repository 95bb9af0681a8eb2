"""Every example in the README, the manual and the docstrings."""

import codeop
import doctest
import inspect
import re
from pathlib import Path

import pytest

import qrisp_nrsqrt
from qrisp_nrsqrt.cli import main
from tests.harness.examples import assert_examples_hold

TOP = Path(__file__).parents[1]
PAGES = {
    # A closing fence would be read as the last line of an example's output.
    path.name: path.read_text(encoding="utf-8").replace("```\n", "\n")
    for path in [TOP / "README.md", *sorted(TOP.glob("docs/*.rst"))]
}
DOCSTRINGS = {name: inspect.getdoc(getattr(qrisp_nrsqrt, name)) for name in qrisp_nrsqrt.__all__}
#: The README has a test of its own, and the other two pages run in tests/frameworks.
_TESTED_ELSEWHERE = {"README.md", "frameworks.rst", "hardware.rst"}
MANUAL = [name for name, text in PAGES.items() if ">>> " in text and name not in _TESTED_ELSEWHERE]
COMMANDS = re.findall(r"\$ qrisp-nrsqrt (.*)\n((?: *[^$\s].*\n)*)", "\n".join(PAGES.values()))


def test_python_examples_of_the_readme():
    assert_examples_hold("README.md", PAGES["README.md"])


@pytest.mark.parametrize("name", DOCSTRINGS)
def test_python_examples_of_a_docstring(name):
    assert_examples_hold(name, DOCSTRINGS[name])


@pytest.mark.sampled(5)
@pytest.mark.parametrize("name", MANUAL)
def test_python_examples_of_the_manual(name):
    # The last section of the page on counting needs Qualtran, and runs in tests/frameworks.
    assert_examples_hold(name, PAGES[name].split(".. _physical-estimate:")[0])


def unfinished_examples(text):
    """The examples after which Python's prompt would still wait for more lines."""
    examples = re.findall(r"^ *>>> .*(?:\n *\.\.\.(?: .*)?$)*", text, re.MULTILINE)
    typed = [re.sub(r"(?m)^ *(>>>|\.\.\.) ?", "", example) for example in examples]
    return [source for source in typed if codeop.compile_command(source) is None]


def test_a_block_needs_its_empty_line():
    block = ">>> for i in range(2):\n...     print(i)\n"
    assert unfinished_examples(block + "0\n1\n")
    assert not unfinished_examples(block + "...\n0\n1\n")


def test_every_example_can_be_pasted_at_the_prompt():
    modules = {path: path.read_text(encoding="utf-8") for path in TOP.glob("qrisp_nrsqrt/**/*.py")}
    found = {name: unfinished_examples(text) for name, text in (PAGES | modules).items()}
    assert {name: examples for name, examples in found.items() if examples} == {}


@pytest.mark.parametrize(("command", "shown"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_command_line_examples(command, shown, capfd):
    assert main(command.split()) == 0
    printed = capfd.readouterr().out
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, printed, flags), printed


def test_every_command_has_an_example():
    assert {command.split()[0] for command, _ in COMMANDS} == {"run", "cost", "export"}
