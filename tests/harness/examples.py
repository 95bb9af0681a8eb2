"""Running the ``>>>`` examples of a text."""

import doctest
import re


class _TerminalChecker(doctest.OutputChecker):
    """Compares what a terminal is left showing, as Qrisp's simulator wipes its progress bar."""

    def check_output(self, want, got, optionflags):
        return super().check_output(want, re.sub(r"[^\n]*\r", "", got), optionflags)


def assert_examples_hold(name, text):
    """Run the examples, and return the names that they define."""
    examples = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    runner = doctest.DocTestRunner(_TerminalChecker(), optionflags=flags)
    failed, attempted = runner.run(examples, clear_globs=False)
    assert attempted
    assert not failed
    return examples.globs
