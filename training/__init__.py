"""Trains the accent network. See docs/training.md."""
