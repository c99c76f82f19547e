"""Stand-ins for smart lamps on the loopback address. LIFX's and WiZ's are other people's."""

import asyncio
import base64
import json
import os
import socket
import ssl
import subprocess
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from beatlight.errors import BeatlightError
from beatlight.outputs.base import Frame
from beatlight.tracking import BeatState
from tests.support import require, wait_for
from tests.support.light import settings
from tests.support.stage import outputs_of

LOCAL = "127.0.0.1"
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


def made(keys, folder=None):
    [output] = outputs_of(settings(lights=[keys]))
    output.settings_path = str(folder / "config.yaml") if folder else ""
    return output


@contextmanager
def opened(keys, folder=None):
    with closing(made(keys, folder)) as output:
        output.open()
        yield output


def refusal(keys, folder=None):
    """Returns the line with which opening a light fails."""
    with pytest.raises(BeatlightError) as raised, opened(keys, folder):
        pass
    return str(raised.value)


def show(output, *pixels, due=0, **fields):
    output.send(Frame(np.array(pixels, np.uint8), BeatState(), due, **fields))


class UdpDevice(ExitStack):
    """Keeps each packet with the time it came, and lets `answer` reply."""

    def __init__(self, answer=None, host=LOCAL, port=0):
        super().__init__()
        self.heard, self.is_on, self._answer = [], True, answer
        self.socket = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self.socket.bind((host, port))
        self.socket.settimeout(0.1)
        self.port = self.socket.getsockname()[1]
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def packets(self):
        return [packet for _, packet in self.heard]

    def _listen(self):
        with suppress(OSError):
            while True:
                with suppress(TimeoutError):
                    packet, sender = self.socket.recvfrom(4096)
                    if self.is_on:
                        self.heard.append((time.monotonic(), packet))
                        if self._answer and (reply := self._answer(packet, sender)):
                            self.socket.sendto(reply, sender)


class WebDevice(ExitStack):
    """`answer(method, route, headers, body)` gives a status and JSON."""

    def __init__(self, answer, certificate=None):
        super().__init__()
        self.requests, self.headers, device = [], {}, self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"] or 0)) or "0")
                device.requests.append((self.command, self.path, dict(self.headers), body))
                status, reply = answer(self.command, self.path, self.headers, body)
                data = b"" if reply is None else json.dumps(reply).encode()
                self.send_response(status)
                sent = {"Content-Length": len(data), "Content-Type": "application/json"}
                for name, value in (sent | device.headers).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(data)

            do_PUT = do_POST = do_GET  # noqa: N815

            def log_message(self, *_):
                pass

        server = self.enter_context(ThreadingHTTPServer((LOCAL, 0), Handler))
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        self.http_port = server.server_port
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        self.callback(server.shutdown)


@contextmanager
def event_loop():
    """Gives a function that runs a coroutine on a loop in another thread."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        yield lambda coroutine: asyncio.run_coroutine_threadsafe(coroutine, loop).result(20)
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@contextmanager
def emulated_lifx(device, host=LOCAL, port=0):
    """Serves a device of the LIFX emulator, on IPv4 alone. Gives its light's keys."""
    from lifx_emulator import EmulatedLifxServer
    from lifx_emulator.devices import DeviceManager
    from lifx_emulator.repositories import DeviceRepository

    async def start():
        server = EmulatedLifxServer([device], DeviceManager(DeviceRepository()), LOCAL, port)
        server.transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
            lambda: server.LifxProtocol(server), (host, port)
        )
        return server.transport

    async def stop():
        transport.close()

    with event_loop() as run:
        transport = run(start())
        yield {"type": "lifx", "host": LOCAL, "port": transport.get_extra_info("sockname")[1]}
        run(stop())


class TappedLifx(UdpDevice):
    """Passes each packet on to a device of the LIFX emulator, so that it is in `heard` too."""

    def __init__(self, device):
        super().__init__(self._pass_on)
        keys = self.enter_context(emulated_lifx(device))
        self._emulator, self._asker = (LOCAL, keys["port"]), None
        self.keys = keys | {"port": self.port}

    def _pass_on(self, packet, sender):
        wants_a_reply = packet[22] or packet[32] != 102  # a colour does only if its flags say so
        if sender != self._emulator and wants_a_reply:
            self._asker = sender
        self.socket.sendto(packet, self._asker if sender == self._emulator else self._emulator)


