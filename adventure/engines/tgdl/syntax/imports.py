"""A game's files: which is the main one, and what each imports."""

import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from adventure.engines.tgdl.syntax import tree as syntax
from adventure.engines.tgdl.syntax.lexer import string_in, tokens_of
from adventure.engines.tgdl.syntax.parser import parse
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.lexing import span_of
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span

_OPENS_A_GAME = re.compile(r"(?:\s|//.*)*+game\b")
_GAME_FIRST = 'A main file opens with `game "Name";`, then `players 2;`, then its imports.'


@dataclass(eq=False)
class File:
    source: Source
    items: list[syntax.Node]
    imports: list[tuple[syntax.Import, "File"]] = field(default_factory=list)


def names_imported_by(source: Source, limits: Limits) -> list[str]:
    """The paths that a file imports, found without parsing it."""
    tokens = tokens_of(source, Budget(limits))
    paths = (path for at, path in enumerate(tokens[1:]) if tokens[at].type == "IMPORT" and path.type == "STRING")
    return [_beside(source, string_in(span_of(source, path))) for path in paths]


def _plain(name: str) -> str:
    return posixpath.normpath(PurePath(name).as_posix())


def _beside(source: Source, path: str) -> str:
    path = path.replace("\\", "/") + ("" if path.lower().endswith(".tgdl") else ".tgdl")
    return posixpath.normpath(posixpath.join(posixpath.dirname(_plain(source.name)), path))


def load(sources: Sequence[Source], budget: Budget) -> list[File]:
    """The files that the game uses, each after those that it imports, so the main one is last."""
    by_name = {_plain(source.name): source for source in sources}
    opened: dict[str, File] = {}
    ordered: list[File] = []

    def open_file(source: Source) -> File:
        is_main = not opened
        file = opened[_plain(source.name)] = File(source, parse(source, budget))
        _check_directives(file, is_main)
        for item in file.items:
            if isinstance(item, syntax.Import):
                name = _beside(source, item.path)
                if name not in by_name or posixpath.isabs(item.path):
                    near = did_you_mean(posixpath.basename(name), map(posixpath.basename, by_name))
                    hint = near or "An import reaches only the files in the game's folder or gist."
                    raise GameError(f'"{item.path}" is not one of this game\'s files.', item.span, hint)
                file.imports.append((item, opened.get(name) or open_file(by_name[name])))
        ordered.append(file)
        return file

    open_file(_main(sources))
    return ordered


def _main(sources: Sequence[Source]) -> Source:
    mains = [(source, found.end()) for source in sources if (found := _OPENS_A_GAME.match(source.text))]
    if len(mains) > 1:
        source, end = mains[1]
        hint = f"The other is {mains[0][0].name}. Give each game a folder or a gist of its own."
        raise GameError("two of these files open with `game`.", Span(source, end - len("game"), end), hint)
    return mains[0][0] if mains else sources[0]


def _check_directives(file: File, is_main: bool) -> None:
    has_defined = False
    for at, item in enumerate(file.items):
        is_setup = isinstance(item, syntax.Tag)
        if not is_main and (is_setup or isinstance(item, syntax.Game | syntax.Players)):
            word = item.span.text.split()[0]
            raise GameError(f"only the main file may have `{word}`.", item.span, "This file is imported.")
        if isinstance(item, syntax.Game) and at != 0:
            raise GameError("`game` must be the first thing in its file.", item.span, _GAME_FIRST)
        if isinstance(item, syntax.Players) and at > 1:
            raise GameError("`players` must come straight after `game`.", item.span, _GAME_FIRST)
        if isinstance(item, syntax.Import) and has_defined:
            raise GameError("an import must come before every definition.", item.span, "Move it up.")
        has_defined |= is_setup or isinstance(item, syntax.Definition)
    if is_main and not (file.items and isinstance(file.items[0], syntax.Game)):
        span = file.items[0].span if file.items else Span(file.source, 0, 0)
        raise GameError("this game has no `game` directive.", span, _GAME_FIRST)
