"""Running the ``>>>`` examples of a text."""

import doctest
import re


class _TerminalChecker(doctest.OutputChecker):
    """Compares what a terminal is left showing, as Qrisp's simulator wipes its progress bar."""

    def check_output(self, want, got, optionflags):
        return super().check_output(want, re.sub(r"[^\n]*\r", "", got), optionflags)


def assert_examples_hold(name, text):
    examples = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(_TerminalChecker(), optionflags=flags).run(examples)
    assert attempted
    assert not failed
