"""The page in a real Chromium, against the installed command. The tests share one browser."""
