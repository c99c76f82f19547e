"""Finds out which Raspberry Pi this is, if it is one, and how it is set up."""

from pathlib import Path

ROOT = Path("/")
CHIPS = ("bcm2712", "bcm2711", "bcm2837", "bcm2836", "bcm2835")
PI_5_CHIP = "bcm2712"
USUAL_SPI_BUFFER_BYTES = 4096
# The sections of config.txt that a board obeys, by a part of its model's name. First match wins.
SECTIONS = {
    "Zero 2": {"pi0", "pi0w", "pi02"},
    "Zero W": {"pi0", "pi0w"},
    "Zero": {"pi0"},
    "Pi 500": {"pi5", "pi500"},
    "Pi 5": {"pi5"},
    "Module 5": {"pi5", "cm5"},
    "Pi 400": {"pi4", "pi400"},
    "Pi 4": {"pi4"},
    "Module 4": {"pi4", "cm4"},
    "Pi 3 Model A Plus": {"pi3", "pi3+"},
    "Pi 3 Model B Plus": {"pi3", "pi3+"},
    "Pi 3": {"pi3"},
    "Module 3": {"pi3"},
    "Pi 2": {"pi2"},
    "": {"pi1"},
}


class Board:
    """Reads the facts of this computer from its system files. Tests give it a made-up `root`."""

    def __init__(self, root: Path | None = None) -> None:
        self._root = root or ROOT

    def path(self, name: str) -> Path:
        """Returns where an absolute path lies under this board's root."""
        return self._root / name.lstrip("/")

    def text(self, name: str) -> str:
        """Returns a system file's text, or an empty string if it cannot be read."""
        try:
            return self.path(name).read_text("utf-8", "replace")
        except OSError:
            return ""

    @property
    def model(self) -> str:
        return self.text("/proc/device-tree/model").strip("\0\n")

    @property
    def chip(self) -> str | None:
        """The name of the Pi's processor, such as "bcm2711", or None if this is no Pi."""
        compatible = self.text("/proc/device-tree/compatible").split("\0")
        return next((chip for chip in CHIPS if f"brcm,{chip}" in compatible), None)

    @property
    def spi_buffer_bytes(self) -> int:
        """The most bytes that the kernel sends over SPI in one transfer."""
        size = self.text("/sys/module/spidev/parameters/bufsiz").strip()
        return int(size) if size.isdecimal() else USUAL_SPI_BUFFER_BYTES

    def boot_file(self, name: str) -> str:
        """Returns the path of a file such as config.txt, which moved with Bookworm."""
        is_old = self.path(f"/boot/{name}").exists() and not self.path("/boot/firmware").exists()
        return f"/boot/{name}" if is_old else f"/boot/firmware/{name}"

    def boot_settings(self, name: str = "config.txt", depth: int = 0) -> list[tuple[str, str]]:
        """Returns the keys and values in config.txt that apply to this board, in order."""
        obeyed = {"all"} | next(each for part, each in SECTIONS.items() if part in self.model)
        settings, applies = [], True
        for line in self.text(self.boot_file(name)).splitlines():
            line = line.partition("#")[0].strip()
            if line.startswith("["):
                applies = line.strip("[]").lower() in obeyed
            elif applies and line.startswith("include ") and depth < 3:
                settings += self.boot_settings(line.split()[1], depth + 1)
            elif applies and "=" in line:
                key, _, value = line.partition("=")
                settings.append((key.strip(), value.strip()))
        return settings
