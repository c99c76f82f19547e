"""Asks the questions of `beatlight setup`. Each step has a file, and one writes the answers."""
