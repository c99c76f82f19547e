"""Brings in sound from a microphone, the computer itself, a pipe, a file or the demo."""
