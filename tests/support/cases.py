"""Language tests are files in the language. A file holds cases, and comments say what each must do.

With `#` as the comment sign:

    # case: a name                      starts a case
    # says: text                        the next line that is said
    # error at column 5: the message    the next error, which is on this line
    # hint: text                        that error's hint
"""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass
class Case:
    path: Path
    first_line: int
    lines: list
    comment: str

    def numbered(self):
        return enumerate(self.lines, self.first_line)

    def notes(self, word):
        """The text of each `# word: text` comment."""
        pattern = rf"{re.escape(self.comment)} {word}:(?: (.*))?$"
        return [found[1] or "" for line in self.lines if (found := re.search(pattern, line))]

    @property
    def text(self):
        """Padded, so that its line numbers are the file's."""
        return "\n" * (self.first_line - 1) + "\n".join(self.lines)

    def check_errors(self, errors):
        pattern = rf"{re.escape(self.comment)} error at column (\d+): (.*)$"
        expected = [
            (number, int(found[1]), found[2]) for number, line in self.numbered() if (found := re.search(pattern, line))
        ]
        assert [(*error.span.source.line_and_column(error.span.start), error.message) for error in errors] == expected
        for hint in self.notes("hint"):
            assert hint in [error.hint for error in errors]


def cases_in(folder, pattern, comment):
    found = []
    for path in sorted(folder.rglob(pattern)):
        lines = path.read_text(encoding="utf-8").splitlines()
        starts = [at for at, line in enumerate(lines) if line.startswith(f"{comment} case: ")]
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
            name = f"{path.relative_to(folder).with_suffix('')}: {lines[start].split(': ', 1)[1]}"
            found.append(pytest.param(Case(path, start + 1, lines[start:end], comment), id=name))
    return found


def mangled(programs, dice, count):
    """Programs with a few of their words and signs dropped, swapped, or taken from other programs."""
    split = [re.findall(r"\s*(?:\w+|\S)", program) for program in programs if program.strip()]
    for _ in range(count):
        pieces = list(dice.choice(split))
        for _ in range(dice.randint(1, 2)):
            at, other = dice.randrange(len(pieces) + 1), dice.choice(dice.choice([pieces or [""], dice.choice(split)]))
            pieces[at : at + dice.randint(0, 1)] = [other] * dice.randint(0, 1)
        yield "".join(pieces)
