"""How effects play on a few lamps, which cannot show a picture."""
