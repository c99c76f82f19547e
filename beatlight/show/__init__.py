"""Runs the show. `loop` owns the wall clock, and joins everything else together."""
