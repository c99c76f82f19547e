"""Runs a whole room for a long time, with a fault every minute."""
