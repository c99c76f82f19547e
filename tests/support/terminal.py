"""A real terminal, through tmux."""

import re
import subprocess

from tests.support import require, wait_for


class Tmux:
    def __init__(self, folder, command, columns=100, rows=40):
        require("tmux")
        self._socket = folder / "tmux"
        script = (
            f"trap : INT; {command}; echo status $?; stty -a | grep -o -- '-*icanon'; sleep 600"
        )
        self("new-session", "-d", "-x", str(columns), "-y", str(rows), "sh", "-c", script)

    def __call__(self, *words):
        command = ["tmux", "-u", "-S", self._socket, "-f", "/dev/null", *words]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    def screen(self):
        return self("capture-pane", "-p", "-J")

    def expect(self, pattern):
        try:
            return wait_for(lambda: re.search(pattern, self.screen()), 30, pattern)
        except AssertionError as error:
            raise AssertionError(f"{error}, on this screen:\n{self.screen()}") from None

    def answer(self, question, text=""):
        """Waits until the last line is a question that has not been answered."""
        self.expect(rf"{question}[^\n]*: *\s*\Z")
        self("send-keys", *[text] * bool(text), "Enter")

    def close(self):
        self("kill-server")
