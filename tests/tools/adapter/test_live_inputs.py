"""Inputs that keep their wires from the start of a compiled circuit."""

import pytest
from qrisp import QuantumFloat, merge

from qrisp_nrsqrt import count_resources, q_sqrt
from qrisp_nrsqrt.cli import export, main
from qrisp_nrsqrt.tools.adapter.live_inputs import check_live, make_live


def test_qubits_that_no_gate_reads_are_counted_only_if_live():
    idle, live = QuantumFloat(8), QuantumFloat(8)
    make_live([live])
    q_sqrt(idle, prec=-1), q_sqrt(live, prec=-1)
    assert (count_resources(idle).qubits, count_resources(live).qubits) == (11, 13)
    assert count_resources(idle).t_count == count_resources(live).t_count
    check_live(live.qs.compile(), [live])
    with pytest.raises(RuntimeError, match="as an ancilla"):
        check_live(idle.qs.compile(), [idle])


@pytest.mark.parametrize("size", range(5, 13))
def test_the_manuals_barrier_keeps_the_inputs_of_a_program_live(size):
    x, y = QuantumFloat(size), QuantumFloat(size)
    merge(x, y).barrier()
    q_sqrt(x, prec=-1), q_sqrt(y, prec=-1)
    compiled = x.qs.compile(compile_mcm=True)
    check_live(compiled, [x, y])
    assert "barrier" not in compiled.count_ops()


def test_an_export_whose_input_was_lent_is_not_printed(monkeypatch, capfd):
    monkeypatch.setattr(export, "make_live", lambda inputs: None)
    with pytest.raises(RuntimeError, match="as an ancilla"):
        main(["export", "8", "--function", "sqrt", "--prec", "-1"])
    assert not capfd.readouterr().out
