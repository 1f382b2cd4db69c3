import sys

from benchmarks import history


def test_the_benchmark_prints_its_tables(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["history", "--quick"])
    history.main()
    assert "| 10 | 10 |" in capsys.readouterr().out  # all true blocks are found
