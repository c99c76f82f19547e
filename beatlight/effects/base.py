"""The base classes of every effect and of its settings."""

from abc import ABC, abstractmethod
from typing import Any, Generic, Self, TypeVar

from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.palettes import AUTO, Palette, PaletteChoice
from beatlight.lights.shapes import Shape
from beatlight.settings import Settings
from beatlight.tracking import BeatState


class EffectSettings(Settings, frozen=True, kw_only=True, tag_field="name"):
    """Each effect subclasses this, with its name as the `tag`. The page shows its docstring."""

    palette: PaletteChoice = AUTO

    @property
    def name(self) -> str:
        return str(self.__struct_config__.tag)


SettingsT = TypeVar("SettingsT", bound=EffectSettings)


class Effect(ABC, Generic[SettingsT]):
    """Draws the colours of one shape for each moment of the music.

    A subclass writes `render`, and may add `start` and `prepare`.
    """

    usual_palette = "red-blue"
    needs_beat = True  # without one, the idle look shows instead
    energies: tuple[float, float] | None = None  # those it suits; `auto` plays only such effects
    is_meter = False  # it shows the sound itself, so it is not drawn far ahead
    follows_the_level = False  # it answers the loudness too, so it is never drawn furthest ahead

    def __init__(self, settings: SettingsT, shape: Shape) -> None:
        self.shape, self.leds, self.places = shape, shape.leds, shape.places
        self.start()
        self._tune(settings)

    @classmethod
    def taking_over(cls, running: "Effect[Any] | None", settings: SettingsT, shape: Shape) -> Self:
        """Returns an effect with these settings, reusing the running one so that nothing jumps."""
        if not isinstance(running, cls) or running.shape != shape:
            effect = cls(settings, shape)
            if isinstance(running, cls):
                effect.follow(running)
            return effect
        if running.settings != settings:
            running._tune(settings)
        return running

    def _tune(self, settings: SettingsT) -> None:
        self.settings = settings
        self.palette = Palette(self.usual_palette if settings.palette == AUTO else settings.palette)
        self.prepare()

    def start(self) -> None:
        """Sets up what is remembered from frame to frame, and outlives a change of settings."""

    def follow(self, other: Self) -> None:
        """Falls in with the same effect on another shape, if it has choices that should be kept."""

    def prepare(self) -> None:
        """Works out whatever depends only on the settings."""

    @abstractmethod
    def render(self, state: BeatState) -> Colours:
        """Draws the moment that `state` describes. Its `time` never runs backwards.

        The result may be a view of the effect's own tables, so callers leave it unchanged.
        """
