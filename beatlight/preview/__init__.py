"""Pictures of a show, rendered faster than real time: `frames` plays it, the others draw it."""
