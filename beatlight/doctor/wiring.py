"""Checks the board and its boot settings against the outputs that are wired to it."""

from collections import Counter
from collections.abc import Iterator

from beatlight.board import PI_5_CHIP, Board
from beatlight.config import Config
from beatlight.config.room import lights_of
from beatlight.doctor.finding import Finding
from beatlight.outputs.base import OutputSettings
from beatlight.outputs.terminal import TerminalSettings
from beatlight.outputs.wired import spi, ws281x
from beatlight.outputs.wired.spi import Spi, SpiSettings
from beatlight.outputs.wired.ws281x import PCM_PIN, SPI_PIN, Ws281x, Ws281xSettings

I2S_PINS = (18, 19, 21)
I2S_OVERLAYS = ("googlevoicehat", "i2s", "adau7002", "hifiberry", "iqaudio", "max98357", "seeed")


def spi_frames(config: Config) -> list[tuple[str, int]]:
    """Returns each SPI device in use, with the bytes that a frame on it takes."""
    frames = []
    for light in lights_of(config):
        output, strip = light.output, light.chain.strip
        if isinstance(output, SpiSettings):
            frames.append((output.device, Spi(output, strip).frame_bytes))
        elif isinstance(output, Ws281xSettings) and output.pin == SPI_PIN:
            frames.append((spi.FIRST_DEVICE, Ws281x(output, strip).spi_frame_bytes))
    return frames


def _outputs(config: Config) -> list[OutputSettings]:
    return [light.output for light in lights_of(config)]


def ws281x_pins(config: Config) -> list[int]:
    return [output.pin for output in _outputs(config) if isinstance(output, Ws281xSettings)]


def check_wiring(board: Board, config: Config) -> Iterator[Finding]:
    """Checks that this board, as it is set up, can drive each strip on its pins."""
    pins, frames = ws281x_pins(config), spi_frames(config)
    if board.chip is None:
        if pins or frames:
            advice = "use a network output such as ddp, or run with --sim"
            yield Finding(
                "FAIL", "board", "spi and ws281x need a Raspberry Pi; this is none", advice
            )
        else:
            yield Finding("ok", "board", "not a Raspberry Pi, and no output needs one")
        return
    if pins and board.chip == PI_5_CHIP:
        yield Finding("FAIL", "board", f"ws281x cannot work on a {board.model}", ws281x.USE_SPI)
        pins = []
    else:
        yield Finding("ok", "board", board.model)
    yield from _check_outputs(config)
    for device, frame_bytes in frames:
        yield from _check_spi(board, device, frame_bytes)
    if frames:
        yield from _check_core_clock(board)
    if set(pins) - {SPI_PIN, PCM_PIN}:
        yield _check_onboard_audio(board)
    yield from _check_i2s(board, pins)


def _check_outputs(config: Config) -> Iterator[Finding]:
    """Checks that the settings name a light, and that no two need the same hardware."""
    if all(isinstance(output, TerminalSettings) for output in (*config.outputs, *config.lights)):
        advice = "add `outputs: [{type: spi}]` to the settings"
        yield Finding("warn", "outputs", "the settings name no strip", advice)
    # Both chip selects of a bus share its data pin, and each ws281x output resets all of PWM.
    users = Counter(device.partition(".")[0] for device, _ in spi_frames(config))
    users["PWM"] = sum(pin not in (SPI_PIN, PCM_PIN) for pin in ws281x_pins(config))
    users.update(
        f"DMA channel {output.dma}"
        for output in _outputs(config)
        if isinstance(output, Ws281xSettings) and output.pin != SPI_PIN
    )
    for part, count in users.items():
        if count > 1:
            advice = "chain the strips on one output, or use spi for one and ws281x for the other"
            yield Finding("FAIL", "outputs", f"{count} outputs use {part}", advice)


def _check_spi(board: Board, device: str, frame_bytes: int) -> Iterator[Finding]:
    """Checks that an SPI device is there, and that a frame fits its buffer."""
    if board.path(device).exists():
        yield Finding("ok", "SPI", f"{device} is there")
    elif device != spi.FIRST_DEVICE:
        advice = f"switch that bus on with its dtoverlay in {board.boot_file('config.txt')}"
        yield Finding("FAIL", "SPI", f"{device} is missing", advice)
    else:
        is_set = any("spi=on" in value.split(",") for _, value in board.boot_settings())
        advice = "it is switched on already: reboot" if is_set else spi.enabling_advice(board)
        yield Finding("FAIL", "SPI", f"{device} is missing", advice)
    if spi.lacks_dma(device, board):
        yield Finding("warn", "SPI bus", f"{device} {spi.NO_DMA}", spi.NO_DMA_ADVICE)
    room = min(board.spi_buffer_bytes, spi.LONGEST_TRANSFER_BYTES)
    text = f"a frame takes {frame_bytes} bytes of {room}"
    if frame_bytes <= room:
        yield Finding("ok", "SPI buffer", text)
    else:
        yield Finding("FAIL", "SPI buffer", text, spi.buffer_advice(frame_bytes, board))


def _check_core_clock(board: Board) -> Iterator[Finding]:
    """Checks that the clock which times SPI is held still."""
    wanted, advice = spi.steady_core_clock(board), spi.core_clock_advice(board)
    if advice:
        yield Finding("FAIL", "core clock", "it may change, which garbles SPI's timing", advice)
    elif wanted:
        yield Finding("ok", "core clock", f"held at {wanted['core_freq']} MHz")


def _check_onboard_audio(board: Board) -> Finding:
    """Checks that the Pi's own audio output is off, since it would share PWM with the strip."""
    if not board.path("/sys/module/snd_bcm2835").exists():
        return Finding("ok", "PWM", "onboard audio is off")
    advice = "put `blacklist snd_bcm2835` in /etc/modprobe.d/beatlight.conf and reboot"
    return Finding("FAIL", "PWM", "onboard audio uses PWM too, and garbles the strip", advice)


def _check_i2s(board: Board, pins: list[int]) -> Iterator[Finding]:
    """Checks that an I2S microphone and the strip are not on the same pin."""
    uses_i2s = any(
        (key == "dtparam" and "i2s=on" in value.split(","))
        or (key == "dtoverlay" and any(name in value for name in I2S_OVERLAYS))
        for key, value in board.boot_settings()
    )
    taken = [pin for pin in pins if pin in I2S_PINS]
    if uses_i2s and taken:
        advice = "move the strip to GPIO 10 with `type: spi`, or to GPIO 12 with `pin: 12`"
        yield Finding("FAIL", "I2S", f"it takes GPIO {taken[0]}, which the strip is on", advice)
    elif uses_i2s:
        yield Finding("ok", "I2S", "its pins are not the strip's")
