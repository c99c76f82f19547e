"""Completes and checks the lights on DMX: their profiles, their channels and their sides."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec import structs

from beatlight.outputs.dmx.settings import DmxSettings
from beatlight.settings import SettingError

if TYPE_CHECKING:
    from beatlight.config.room import Light


def with_profiles(sections: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Reads the profiles into the arguments of `Config`. Raises `SettingError`."""
    for index, entry in enumerate(sections.get("outputs", ())):
        if isinstance(entry, DmxSettings) and entry.profile:
            raise SettingError(f"outputs[{index}].profile", "is for a light; move this to lights")
    lights = list(sections.get("lights", ()))
    for index, entry in enumerate(lights):
        if isinstance(entry, DmxSettings) and entry.profile:
            from beatlight.config.profiles import with_personality

            try:
                lights[index] = with_personality(entry, folder)
            except SettingError as error:
                raise SettingError(f"lights[{index}].{error.key}", error.problem) from None
    return sections | {"lights": tuple(lights)}


def refuse_shared_channels(lights: Sequence["Light"]) -> None:
    """Raises `SettingError` if a light's DMX channels overlap those of another.

    Entries of `outputs` may overlap each other, because released settings files do.
    """
    taken: dict[object, list[tuple[range, Light]]] = {}
    for light in lights:
        settings = light.output
        if not isinstance(settings, DmxSettings):
            continue
        section, index = light.entry
        for universe, span in settings.spans(light.chain.strip):
            others = taken.setdefault((settings.receiver, universe), [])
            for other_span, other in others if section == "lights" else ():
                if span.start < other_span.stop and other_span.start < span.stop:
                    key = "address" if settings.profile else "start_channel"
                    problem = (
                        f'its channels {span[0]} to {span[-1]} overlap those of "{other.name}", '
                        f"{other_span[0]} to {other_span[-1]}; give each light channels of its own"
                    )
                    key = "fixtures" if settings.fixtures else key
                    raise SettingError(f"lights[{index}].{key}", problem)
            others.append((span, light))


def with_sides(lights: Sequence["Light"]) -> tuple["Light", ...]:
    """Returns the lights with the moving heads right of the middle marked as mirrored.

    Heads with no place take turns.
    """
    heads = {
        number: light.output
        for number, light in enumerate(lights)
        if isinstance(light.output, DmxSettings) and light.output.pan
    }
    xs = {n: it.place.first[0] + it.place.last[0] for n, it in heads.items() if it.place}
    if len(set(xs.values())) < 2:
        xs = {}
    unplaced = [number for number in heads if number not in xs]
    sided = list(lights)
    for number, head in heads.items():
        if number in xs:
            is_right = 2 * xs[number] > min(xs.values()) + max(xs.values())
        else:
            is_right = unplaced.index(number) % 2 == 1
        mirrored = structs.replace(head, is_mirrored=is_right != bool(head.reverse))
        sided[number] = lights[number]._replace(output=mirrored)
    return tuple(sided)
