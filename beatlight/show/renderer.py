"""From the tracker's state to the bytes for the LEDs. Pure, so it can run faster than real time."""

from beatlight.config import Config
from beatlight.effects.stage import Stage
from beatlight.show.playhead import Playhead
from beatlight.strip import Pixels, Strip
from beatlight.strip.flashes import FlashGuard
from beatlight.tracking import BeatState


class Renderer:
    def __init__(self, config: Config) -> None:
        self._playhead = Playhead()
        self._stage = Stage()
        self._guard = FlashGuard(config.strip.leds, config.strip.channels)
        self.configure(config)

    def configure(self, config: Config) -> None:
        """Effects keep their motion, a playlist its place, and the guard its count of flashes."""
        self._stage.configure(config.effect, config.idle, config.strip, config.segments)
        self._strip = Strip(config.strip)
        if self._guard.shape != (config.strip.leds, config.strip.channels):
            self._guard = FlashGuard(config.strip.leds, config.strip.channels)

    def render(self, state: BeatState, audio_s: float, show_s: float) -> tuple[Pixels, BeatState]:
        """The pixels for second `audio_s` of the audio, and the state they were drawn from."""
        shown = self._playhead.advance(state, audio_s, show_s)
        pixels = self._strip.pixels(self._stage.render(shown))
        return self._guard.limited(pixels, show_s), shown
