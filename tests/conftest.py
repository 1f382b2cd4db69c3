import pytest

from tests.clinic import Runner


@pytest.fixture
def command(tmp_path, capsys):
    return Runner(tmp_path, capsys)
