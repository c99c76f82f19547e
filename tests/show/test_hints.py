import logging
import sys

import pytest

from beatlight.show.hints import Hints, zeros_hint
from beatlight.show.loop import Turn
from beatlight.tracking import BeatState


@pytest.mark.parametrize(
    ("from_microphone", "hearing", "hints"), [(True, True, 2), (True, False, 0), (False, True, 0)]
)
def test_zeros_are_told_once_a_spell_and_only_for_a_working_microphone(
    caplog, monkeypatch, from_microphone, hearing, hints
):
    monkeypatch.setattr(logging.getLogger("beatlight"), "handlers", [])
    observe = Hints(from_microphone)
    for second, level_db in enumerate([-120] * 2 + [-90] + [-120] * 60 + [-30] + [-120] * 60):
        observe(Turn([], BeatState(time=second, level_db=level_db), [], hearing))
    assert caplog.text.count("exact zeros") == hints


def test_macos_is_told_of_its_permission(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert "Privacy & Security" in zeros_hint()
