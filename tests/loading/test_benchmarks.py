import pytest

from benchmarks import loading, loading_real
from benchmarks.loading_real import Operation, estimated


@pytest.mark.parametrize(("script", "row"), [(loading, "| bound |"), (loading_real, "| 5% |")])
def test_a_smoke_run_prints_its_tables(script, row, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["benchmark", "--quick"])
    script.main()
    assert row in capsys.readouterr().out


def test_estimates_come_from_the_past_half_alone():
    past = [Operation("General", "Common", minutes) for minutes in (80, 90, 100, 110, 120)]
    past.append(Operation("General", "Rare", 400))
    common, rare = estimated(past, [Operation("General", "Common", 999), Operation("General", "Rare", 999)])
    assert (common.minutes, rare.minutes) == (100, 150)
