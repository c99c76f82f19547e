"""Stands in for a WLED controller's web server, on the loopback address."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

WELL_SET_UP = {"en": True, "maxbri": True, "no-gc": True, "mso": False, "rlm": True, "offset": 0}


class MockWled:
    """`answers` has the status and body of each route. It can be switched off and on."""

    def __init__(self, **leds):
        self.port, self._server = 0, None
        self.asked = []
        self.set_up(**leds)
        self.switch_on()

    def set_up(self, live=(), auto_white=0, **leds):
        info = {"name": "Shelf", "ver": "0.15.0", "leds": {"count": 90, "lc": 1, **leds}}
        hardware = {
            "led": {
                "rgbwm": 255,
                "ins": [
                    {
                        "start": 0,
                        "len": info["leds"]["count"],
                        "type": 30 if info["leds"]["lc"] & 2 else 22,
                        "rgbwm": auto_white,
                    }
                ],
            }
        }
        settings = {"hw": hardware, "if": {"live": WELL_SET_UP | dict(live)}}
        self.answers = {
            "/json/info": (200, json.dumps(info)),
            "/json/cfg": (200, json.dumps(settings)),
            "/json/state": (200, '{"lor": 0}'),
        }

    def output(self, receiver):
        return receiver.output | {"type": "wled", "http_port": self.port}

    def switch_on(self):
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                mock.asked.append(self.path)
                status, body = mock.answers[self.path]
                with suppress(OSError):
                    self.send_response(status)
                    self.send_header("Content-Length", str(len(body)))
                    self.end_headers()
                    self.wfile.write(body.encode())

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", self.port), Handler)
        self.port = self._server.server_port
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def switch_off(self):
        self._server.shutdown()
        self._server.server_close()
