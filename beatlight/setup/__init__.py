"""The conversation of `beatlight setup`: one file a step, and one for the file that it writes."""
