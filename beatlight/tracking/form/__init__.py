"""The form of the song: its sections, energy and phrases, and where the next one begins."""

import math

from beatlight.tracking.bands import BandSplitter, Block
from beatlight.tracking.chunks import BLOCK_S
from beatlight.tracking.counter import BeatCounter
from beatlight.tracking.follower import Follower
from beatlight.tracking.form.drops import ENOUGH_LOG_ODDS, DropFeatures, drop_log_odds
from beatlight.tracking.form.levels import UPDATE_BLOCKS, Levels, folded_bpm
from beatlight.tracking.form.sections import BREAK_BEATS, Sections
from beatlight.tracking.form.songs import Songs
from beatlight.tracking.form.tonality import Tonality
from beatlight.tracking.state import PHRASE_BARS

# Above this confidence there plainly is music, and its notes need not be listened for.
SURE_BEAT = 0.2
# A bang this long after the last music is no drop. A break can be that long, and sound like noise.
LONGEST_BREAK_S = 30.0
# After a drop there is music, for as long as the tracker may take to find its beat again.
FINDING_S = 4.0


class Form:
    def __init__(self, splitter: BandSplitter) -> None:
        self.sections, self.songs = Sections(), Songs()
        self.has_music = False
        self._levels, self._drop_features = Levels(), DropFeatures()
        self._tonality = Tonality(splitter.hz)
        self._since_music_s = self._since_drop_s = math.inf
        self._phrases_from: float | None = None  # in beats; None while they are not counted

    def hear(self, block: Block, power: float, follower: Follower) -> None:
        """Takes a block and its mean square, once the follower has heard it."""
        levels, sections, bpm = self._levels, self.sections, follower.flywheel.bpm
        levels.hear(block.bands, power, float(block.windows.max() - block.windows.min()) / 2)
        reading, counter = levels.read(bpm), follower.counter
        self._listen_for_music(block, follower)
        bar = counter.beats_into_bar if follower.is_showing else -1
        features = self._drop_features.process(reading, levels.blocks, bpm, bar)
        may_drop = self._since_music_s < LONGEST_BREAK_S and not sections.is_early_in_a_drop()
        if may_drop and features is not None and drop_log_odds(features) > ENOUGH_LOG_ODDS:
            sections.drop(reading)
            self.has_music, self._since_drop_s, self._phrases_from = True, 0.0, counter.beats
        elif not self.has_music:
            sections.rest()
        elif levels.blocks % UPDATE_BLOCKS == 0:
            was_full = sections.section in ("groove", "drop")
            sections.update(reading, bpm, folded_bpm(bpm) / bpm)
            if was_full and sections.section == "break":
                self._phrases_from = counter.beats - BREAK_BEATS - 1
        if levels.blocks % UPDATE_BLOCKS == 0:
            beat_bpm = bpm if follower.lock.locked else None
            self.songs.update(beat_bpm, self.has_music, block.bands)
        if not follower.is_showing:
            self._phrases_from = None
        elif self._phrases_from is None:
            self._phrases_from = counter.beats - 2  # a lock takes about that many

    def phrase_start(self, counter: BeatCounter) -> int:
        """Phrases are counted from the downbeat nearest to the last drop, break or lock."""
        beat, meter = math.floor(counter.beats), counter.bar.meter
        downbeat = beat - counter.counts[1].position + 1
        if self._phrases_from is None:
            return downbeat
        bars = max(round((downbeat - self._phrases_from) / meter), 0)
        return downbeat - bars % PHRASE_BARS * meter

    def _listen_for_music(self, block: Block, follower: Follower) -> None:
        if follower.lock.locked and follower.lock.confidence > SURE_BEAT:
            self._tonality.forget()
        else:
            self._tonality.hear(block)
        is_heard = follower.lock.locked or self._tonality.is_music
        self._since_music_s = 0.0 if is_heard else self._since_music_s + BLOCK_S
        self._since_drop_s += BLOCK_S
        self.has_music = is_heard or self._since_drop_s < FINDING_S
