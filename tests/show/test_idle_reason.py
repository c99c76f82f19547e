import pytest

from beatlight.audio.source import SourceStatus
from beatlight.show.idle_reason import IdleWatch
from beatlight.show.loop import Turn
from beatlight.tracking import BeatState

MICROPHONE, SYSTEM = SourceStatus("microphone", "USB"), SourceStatus("system", "the computer")


@pytest.mark.parametrize(
    ("source", "hearing", "heard", "reason", "words"),
    [
        (
            MICROPHONE._replace(problem="it is gone; plug it in"),
            False,
            {},
            "no-input",
            "It is gone",
        ),
        (SourceStatus("pipe", "/run/fifo"), False, {}, "no-input", "sound from /run/fifo"),
        (MICROPHONE, True, {"level_db": -120}, "muted", "not muted"),
        (MICROPHONE, True, {"level_db": -80}, "silence", "silent"),
        (SYSTEM, True, {"level_db": -120}, "silence", "Nothing is playing"),
        (MICROPHONE, True, {"level_db": -30}, "no-pulse", "no steady pulse"),
        (MICROPHONE, True, {"level_db": -30, "outside_bpm": 174}, "outside-range", "174 BPM"),
    ],
)
def test_each_kind_of_idleness_has_its_words(source, hearing, heard, reason, words):
    watch = IdleWatch()
    for second in range(5):
        watch(Turn([], BeatState(time=second, **heard), [], hearing, source))
    assert watch.reason.reason == reason
    assert words in watch.reason.text
    watch(Turn([], BeatState(time=5, locked=True), [], True, source))
    assert watch.reason is None
