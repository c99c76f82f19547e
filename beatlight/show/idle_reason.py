"""Says why the lights are idle, in words for the page and the terminal."""

from typing import Literal, NamedTuple

from beatlight.audio.advice import zeros_hint
from beatlight.show.loop import Turn
from beatlight.tracking.state import SILENCE_DB

# The tracker follows music from about -60 dBFS.
QUIET_DB = -70
# Sound must have been under a level for this long, or every gap would change the words.
SETTLING_S = 2.0


class IdleReason(NamedTuple):
    """Why the lights are idle: one word for programs, and a sentence for people."""

    reason: Literal["no-input", "muted", "silence", "outside-range", "no-pulse"]
    text: str


class IdleWatch:
    """Watches each turn of the show, and keeps the `reason` for which the lights are idle."""

    def __init__(self) -> None:
        self.reason: IdleReason | None = None
        self._any_sound_s = self._loud_s = 0.0

    def __call__(self, turn: Turn) -> None:
        heard = turn.heard
        self._any_sound_s = heard.time if heard.level_db > SILENCE_DB else self._any_sound_s
        self._loud_s = heard.time if heard.level_db > QUIET_DB else self._loud_s
        self.reason = None if heard.locked else self._explain(turn)

    def _explain(self, turn: Turn) -> IdleReason:
        """Returns the likeliest reason why there is no beat."""
        heard, (kind, name, problem) = turn.heard, turn.source
        if not turn.hearing:
            return IdleReason("no-input", _sentence(problem or f"waiting for sound from {name}"))
        if heard.outside_bpm:
            text = f"The music is at {heard.outside_bpm:.0f} BPM, outside the chosen tempo range."
            return IdleReason("outside-range", text)
        if kind == "microphone" and heard.time - self._any_sound_s > SETTLING_S:
            return IdleReason("muted", _sentence(zeros_hint(name)))
        if heard.time - self._loud_s > SETTLING_S:
            text = "It is silent." if kind == "microphone" else "Nothing is playing."
            return IdleReason("silence", text)
        return IdleReason("no-pulse", "There is sound, but no steady pulse in it yet.")


def _sentence(text: str) -> str:
    """Gives text a full stop, and a capital letter unless it begins with a path."""
    return f"{text[0].upper()}{text[1:]}." if text[0] != "/" else f"{text}."
