"""What stands in for the shell on Windows, and its advice. `tests/windows` runs the rest there."""

import sys

import pytest

from beatlight.audio import advice
from beatlight.audio.portaudio import NoMicrophoneError, choose_device
from beatlight.cli.support.windows import expand_arguments
from beatlight.terminals import command_line


def test_patterns_and_the_home_folder_are_expanded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    for name in "b [live].mp3", "a.mp3", "c.wav":
        (tmp_path / name).touch()
    assert expand_arguments(["*.mp3", "* [live].*", "*.ogg", "~x", "--config=~/c.yaml"]) == [
        *("a.mp3", "b [live].mp3", "b [live].mp3", "*.ogg", "~x"),
        f"--config={tmp_path}/c.yaml",
    ]
    assert expand_arguments(["~/?.wav"]) == [str(tmp_path / "c.wav")]


def test_advice_fits_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_line("--config", "my lights.yaml") == '--config "my lights.yaml"'
    assert "Privacy" in advice.opening_advice()
    for text in advice.zeros_hint("USB"), advice.level_advice("USB", False), advice.no_music_hint():
        assert "audio enhancements" in text
    with pytest.raises(NoMicrophoneError) as refusal:
        choose_device([], None)
    assert "systemctl" not in str(refusal.value)
