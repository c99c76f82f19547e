import logging
import sys

import pytest

from beatlight.audio.advice import zeros_hint
from beatlight.audio.source import SourceStatus
from beatlight.show.hints import Hints
from beatlight.show.loop import Turn
from beatlight.tracking import BeatState


@pytest.mark.parametrize(
    ("kind", "hearing", "hints"),
    [("microphone", True, 2), ("microphone", False, 0), ("file", True, 0), ("system", True, 0)],
)
def test_zeros_are_told_once_a_spell_and_only_for_a_working_microphone(
    caplog, monkeypatch, kind, hearing, hints
):
    monkeypatch.setattr(logging.getLogger("beatlight"), "handlers", [])
    observe = Hints()
    for second, level_db in enumerate([-120] * 2 + [-90] + [-120] * 60 + [-30] + [-120] * 60):
        observe(
            Turn(
                [],
                BeatState(time=second, level_db=level_db),
                [],
                hearing,
                SourceStatus(kind, "USB"),
            )
        )
    assert caplog.text.count("exact zeros") == hints


def test_macos_is_told_of_its_permission(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert "Privacy & Security" in zeros_hint("MacBook Microphone")
