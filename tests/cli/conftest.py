import pytest

from qrisp_nrsqrt.cli import main


@pytest.fixture
def stdout_of(capfd):
    def run(command):
        assert main(command.split()) == 0
        return capfd.readouterr().out

    return run
