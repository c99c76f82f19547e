"""Hears the form of the song: its sections, energy and phrases, and where the next one begins."""

import math

from beatlight.tracking.bands import BandSplitter, Block
from beatlight.tracking.chunks import BLOCK_S
from beatlight.tracking.follower import Follower
from beatlight.tracking.form.drops import DropFeatures, is_a_drop
from beatlight.tracking.form.pauses import Pauses
from beatlight.tracking.form.phrases import Phrases
from beatlight.tracking.form.registers import UPDATE_BLOCKS, Registers, folded_bpm
from beatlight.tracking.form.sections import Sections
from beatlight.tracking.form.songs import Songs
from beatlight.tracking.form.tonality import Tonality

# Above this confidence there plainly is music, and its notes need not be listened for.
SURE_BEAT = 0.2
# After a drop there is music, for as long as the tracker may take to find its beat again.
FINDING_S = 4.0


class Form:
    """Feeds each block to the parts that hear the form, and passes news between them."""

    def __init__(self, splitter: BandSplitter) -> None:
        self.sections, self.phrases, self.songs = Sections(), Phrases(), Songs()
        self.has_music = False
        self._registers, self._drop_features = Registers(), DropFeatures()
        self._tonality, self._pauses = Tonality(splitter.hz), Pauses()
        self._since_drop_s = math.inf

    def hear(self, block: Block, power: float, follower: Follower) -> None:
        """Takes a block and its mean square, once the follower has heard it."""
        registers, sections, bpm = self._registers, self.sections, follower.flywheel.bpm
        sound = block.windows[1::2]  # these do not overlap
        registers.hear(block.bands, power, float(sound.max() - sound.min()) / 2)
        self._listen_for_music(block, follower)
        has_dropped = registers.is_bass_rising(bpm) and self._hear_a_drop(follower)
        is_new_song = registers.blocks % UPDATE_BLOCKS == 0 and self._update(block, follower)
        if is_new_song:
            sections.begin_song()
        if not self.has_music:
            sections.rest()
        if not follower.is_showing or (is_new_song and sections.section != "drop"):
            self.phrases.forget()
        if follower.is_showing:
            self.phrases.follow(follower.counter.beats, sections.section, has_dropped)

    def _hear_a_drop(self, follower: Follower) -> bool:
        """Begins a drop if one is heard, and returns whether it was."""
        bpm = follower.flywheel.bpm
        reading = self._registers.read(bpm)
        if self._pauses.is_opening or not self.sections.may_drop(reading):
            return False
        bar = follower.counter.beats_into_bar if follower.is_showing else -1
        has_dropped = is_a_drop(self._drop_features.describe(reading, bpm, bar), reading)
        if has_dropped:
            self.sections.drop(reading)
            self.has_music, self._since_drop_s = True, 0.0
        return has_dropped

    def _update(self, block: Block, follower: Follower) -> bool:
        """Updates all that changes slowly, and returns whether a song has just begun."""
        bpm = follower.flywheel.bpm
        reading = self._registers.read(bpm)
        self._drop_features.update(reading)
        lacks = self._drop_features.fullest - reading[0]
        self._pauses.update(lacks, follower.lock.music_chance, self.has_music)
        if self.has_music and self._since_drop_s > 0:  # not in the very block of a drop
            self.sections.update(reading, bpm, folded_bpm(bpm) / bpm)
        return self.songs.update(bpm if follower.lock.locked else None, self.has_music, block.bands)

    def _listen_for_music(self, block: Block, follower: Follower) -> None:
        if follower.lock.locked and follower.lock.confidence > SURE_BEAT:
            self._tonality.forget()
        else:
            self._tonality.hear(block)
        is_heard = follower.lock.locked or self._tonality.is_music
        self._since_drop_s += BLOCK_S
        self.has_music = is_heard or self._since_drop_s < FINDING_S
