"""From the tracker's state to the bytes for the LEDs. Pure, so it can run faster than real time."""

from beatlight.config import Config
from beatlight.effects.scene import Scene
from beatlight.show.playhead import Playhead
from beatlight.strip import Pixels, Strip
from beatlight.tracking import BeatState


class Renderer:
    def __init__(self, config: Config) -> None:
        self._playhead = Playhead()
        self.configure(config)

    def configure(self, config: Config) -> None:
        self._scene = Scene(config.effect, config.idle, config.strip.leds)
        self._strip = Strip(config.strip)

    def render(self, state: BeatState, audio_s: float, show_s: float) -> tuple[Pixels, BeatState]:
        """The pixels for second `audio_s` of the audio, and the state they were drawn from."""
        shown = self._playhead.advance(state, audio_s, show_s)
        return self._strip.pixels(self._scene.render(shown)), shown
