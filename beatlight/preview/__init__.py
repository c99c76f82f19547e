"""Pictures of a show, rendered faster than real time: `shots` plays it, the others draw it."""
