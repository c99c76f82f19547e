"""`govee`: a Govee lamp with LAN Control, by JSON over UDP."""

import base64
import json
import struct
import time
from contextlib import suppress
from functools import partial, reduce
from operator import xor
from typing import Any

import msgspec

from beatlight.outputs.lamps.base import WARM_WHITE_K, Lamp, PuttingBack
from beatlight.outputs.lamps.colours import Amounts, as_picked, scaled
from beatlight.outputs.lamps.settings import GoveeSettings
from beatlight.wires import asking

SCAN_GROUP, SCAN_PORT = "239.255.255.250", 4001
# Every lamp replies to this port, which another program, such as Home Assistant, may hold.
REPLY_PORT = 4002
# A lamp may drop a command that follows another at once, and confirms none.
BETWEEN_COMMANDS_S = 0.1
# The segments' stream is unofficial. It lapses by itself, so it is entered again and again.
SEGMENTS_PER_S, ENTER_EVERY_S = 25, 30.0
STREAM_START, STREAM_FRAME, STREAM_SWITCH = 0xBB, 0xB0, 0xB1


class _Message(msgspec.Struct):
    """One command or answer, with its data."""

    cmd: str
    data: dict[str, Any]


class _Packet(msgspec.Struct):
    """The envelope that every message comes in."""

    msg: _Message


def _command(name: str, **data: object) -> bytes:
    return json.dumps({"msg": {"cmd": name, "data": data}}, separators=(",", ":")).encode()


def _data_of(name: str, packet: bytes) -> dict[str, Any] | None:
    """Returns the data of a reply to the command `name`, or None for any other packet."""
    with suppress(msgspec.DecodeError):
        message = msgspec.json.decode(packet.decode(errors="replace"), type=_Packet).msg
        if message.cmd == name:
            return message.data
    return None


def _stream(kind: int, payload: bytes) -> bytes:
    """Returns one message of the segments' stream, with its checksum."""
    data = struct.pack(">BHB", STREAM_START, len(payload), kind) + payload
    return _command("razer", pt=base64.b64encode(data + bytes([reduce(xor, data)])).decode())


class Govee(Lamp[GoveeSettings]):
    """Sends one colour, or a stream of segments.

    It plays even if its replies cannot be had, and is then left in warm white.
    """

    delay_s = 0.06  # unmeasured

    @classmethod
    def find(cls) -> list[GoveeSettings]:
        question = _command("scan", account_topic="reserve")
        replies = asking.canvass(question, SCAN_PORT, SCAN_GROUP, REPLY_PORT)
        scans = {host: _data_of("scan", reply) for host, reply in replies.items()}
        return [
            GoveeSettings(host=host, name=f"Govee {scan.get('sku', '')}")
            for host, scan in scans.items()
            if scan
        ]

    def connect(self) -> None:
        self._has_segments = not self.settings.is_lamp
        if self._has_segments:
            self.pixel_count, self.frames_per_s = min(self.leds, 255), SEGMENTS_PER_S

    def remember(self) -> PuttingBack:
        status: dict[str, Any] = {}
        with suppress(OSError):
            status = self._ask_status()
        return partial(self._put_back_as, status)

    def take(self) -> None:
        self._send_slowly(_command("turn", value=1), _command("brightness", value=100))
        self._enter_at = 0.0

    def show(self, amounts: Amounts, fade_s: float) -> None:
        if not self._has_segments:
            colour = dict(zip("rgb", scaled(as_picked(amounts)[0], 255).tolist(), strict=True))
            return self.sender.send(_command("colorwc", color=colour, colorTemInKelvin=0))
        if time.monotonic() >= self._enter_at:
            self._enter_at = time.monotonic() + ENTER_EVERY_S
            self.sender.send(_stream(STREAM_SWITCH, b"\1"))
        unblended = bytes([0, len(amounts), *scaled(amounts, 255).flat])
        self.sender.send(_stream(STREAM_FRAME, unblended))

    def is_listening(self) -> bool:
        try:
            return self._ask_status().get("onOff") != 0
        except TimeoutError:
            raise
        except OSError:  # the port for replies is taken, which says nothing about the lamp
            return True

    def _ask_status(self) -> dict[str, Any]:
        host, port, read = self.settings.host, self.settings.port, partial(_data_of, "devStatus")
        return asking.ask(host, port, _command("devStatus"), read, REPLY_PORT)

    def _put_back_as(self, status: dict[str, Any]) -> None:
        """Sets the light that a status describes. Each command goes twice, in case of loss."""
        colour, kelvin = status.get("color"), status.get("colorTemInKelvin") or 0
        if not (isinstance(colour, dict) and any(colour.values())):  # as it is during a scene
            colour, kelvin = dict.fromkeys("rgb", 0), kelvin or WARM_WHITE_K
        commands = [_stream(STREAM_SWITCH, b"\0")] * self._has_segments
        commands.append(_command("colorwc", color=colour, colorTemInKelvin=kelvin))
        commands.append(_command("brightness", value=status.get("brightness") or 100))
        commands.append(_command("turn", value=status.get("onOff", 1)))
        time.sleep(BETWEEN_COMMANDS_S)
        self._send_slowly(*(each for command in commands for each in (command, command)))

    def _send_slowly(self, *commands: bytes) -> None:
        for command in commands:
            self.sender.send(command)
            time.sleep(BETWEEN_COMMANDS_S)