class MockWiz(UdpDevice):
    """pywizlight's fake bulb. `pilot` is its light, and `changes` each one asked for."""

    def __init__(self, module="ESP01_SHRGB_03", firmware="1.25.0", **where):
        from pywizlight.tests import fake_bulb

        bulb = fake_bulb.BulbUDPRequestHandler()
        bulb.pilot_state = fake_bulb.get_initial_pilot()
        bulb.sys_config = fake_bulb.get_initial_sys_config(module, firmware)
        bulb.registration = {"method": "registration", "result": {"mac": "a8bb50000001"}}
        fake_bulb.print = lambda *_: None  # it would tell of every packet
        super().__init__(bulb.handle, **where)
        bulb.transport, self.pilot = self.socket, bulb.pilot_state["result"]
        self.keys = {"type": "wiz", "host": LOCAL, "port": self.port}

    @property
    def changes(self):
        messages = map(json.loads, self.packets)
        return [each["params"] for each in messages if each["method"] == "setPilot"]


class MockGovee(UdpDevice):
    """`status` follows its commands, and `stream` has what was sent to its segments."""

    def __init__(self, reply_port, **where):
        colour = {"r": 9, "g": 80, "b": 200}
        self.status = {"onOff": 0, "brightness": 35, "color": colour, "colorTemInKelvin": 0}
        self.stream, self._reply_port = [], reply_port
        super().__init__(self._obey, **where)
        self.keys = {"type": "govee", "host": LOCAL, "port": self.port}

    def _obey(self, packet, sender):
        message = json.loads(packet)["msg"]
        command, data = message["cmd"], message["data"]
        if command in ("devStatus", "scan"):
            data = self.status if command == "devStatus" else {"ip": LOCAL, "sku": "H6076"}
            reply = json.dumps({"msg": {"cmd": command, "data": data}}).encode()
            self.socket.sendto(reply, (sender[0], self._reply_port))
        elif command == "razer":
            self.stream.append(base64.b64decode(data["pt"]))
        elif command == "colorwc":
            self.status |= data
        else:
            self.status[{"turn": "onOff", "brightness": "brightness"}[command]] = data["value"]


class MockNanoleaf(WebDevice):
    """Three triangles in a row and their controller, listed from the right."""

    TOKEN = "s3cretNanoleafTokenOf32Letters00"

    def __init__(self):
        super().__init__(self._answer)
        self.stream = self.enter_context(UdpDevice())
        self.is_pairing, self.is_reset, self.effect, self.orientation = False, False, "Forest", 0
        self.state = {"on": {"value": False}, "brightness": {"value": 30}, "colorMode": "effect"}
        self.panels = [
            {"panelId": number, "x": x, "y": 40 * (x == 100), "shapeType": shape}
            for number, x, shape in ((700, 200, 8), (0, 250, 12), (41, 100, 8), (9, 0, 8))
        ]
        ports = {"port": self.stream.port, "http_port": self.http_port}
        self.keys = {"type": "nanoleaf", "host": LOCAL, **ports}

    def _answer(self, method, route, _, body):
        if route == "/api/v1/new":
            return (200, {"auth_token": self.TOKEN}) if self.is_pairing else (403, None)
        if self.is_reset or not route.startswith(f"/api/v1/{self.TOKEN}/"):
            return 401, None
        if method == "GET":
            wall = {"layout": {"positionData": self.panels}}
            wall["globalOrientation"] = {"value": self.orientation}
            details = {"state": self.state, "effects": {"select": self.effect}}
            return 200, details | {"panelLayout": wall}
        if body.get("select") == "Deleted":
            return 404, None
        if route.endswith("effects"):
            self.effect, self.state["colorMode"] = body.get("select", "*ExtControl*"), "effect"
        else:
            self.state |= body
            if mode := "ct" * ("ct" in body) + "hs" * ("hue" in body):
                self.effect, self.state["colorMode"] = "*Solid*", mode
        return 204, None


