"""Connects the show to Home Assistant over MQTT. Only `connection` needs paho-mqtt."""

import logging
import threading

from beatlight.config.mqtt import MqttSettings
from beatlight.control.controls import Controls
from beatlight.installing import pip_command
from beatlight.show.loop import Show, Turn

# A connection that takes longer ends with the process, and the broker then sends its last will.
CLOSING_S = 0.4

log = logging.getLogger(__name__)


class Bridge:
    """Runs the MQTT connection on a thread, for as long as the settings name a broker."""

    def __init__(self, show: Show, controls: Controls) -> None:
        self._show, self._controls = show, controls
        self._settings: MqttSettings | None = None
        self._thread: threading.Thread | None = None
        self._stopping = threading.Event()

    def __call__(self, _: Turn) -> None:
        """Connects, reconnects or disconnects if the `mqtt` settings have changed this turn."""
        settings = self._show.reloader.held.mqtt
        if settings == self._settings:
            return
        self._stopping.set()
        self._settings, self._stopping = settings, threading.Event()
        if settings:
            job = (settings, self._stopping, self._thread)
            self._thread = threading.Thread(target=self._serve, args=job, name="mqtt", daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        if self._thread:
            self._thread.join(CLOSING_S)

    def _serve(
        self, settings: MqttSettings, stopping: threading.Event, earlier: threading.Thread | None
    ) -> None:
        """Stays connected until `stopping` is set. It first waits for the earlier connection."""
        if earlier:  # or its `offline` could come after this one's `online`
            earlier.join()
        try:
            from beatlight.mqtt.connection import stay_connected
        except ImportError:
            command = pip_command("paho-mqtt>=2.1")
            return log.error("mqtt needs paho-mqtt 2; run: %s (the lights go on)", command)
        stay_connected(settings, self._controls, stopping)
