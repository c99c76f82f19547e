"""Defines the base classes that outputs and clocks have in common."""

from beatlight.settings import Settings


class DestinationSettings(Settings, frozen=True, kw_only=True, tag_field="type"):
    """An entry of `lights` or `outputs`. Each kind subclasses this, with its type as the `tag`."""

    @property
    def label(self) -> str:
        """What it is called unless it has a name. Two with one label reach the same device."""
        return str(self.__struct_config__.tag)


class Destination:
    """An output or a clock. It is opened, fed and closed on its own thread, so it may block.

    The constructor touches nothing; it raises `BeatlightError` for what can never work here.
    `open` raises `BeatlightError` for what needs a person: new settings are then refused, and a
    show that has nothing else to light does not start. After any other failure it is closed and
    opened again.
    """

    settings: DestinationSettings
    warning = ""  # something that it knows to be wrong, though sending does not fail
    settings_path = ""  # of the show's file, which tells two shows on one computer apart
    closing_s = 0.7  # how long the end of the show waits for it
    has_successor = False  # it is closed only to be opened with other settings, so it stays lit

    def __str__(self) -> str:
        return self.settings.label

    def open(self) -> None:
        """Connects to the device. It is called again after a failure."""

    def is_unread(self, error: OSError) -> bool:
        """Tells whether this failure means that nobody will ever see it again."""
        return False

    def close(self) -> None:
        """Lets go of the device. It is called after every `open`, even one that failed."""
