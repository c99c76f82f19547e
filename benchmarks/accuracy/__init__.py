"""Scores the live tracker on any folder of music with known beats; see docs/accuracy.md."""
