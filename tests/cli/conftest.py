import pytest

from terminal import enter_shop


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    return enter_shop(tmp_path, monkeypatch)