class MockTwinkly(WebDevice):
    """Only the token of the latest login works, as on the real one."""

    def __init__(self, leds=4, profile="RGB", points=()):
        super().__init__(self._answer)
        self.stream = self.enter_context(UdpDevice())
        self.mode, self.token, self._offered = "effect", b"", b""
        self._pages = {
            "gestalt": {"number_of_led": leds, "led_profile": profile, "frame_rate": 23.8},
            "fw/version": {"version": "2.8.3"},
            "led/layout/full": {"coordinates": [{"x": x, "y": y, "z": 1} for x, y in points]},
        }
        ports = {"port": self.stream.port, "http_port": self.http_port}
        self.keys = {"type": "twinkly", "host": LOCAL, **ports}

    def _answer(self, method, route, headers, body):
        route, token = route.partition("/xled/v1/")[2], headers["X-Auth-Token"] or ""
        reply = self._pages.get(route, {})
        if route == "login":
            self._offered = os.urandom(8)
            reply = {"authentication_token": base64.b64encode(self._offered).decode()}
            reply |= {"authentication_token_expires_in": 14400, "challenge-response": "ab12"}
        elif route == "verify":
            self.token = self._offered
        if route not in ("login", "gestalt", "fw/version") and (
            not token or base64.b64decode(token) != self.token
        ):
            return 401, None
        if route == "led/mode":
            self.mode = body["mode"] if method == "POST" else self.mode
            reply = {"mode": self.mode}
        return 200, reply | {"code": 1000}


def new_certificate(path):
    require("openssl")
    key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=001788fffe000001"
    words = ["openssl", "req", "-x509", *key.split(), "-keyout", path, "-out", path]
    subprocess.run(words, check=True, capture_output=True)
    return path


class MockHue(WebDevice):
    """A bridge with two areas. `openssl s_server` decrypts its stream into `streamed`."""

    USERNAME, CLIENTKEY = "s3cret-hue-username-0123456789", "5EC2E700112233445566778899AABBCC"
    IDENTITY, AREA, LAMP = (f"{n}a8d99cc-967b-44f2-9202-43f976c0fa6b" for n in "123")

    def __init__(self, certificate):
        super().__init__(self._answer, certificate)
        self.headers = {"hue-application-id": self.IDENTITY}
        self.is_pressed, self.streamer, self.stream_key = False, None, self.CLIENTKEY
        self.streamed, self._server = b"", None
        self.lamp = {"id": self.LAMP, "on": {"on": True}, "dimming": {"brightness": 40.0}}
        self.lamp["color_temperature"] = {"mirek": 370, "mirek_valid": True}
        self.xs = {0: 0.8, 1: -0.8, 5: 0.0}  # by channel
        with socket.socket(type=socket.SOCK_DGRAM) as free:
            free.bind((LOCAL, 0))
            self._port = free.getsockname()[1]
        self.keys = {"type": "hue", "host": LOCAL, "port": self._port, "http_port": self.http_port}
        self.callback(self.stop_stream)

    def stop_stream(self):
        server, self._server, self.streamer = self._server, None, None
        if server:
            server.kill()
            server.wait()
            server.stdin.close()

    def _start_stream(self):
        self.stop_stream()
        words = f"openssl s_server -dtls1_2 -accept {LOCAL}:{self._port} -nocert -quiet"
        words += f" -psk {self.stream_key} -psk_identity {self.IDENTITY}"
        words += " -cipher PSK-AES128-GCM-SHA256"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self._server, self.streamer = subprocess.Popen(words.split(), **pipes), self.IDENTITY
        self.lamp["dimming"] = {"brightness": 100.0}  # this bridge puts nothing back

        def read(pipe):
            with pipe:
                while part := pipe.read1():
                    self.streamed += part

        threading.Thread(target=read, args=(self._server.stdout,), daemon=True).start()

    def wait_for_bytes(self, count):
        wait_for(lambda: len(self.streamed) >= count)
        return self.streamed

    def _areas(self):
        channels = [
            {"channel_id": number, "position": {"x": x, "y": 0.5, "z": 0}}
            for number, x in self.xs.items()
        ]
        lounge = {"id": self.AREA, "metadata": {"name": "Lounge"}, "channels": channels}
        lounge["light_services"] = [{"rid": self.LAMP, "rtype": "light"}]
        if self.streamer:
            lounge |= {"status": "active", "active_streamer": {"rid": self.streamer}}
        study = {"id": "4" + self.AREA[1:], "metadata": {"name": "Study"}, "channels": channels[:1]}
        return [lounge, study]

    def _answer(self, method, route, headers, body):
        if route == "/api":
            keys = {"username": self.USERNAME, "clientkey": self.CLIENTKEY}
            is_given = self.is_pressed and body["generateclientkey"]
            return 200, [{"success": keys} if is_given else {"error": {"type": 101}}]
        if headers["hue-application-key"] != self.USERNAME:
            return 403, None
        if method == "GET":
            return 200, {"data": [self.lamp] if route.endswith("light") else self._areas()}
        if route.endswith(self.LAMP):
            self.lamp |= {key: self.lamp[key] | value for key, value in body.items()}
        else:
            {"start": self._start_stream, "stop": self.stop_stream}[body["action"]]()
        return 200, {"data": []}
