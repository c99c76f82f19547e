"""Changes the settings while the show runs, and saves them, for the page, the keys and MQTT."""
