"""What an output and a clock have in common."""

from beatlight.settings import Settings


class DestinationSettings(Settings, frozen=True, kw_only=True, tag_field="type"):
    """An entry of `outputs`. Each output and clock subclasses this, with its type as the `tag`."""


class Destination:
    """An output or a clock. It is opened, fed and closed on its own thread, so it may block.

    The constructor touches nothing; it raises `BeatlightError` for what can never work here.
    `open` raises `BeatlightError` for what needs a person, which ends the program if it has
    only just started. After any other failure it is closed and opened again.
    """

    settings: DestinationSettings
    trouble = ""  # something that it knows to be wrong, though sending does not fail

    def __str__(self) -> str:
        return str(self.settings.__struct_config__.tag)

    def open(self) -> None:
        pass

    def is_unread(self, error: OSError) -> bool:
        """Whether this failure means that nobody will ever see it again."""
        return False

    def close(self) -> None:
        """Called after every `open`, even one that failed."""
