"""Strips that are wired to this computer."""
