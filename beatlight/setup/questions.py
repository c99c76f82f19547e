"""Asks questions in the terminal. A wrong answer gets a line, and the question again."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from beatlight.errors import BeatlightError, printable

Answer = TypeVar("Answer")


class NoAnswerError(BeatlightError):
    """Standard input ended before the last question."""


def ask(question: str, read: Callable[[str], Answer], usual: str = "") -> Answer:
    """Asks until `read` accepts the answer. Enter alone gives `usual`.

    `read` raises `ValueError`, saying what is allowed.
    """
    while True:
        try:
            typed = input(f"{question}{f' [{usual}]' if usual else ''}: ").strip()
            return read(typed or usual)
        except EOFError:
            raise NoAnswerError("the answers ended early, so nothing was written") from None
        except ValueError as error:
            print(f"  {printable(error)}")


def choose(question: str, choices: Sequence[str]) -> int:
    """Asks for one of the choices, and returns its index. The first is the usual answer."""

    def read(text: str) -> int:
        if text not in map(str, range(1, len(choices) + 1)):
            raise ValueError(f"Type a number from 1 to {len(choices)}.")
        return int(text) - 1

    _list(question, choices)
    return ask("Your choice", read, "1")


def confirm(question: str, usual: bool = True) -> bool:
    """Asks for a yes or a no. Enter gives `usual`."""

    def read(text: str) -> bool:
        if text.lower() not in ("y", "yes", "n", "no"):
            raise ValueError("Type y or n.")
        return text.lower().startswith("y")

    return ask(f"{question} (y/n)", read, "y" if usual else "n")


def tick(question: str, choices: Sequence[str]) -> list[int]:
    """Asks for any number of choices, and returns their indices. Enter takes them all."""

    def read(text: str) -> list[int]:
        numbers = [str(number) for number in range(1, len(choices) + 1)]
        words = numbers if text.lower() == "all" else text.replace(",", " ").split()
        if not words or not set(words) <= set(numbers):
            raise ValueError(f"Type all, or numbers from 1 to {len(choices)} with spaces between.")
        return [int(word) - 1 for word in dict.fromkeys(words)]

    _list(question, choices)
    return ask("Your choices", read, "all")


def _list(question: str, choices: Sequence[str]) -> None:
    print(f"\n{question}")
    for number, choice in enumerate(choices, 1):
        print(f"  {number}. {printable(choice)}")
