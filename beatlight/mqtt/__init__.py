"""Home Assistant, over MQTT: a thin front on `control/`."""
