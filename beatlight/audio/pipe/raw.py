"""Decodes raw samples and WAV from a pipe, and follows them if they are not as stated."""

import logging
import re
from collections.abc import Iterator

from beatlight import timebase
from beatlight.audio.pcm import PcmFormat, read_wav_header
from beatlight.audio.pipe.layout import Layout, fills_32_bits, guess_layout, is_telling
from beatlight.audio.pipe.rate import RateMeter
from beatlight.audio.pipe.reader import BLOCK_S, PipeReader, Sound

EXCERPT_BYTES = 6144
# The layout is checked after this many blocks, and sooner while it is in doubt.
BLOCKS_BETWEEN_CHECKS, BLOCKS_BETWEEN_DOUBTS = 20, 3
# Garbled samples are plain to see. Mono for stereo, or a low level, can be the music's own doing.
GARBLED_CHECKS, SUBTLE_CHECKS = 3, 16
WAV_START, WAV_START_BYTES = re.compile(rb"R(?:IFF|F64).{4}WAVE", re.DOTALL), 12

log = logging.getLogger(__name__)


class FormatFollower:
    """Keeps `format` in step with what a writer really sends, and logs each change."""

    def __init__(self, stated: PcmFormat, name: str, is_from_header: bool = False) -> None:
        self.format, self._stated, self._name = stated, stated, name
        # A header is better evidence than the pace, which may be that of a download.
        self._meter = None if is_from_header else RateMeter()
        self._excerpt = b""
        self._blocks_until_check = 1
        self._guess: Layout | None = None
        self._agreeing = 0
        self._has_32_bits = self._is_noise = False

    def follow(self, block: bytes, now: float) -> int:
        """Looks at a block of whole frames, and returns how many bytes to skip after it."""
        if self._meter:
            self._meter.count(len(block), now)
            self._adopt(self._meter.fitting(self.format))
        frame_bytes = self.format.frame_bytes
        self._excerpt = (self._excerpt + block)[-(EXCERPT_BYTES // frame_bytes * frame_bytes) :]
        self._blocks_until_check -= 1
        if self._blocks_until_check > 0 or len(self._excerpt) < EXCERPT_BYTES // 4:
            return 0
        self._blocks_until_check = BLOCKS_BETWEEN_DOUBTS
        return self._check_layout() if is_telling(self._excerpt) else 0

    def _check_layout(self) -> int:
        """Adopts another layout once enough checks agree on it. Returns the bytes to skip."""
        current = Layout(self.format.bits, self.format.channels)
        guess = guess_layout(self._excerpt, current)
        if guess and guess.bits == "32" and fills_32_bits(self._excerpt[guess.skip :]):
            self._has_32_bits = True
        elif guess and guess.bits == "24_32" and self._has_32_bits:  # only a quiet passage
            guess = guess._replace(bits="32")
        if guess == current or (guess is None and self._is_noise):
            self._agreeing, self._is_noise = self._agreeing // 2, guess is None
            if not self._agreeing:
                self._blocks_until_check = BLOCKS_BETWEEN_CHECKS
            return 0
        # Each excerpt starts at another place in the samples, so the skips need not agree.
        before, self._guess = self._guess, guess
        agrees = (before and before.bits) == (guess and guess.bits)
        self._agreeing = self._agreeing + 1 if agrees else 1
        if self._agreeing < _checks_needed(current, guess):
            return 0
        self._agreeing = 0
        if guess is None:
            self._is_noise = True
            advice = "write raw samples or WAV, as `ffmpeg -i SOURCE -f wav -` does"
            log.warning("%s sounds like noise in every raw format; %s", self._name, advice)
            return 0
        return self._switch_to(guess)

    def _switch_to(self, layout: Layout) -> int:
        found = self.format._replace(bits=layout.bits, channels=layout.channels)
        if found == self.format:
            advice = "make sure that the player writes nothing else into it"
            log.warning("%s had stray bytes, which were skipped; %s", self._name, advice)
        self._adopt(found)
        skip = (layout.skip - len(self._excerpt)) % found.frame_bytes
        self._excerpt = b""
        return skip

    def _adopt(self, found: PcmFormat) -> None:
        if found == self.format:
            return
        self.format = found
        if found == self._stated:
            log.info("%s is %s after all", self._name, found)
        else:
            finding = f"{self._name} seems to be {found}, not {self._stated}, and is heard as such"
            log.warning("%s; say so with --raw %s, or in audio.raw", finding, found)


def _checks_needed(current: Layout, guess: Layout | None) -> int:
    """Returns how many checks in a row must agree before this guess is believed."""
    if guess is None:
        return SUBTLE_CHECKS
    is_same_width = guess.bits == current.bits or (current.bits, guess.bits) == ("32", "24_32")
    return SUBTLE_CHECKS if is_same_width and not guess.skip else GARBLED_CHECKS


def _up_to_a_wav(reader: PipeReader, follower: FormatFollower) -> Iterator[Sound]:
    """Yields blocks of sound until a WAV file begins, and stops just after its "WAVE"."""
    before = b""  # the start of a header may lie across two blocks
    while True:
        pcm = follower.format
        block = reader.read(round(BLOCK_S * pcm.sample_rate) * pcm.frame_bytes)
        header = WAV_START.search(before + block)
        if header:
            reader.put_back(block[header.end() - len(before) :])
            frames = (header.start() - len(before)) // pcm.frame_bytes
            if frames > 0:
                yield Sound(pcm.decode(block[: frames * pcm.frame_bytes]), pcm.sample_rate)
            return
        skip = follower.follow(block, timebase.now())
        yield Sound(pcm.decode(block), pcm.sample_rate)
        before = (block + reader.read(skip))[1 - WAV_START_BYTES :]


def decode(reader: PipeReader, stated: PcmFormat) -> Iterator[Sound]:
    """Yields blocks of sound until the reader raises `EOFError`.

    Each WAV header sets the format anew, since a loop over songs writes one file after another.
    """
    follower = FormatFollower(stated, reader.name)
    while True:
        yield from _up_to_a_wav(reader, follower)
        follower = FormatFollower(read_wav_header(reader.read), reader.name, is_from_header=True)
