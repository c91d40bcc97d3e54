import pytest

from xlvpa.errors import InputError
from xlvpa.hosts.calc import dispatcher
from xlvpa.hosts.calc.install import install, is_current, is_installed, uninstall

LISTING = """<?xml version="1.0" encoding="UTF-8"?>\r
<library:library xmlns:library="http://openoffice.org/2000/library" library:name="Standard">\r
 <library:element library:name="Morue_é"/>\r
</library:library>"""


@pytest.fixture
def profile(tmp_path):
    files = {
        "user/basic/Standard/script.xlb": LISTING,
        "user/basic/Standard/Morue_é.xba": "<mine/>",
        "user/Scripts/python/mine.py": "print('mine')",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_uninstall_leaves_the_users_macros_byte_for_byte(profile):
    before = contents(profile)
    install(profile)
    once = contents(profile)
    install(profile)
    assert contents(profile) == once
    assert is_current(profile)
    assert uninstall(profile)
    assert contents(profile) == before
    assert not is_installed(profile)
    assert not uninstall(profile)


def test_an_install_for_another_python_is_not_current(profile, monkeypatch):
    install(profile)
    monkeypatch.setattr("sys.executable", "elsewhere")
    assert is_installed(profile)
    assert not is_current(profile)


def test_nothing_is_changed_while_libreoffice_is_open(profile):
    (profile / ".lock").touch()
    before = contents(profile)
    with pytest.raises(InputError, match="Close it and try again"):
        install(profile)
    assert contents(profile) == before


def test_a_python_that_has_gone_gets_a_message_in_the_cell(monkeypatch, tmp_path):
    monkeypatch.setattr(dispatcher, "INTERPRETER", str(tmp_path / "python"))
    assert "run 'xlvpa install' again" in dispatcher.call("SolBaranov", [((0.2,),)] * 3)
