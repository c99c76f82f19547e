"""Puts lights that travel in the same packets, as those of one DMX universe do, into one frame."""

from collections import deque
from collections.abc import Hashable, Iterable, Sequence

from beatlight.config.room import Light
from beatlight.outputs.base import Frame, Share
from beatlight.show.fitting import Fitted
from beatlight.show.renderer import Drawn


def groups_of(lights: Sequence[Light]) -> list[list[int]]:
    """Returns the lights' numbers in groups. The output of a group's first light sends them all."""
    groups: list[tuple[frozenset[Hashable], list[int]]] = []
    for number, light in enumerate(lights):
        packets, members = light.output.shared_packets(light.chain.strip), [number]
        for group in [each for each in groups if each[0] & packets]:
            groups.remove(group)
            packets, members = packets | group[0], members + group[1]
        groups.append((packets, members))
    return [sorted(members) for _, members in groups]


class SharedFrames:
    """Makes the frames of one group, which leave early enough for its slowest light.

    A quicker light is given an earlier frame, so that all of them show the beat together.
    """

    def __init__(self, members: Sequence[Fitted], earlier: Iterable["SharedFrames"] = ()) -> None:
        """Takes from the `earlier` groups the frames that its lights have yet to be sent."""
        self._members = members
        self.delay_s = max(each.delay_s for each in members)
        self.fps = min(each.light.chain.strip.fps for each in members)
        waiting = {name: recent for group in earlier for name, recent in group._recent.items()}
        self._recent: dict[str, deque[Share]] = {}
        for light, delay_s in members:
            frames = 1 + round((self.delay_s - delay_s) * self.fps)
            kept = (it for it in waiting.get(light.name, ()) if it.settings == light.output)
            self._recent[light.name] = deque(kept, frames)

    def frame(self, drawn: Drawn, due: float) -> Frame:
        """Returns the group's next frame. Call it with each of the room's at this `fps`."""
        for light, _ in self._members:
            pixels = drawn.pixels[light.name][light.range]
            self._recent[light.name].append(Share(light.output, pixels, drawn.state))
        shares = [recent[0] for recent in self._recent.values()]
        is_released = all(light.name in drawn.released for light, _ in self._members)
        frame = Frame(shares[0].pixels, drawn.state, due, is_released, shares=shares)
        return frame.darkened() if is_released else frame
