"""Opening and editing, for our server and its peers. Each answer is checked for freshness."""

import re
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from session import Session, span

CHAIN = 50
EDITS = 10


class Figures(defaultdict[str, list[float]]):
    """The measurements of each kind, in milliseconds or MiB."""

    def __init__(self) -> None:
        super().__init__(list)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self[name].append(1000 * (time.perf_counter() - start))


def formula(number: int) -> str:
    if number % CHAIN < 2:
        return f"{number % CHAIN + 1}.5"
    return f"v_{number - 1} * 1.01 + (v_{number - 2} - 3) / 2"


def chains(figures: Figures, name: str, command: list[str], folder: Path, size: int) -> None:
    """`size` definitions in chains of 50, as a model for us and as Python for the peers."""
    is_ours = name.startswith("ours")
    template, height = ("Variable v_{}\nDefinition: {}\n\n", 3) if is_ours else ("v_{} = {}\n", 1)
    text = "".join(template.format(number, formula(number)) for number in range(size))
    path = folder / ("chains.ana" if is_ours else "chains.py")
    path.write_text(text)
    middle = size // 2 // CHAIN * CHAIN
    line = (middle + 2) * height + is_ours
    edited = text.split("\n")[line]
    use, digit = edited.index(f"v_{middle + 1}"), edited.index("1.01") + 3
    end_of_chain = {"line": (middle + CHAIN - 1) * height, "character": 10 if is_ours else 1}

    with figures.timing(f"{name} start"):
        session = Session(command, path, text)
        session.ask("diagnostic")
    for letter in "wv" * (EDITS // 2):
        with figures.timing(f"{name} edit"):
            session.type_over(line, use, letter)
            found = session.ask("diagnostic")["items"]
        assert any(it["range"]["start"] == {"line": line, "character": use} for it in found) == (letter == "w")
    previous = None
    for number in "" if name == "ruff" else "91" * (EDITS // 2):
        with figures.timing(f"{name} hover"):
            session.type_over(line, digit, number)
            hover = session.ask("hover", position=end_of_chain)
        assert hover and not (is_ours and hover == previous)
        previous = hover
    figures[f"{name} memory"].append(session.finish())


def lines_with_numbers(lines: list[str]) -> list[int]:
    """About ten lines from all over a model, each of which defines a variable as a number."""
    numbers, has_value = [], False
    for at, line in enumerate(lines):
        if re.fullmatch(r"\w+ \w+", line):
            has_value = line.split()[0] in ("Variable", "Decision", "Constant")
        elif has_value and re.fullmatch(r"Definition: [1-8][\d.]*[KM%]?", line):
            numbers.append(at)
    return numbers[:: max(1, len(numbers) // EDITS)]


def real_model(figures: Figures, name: str, binary: str, path: Path) -> None:
    """Edits numbers all over a model, and asks for all that an editor redraws."""
    text = path.read_bytes().decode(errors="replace")
    lines = re.split(r"\r\n|\r|\n", text)
    session = Session([binary], path.resolve(), text)
    for line in lines_with_numbers(lines):
        screen = span(max(0, line - 30), 0, 0, line + 30)
        session.ask("diagnostic")
        before = session.ask("inlayHint", range=screen)
        with figures.timing(f"{name} real model"):
            session.type_over(line, len("Definition: "), "9")
            session.ask("diagnostic")
            after = session.ask("inlayHint", range=screen)
            tokens = session.ask("semanticTokens/range", range=screen)
        assert after != before, (line, after)
        assert tokens["data"]
        session.type_over(line, len("Definition: "), lines[line][len("Definition: ")])
    session.finish()
