"""`beatlight doctor --report`"""

import pytest

from beatlight import board, cli
from beatlight.cli import doctor

SETTINGS = """# the old password was hunter1
audio: {pipe: HOME/fifo}
mqtt: {host: 127.0.0.1, username: lights, password: hunter2}
"""


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("HOME", str(home := tmp_path / "ada"))
    monkeypatch.setenv("BEATLIGHT_WEB_TOKEN", "hunter3hunter3")
    monkeypatch.setattr(board, "ROOT", tmp_path)
    (tmp_path / "etc").mkdir()
    page = "BEATLIGHT_WEB_TOKEN=hunter4hunter4\nBEATLIGHT_PAGE=--web=0.0.0.0:8080\n"
    (tmp_path / "etc/beatlight-web.env").write_text(page)
    home.mkdir()

    def report(settings):
        (path := home / "config.yaml").write_text(settings.replace("HOME", str(home)))
        status = cli.main(["doctor", "--report", "--config", str(path)])
        printed = capsys.readouterr()
        assert "hunter" not in printed.out + printed.err
        assert str(home) not in printed.out
        return status, printed.out

    return report


def test_it_has_the_versions_the_checks_and_the_settings_but_no_secret(report):
    status, text = report(SETTINGS)
    assert status == 0
    for part in "on Python 3.", "numpy 2.", "ok    tracker", "~/config.yaml", "pipe: ~/fifo":
        assert part in text


def test_it_is_written_when_the_settings_are_broken(report):
    status, text = report(SETTINGS.replace("hunter2", "'hunter2"))
    assert (status, "FAIL  settings" in text, "on Python" in text) == (1, True, True)


@pytest.mark.parametrize("mark", "#?")
def test_the_token_is_hidden_in_a_link_that_was_pasted_as_the_pages_address(report, mark):
    _, text = report(f"web:\n  external_url: http://pi/{mark}token=hunter5-hunter5\n")
    assert f'"http://pi/{mark}token=(hidden)" is not allowed' in text


def test_a_check_that_breaks_does_not_stop_the_others(report, monkeypatch):
    monkeypatch.setattr(doctor, "check_tracker", lambda: {}["hunter2"])
    status, text = report(SETTINGS)
    assert (status, "FAIL  tracker" in text, "warn  pipe" in text) == (1, True, True)
