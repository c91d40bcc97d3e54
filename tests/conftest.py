import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which may not be committed, in a folder beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared is not here")
    return folder


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    from support.calc import Calc, python_with_uno

    if (python := python_with_uno()) is None:
        reason = "LibreOffice Calc with Python scripting is not installed"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    office = Calc(python, tmp_path_factory.mktemp("calc"))
    yield office
    office.close()


@pytest.fixture
def xlvpa(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder, and returns its exit code and output."""
    from xlvpa.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return run


@pytest.fixture(autouse=True)
def no_real_download(monkeypatch, tmp_path_factory):
    """No test may reach the real address of the cod data, or the user's cache."""
    monkeypatch.setenv("XLVPA_CACHE", str(tmp_path_factory.getbasetemp() / "unused-cache"))
    monkeypatch.setattr("xlvpa.data.northern_cod.URL", "unset://no-download-in-tests")
