"""Keeps the light to three flashes in any second, by dimming what would be a fourth.

A flash needs a rise, so rises are counted: of luminance and of saturated red, for each LED, for
each light as a whole and for the room. Whatever has risen three times in the last second may still
fall, but is held down until the oldest of those rises is a second old.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from beatlight.lights.colour import Pixels
from beatlight.lights.rises import (
    DARK_HISTORY,
    SWING,
    WINDOW_S,
    Flags,
    History,
    Rises,
    Signals,
    strictest,
)

# Rounding green, blue and white down can add up to three steps of red.
ROUNDING = 3.0
# For red, green, blue and white: luminance, and the red that is left over from the others.
WEIGHTS = np.array([[0.2126, 1], [0.7152, -1], [0.0722, -1], [1, -1]], np.float32)

# A light's signals are two for each LED, two for its mean colour, and the mean of the LEDs' two.
# The room's are the mean of those last two over its lights, and over its LEDs.
WHOLE_SIGNALS = 4


class Guarded(NamedTuple):
    """A chain of LEDs that the guard watches."""

    names: tuple[str, ...]  # of the lights that show it
    leds: int
    channels: int
    shown_leds: int  # by all those lights together


class _Chain:
    """Measures and dims the frames of one chain."""

    def __init__(self, guarded: Guarded, first_signal: int) -> None:
        self.names = guarded.names
        self.signals = slice(first_signal, first_signal + 2 * guarded.leds + WHOLE_SIGNALS)
        self._weights = WEIGHTS[: guarded.channels]
        self._shares = np.full(guarded.leds, 1 / guarded.leds, np.float32)

    def measure(self, frames: Pixels | Signals) -> Signals:
        """Returns a row of signals for each frame."""
        of_leds = frames.astype(np.float32) @ self._weights
        table = np.concatenate([of_leds, np.zeros((len(frames), 2, 2), np.float32)], axis=1)
        table[:, -2] = self._shares @ of_leds
        np.maximum(table, 0, out=table)
        table[:, -1] = self._shares @ table[:, :-2]
        return table.reshape(len(frames), 2 * table.shape[1])

    def dim(self, pixels: Pixels, signals: Signals, ceilings: Signals, gain: float = 1) -> None:
        """Dims single LEDs to their ceilings, then all if the mean is too high.

        Updates `signals`.
        """
        own, ceilings = signals[self.signals], ceilings[self.signals]
        gains = ceilings[:-4] / np.maximum(own[:-4], ceilings[:-4])
        light = np.minimum(gains[::2], gains[1::2])[:, None] * pixels.astype(np.float32)
        means = self.measure(light[None])[0, -4:]
        light *= min((ceilings[-4:] / np.maximum(means, ceilings[-4:])).min(), gain)
        pixels[:] = light.astype(np.uint8)
        own[:] = self.measure(pixels[None])[0]


class FlashGuard:
    """Watches every light of a room at once."""

    def __init__(self) -> None:
        self._guarded: Sequence[Guarded] = ()
        self._chains: list[_Chain] = []
        self._kept: dict[str, History] = {}  # by light, for LEDs that may come back
        self._time_s = -np.inf
        self._restore(np.zeros((len(DARK_HISTORY), 0)))

    def arrange(self, guarded: Sequence[Guarded]) -> None:
        """Sets the chains to watch.

        A light that changes or comes back keeps its count of flashes.
        """
        if guarded == self._guarded:
            return
        history = self._rises.history()
        self._keep(history)
        room = history[:, -WHOLE_SIGNALS:] if self._chains else _resized(None, 0)
        self._guarded, self._chains, parts = guarded, [], [history[:, :0]]
        for each in guarded:
            self._chains.append(_Chain(each, sum(part.shape[1] for part in parts)))
            dark = _resized(None, 2 * each.leds)
            kept = [self._kept[name] for name in each.names if name in self._kept]
            parts.append(strictest([_resized(it, 2 * each.leds) for it in kept] or [dark]))
        if len(guarded) == 1:  # its last signals serve as the room's
            own = parts[-1][:, -WHOLE_SIGNALS:]
            own[2:] = np.maximum(own[2:], room[2:])
        elif guarded:
            parts.append(room)
            shares = np.array([(len(it.names), it.shown_leds) for it in guarded], np.float32).T
            self._room_shares = shares / shares.sum(axis=1, keepdims=True)
            self._means = np.array(
                [[it.signals.stop - 2, it.signals.stop - 1] for it in self._chains]
            )
        self._restore(np.hstack(parts))

    def limit(
        self, frames: Sequence[Pixels], steps: Sequence[Sequence[int]], times_s: Sequence[float]
    ) -> None:
        """Dims in place whatever has to be.

        Each chain has its coming `frames`, and in `steps` the index in `times_s` of each of them.
        Between its frames a chain stays as it is.
        """
        if not self._chains:
            return
        measured = [chain.measure(own) for chain, own in zip(self._chains, frames, strict=True)]
        rows = self._rows(measured, steps, len(times_s))
        self._time_s = times_s[-1]
        if self._rises.count_if_harmless(rows, times_s):
            self._signals = rows[-1]
            return
        self._limit_singly(frames, measured, steps, times_s)

    def _limit_singly(
        self,
        frames: Sequence[Pixels],
        measured: Sequence[Signals],
        steps: Sequence[Sequence[int]],
        times_s: Sequence[float],
    ) -> None:
        """Takes one moment after another, since dimming one changes what the next may show."""
        due: list[dict[int, int]] = [{} for _ in times_s]  # which frame of each chain
        for number, own_steps in enumerate(steps):
            for index, step in enumerate(own_steps):
                due[step][number] = index
        signals, is_room = self._signals, len(self._chains) > 1
        for changes, time_s in zip(due, times_s, strict=True):
            means_before = signals[self._means] if is_room else None
            for number, index in changes.items():
                signals[self._chains[number].signals] = measured[number][index]
            if is_room:
                self._measure_room()
            held = self._rises.held(time_s)
            if np.count_nonzero(held & (signals > self._rises.tops)):
                new_frames = {number: frames[number][index] for number, index in changes.items()}
                self._hold_down(new_frames, held, means_before)
            self._rises.count(signals, time_s)

    def _rows(
        self, measured: Sequence[Signals], steps: Sequence[Sequence[int]], moments: int
    ) -> Signals:
        """Returns every signal at each moment, as they would be if nothing were dimmed."""
        rows = np.empty((moments, len(self._signals)), np.float32)
        for chain, own, own_steps in zip(self._chains, measured, steps, strict=True):
            if len(own) < moments:
                latest = np.searchsorted(own_steps, np.arange(moments), "right")
                own = np.vstack([self._signals[chain.signals], own])[latest]
            rows[:, chain.signals] = own
        if len(self._chains) > 1:
            room = self._room_shares @ rows[:, self._means]
            rows[:, -WHOLE_SIGNALS:] = room.reshape(moments, WHOLE_SIGNALS)
        return rows

    def _measure_room(self) -> None:
        self._signals[-WHOLE_SIGNALS:] = (self._room_shares @ self._signals[self._means]).ravel()

    def _hold_down(
        self, frames: dict[int, Pixels], held: Flags, means_before: Signals | None
    ) -> None:
        """Dims each chain that flashes too often, then those that brighten a room that does."""
        signals = self._signals
        ceilings = np.where(held, self._rises.tops - ROUNDING, np.float32(1e6))
        too_high = held & (signals > self._rises.tops)
        for number, pixels in frames.items():
            if too_high[self._chains[number].signals].any():
                self._chains[number].dim(pixels, signals, ceilings)
        if means_before is None:
            return
        self._measure_room()
        room, tops = signals[-WHOLE_SIGNALS:], self._rises.tops[-WHOLE_SIGNALS:]
        if not (held[-WHOLE_SIGNALS:] & (room > tops)).any():
            return
        means = signals[self._means]
        risers = [number for number in frames if (means[number] > means_before[number]).any()]
        shares = self._room_shares[:, risers]
        theirs = (shares @ means[risers]).ravel()
        allowed = tops - (room - theirs) - ROUNDING * shares.sum(axis=1).repeat(2)
        gain = (allowed / np.maximum(theirs, 1e-6)).min(where=held[-WHOLE_SIGNALS:], initial=1)
        for number in risers:
            self._chains[number].dim(frames[number], signals, ceilings, max(float(gain), 0))
        self._measure_room()

    def _restore(self, history: History) -> None:
        self._rises = rises = Rises(history)
        self._signals = rises.tops - np.float32(SWING) * rises.has_fallen  # until the next frame

    def _keep(self, history: History) -> None:
        """Notes each light's history. LEDs that are no longer there are dark, but stay counted."""
        recent_s = self._time_s - WINDOW_S
        kept = {name: old for name, old in self._kept.items() if old[-1].max() > recent_s}
        for old in kept.values():
            old[:2] = DARK_HISTORY[:2]
        for chain in self._chains:
            own = history[:, chain.signals]
            leds, whole = own[:, :-WHOLE_SIGNALS], own[:, -WHOLE_SIGNALS:]
            for name in chain.names:
                gone = kept.get(name, own)[:, leds.shape[1] : -WHOLE_SIGNALS]
                kept[name] = np.hstack([leds, gone, whole])
        self._kept = kept


def _resized(history: History | None, led_signals: int) -> History:
    """Returns a light's history for another length. LEDs that it never had have been dark."""
    resized = DARK_HISTORY.repeat(led_signals + WHOLE_SIGNALS, axis=1)
    if history is not None:
        common = min(history.shape[1] - WHOLE_SIGNALS, led_signals)
        resized[:, :common] = history[:, :common]
        resized[:, -WHOLE_SIGNALS:] = history[:, -WHOLE_SIGNALS:]
    return resized
