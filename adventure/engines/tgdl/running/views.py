"""What players see of a match: values as text, labels, boards and hands."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any

from adventure.engines import boards
from adventure.engines.boards import MOST_LINKS
from adventure.engines.interface import View
from adventure.engines.tgdl.running.values import (
    MOST_TILES,
    BlankTile,
    Board,
    Connection,
    Group,
    Interactable,
    Thing,
    Tile,
)
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import listed, not_finite
from adventure.engines.waiting import Table

_SHAPES = {"square": boards.Shape.SQUARES, "row": boards.Shape.HEX_ROWS, "column": boards.Shape.HEX_COLUMNS}
# A picture of more would be too large to post.
_MOST_BOARDS = 20
_LONGEST_LABEL = 200
_LONGEST_TITLE = 60
_MOST_PIECES_SHOWN = 20


def number_as_text(number: float) -> str:
    """A whole number has no decimal point."""
    if not math.isfinite(number):
        return not_finite(number)
    return str(int(number)) if number.is_integer() and abs(number) < 1e21 else repr(number)


def _holds(seat: int | None, *things: Thing) -> bool:
    return seat is not None and any(thing.is_held_by(seat) for thing in things)


def _title(group: Group, has_several: bool) -> str:
    if group.heading is not None:
        return shorten(" ".join(group.heading[: 2 * _LONGEST_TITLE].split()), _LONGEST_TITLE)
    return group.name if has_several or group.is_secret else ""


class Views:
    def __init__(self, table: Table, made: dict[type[Thing], list[Any]]) -> None:
        self.table = table
        self.made = made

    def text(self, value: Any, are_players: bool) -> str:
        """As `say` prints it. With *are_players*, a number is a player's."""
        if isinstance(value, str):
            return value
        if value is None or isinstance(value, bool):
            return "null" if value is None else str(value).lower()
        if isinstance(value, float):
            return self.table.players[int(value)] if are_players else number_as_text(value)
        if isinstance(value, Thing):
            return self.label(value)
        budget, parts, length = self.table.budget, [], 0
        for item in value.values() if isinstance(value, dict) else value:
            parts.append(self.text(item, are_players))
            length += len(parts[-1]) + len(", ")
            budget.spend(1)
            if length > budget.longest:
                budget.make_text(length)
        return "{" + ", ".join(parts) + "}"

    def _attribute(self, thing: Thing, slot: str) -> str:
        value = getattr(thing, slot) if slot else None
        if type(value) is str and len(value) < _LONGEST_LABEL:
            return value
        return shorten(self.text(value, False), _LONGEST_LABEL) if isinstance(value, str | float) else ""

    def label(self, thing: Thing) -> str:
        """What players call it: its coordinates, its name, or its class and number."""
        if isinstance(thing, Tile) and thing.place:
            return f"{boards.column_letters(thing.place[0])}{thing.place[1] + 1}"
        if isinstance(thing, Group):
            return thing.name
        return self._attribute(thing, thing.name_slot) or f"{thing.title} {thing.number}"

    def option_label(self, option: Any, seat: int, is_player: bool) -> str:
        """What is in someone else's hand, or is their secret, is picked blind."""
        is_hidden = isinstance(option, Interactable) and (option.is_in_a_hand or (option.is_secret and option.tile))
        if is_hidden and not option.is_held_by(seat):
            holders = option.members if option.owner is None else (option.owner,)
            return f"one held by {listed(self.text(player, True) for player in holders) or 'no one'}"
        return self.text(option, is_player)

    def shared_labels(self, options: Iterable[object]) -> set[str]:
        """The labels that more than one of these tiles has."""
        counts = Counter(self.label(option) for option in options if isinstance(option, Tile))
        return {label for label, count in counts.items() if count > 1}

    def tile_label(self, tile: Tile, shared: set[str]) -> str:
        """Where two grids both offer an `a1`, each is named with its group."""
        label = self.label(tile)
        return f"{tile.group.name} {label}" if label in shared and tile.group and tile.place else label

    def hand_of(self, seat: int) -> list[Interactable]:
        """What a seat holds that is on no tile."""
        made = self.made[Interactable]
        return [piece for piece in made if (piece.owner == seat or seat in piece.members) and piece.is_in_a_hand]

    def view(self, seat: int | None) -> View:
        """The boards, and the seat's hand."""
        groups = [(board, group) for board in self.made[Board] for group in board.groups.values()]
        # Whether a group goes by its name must not depend on who looks, or on a secret.
        has_several = sum(not group.is_secret for _, group in groups) > 1
        seen = [group for board, group in groups if not group.is_secret or _holds(seat, group, board)][:_MOST_BOARDS]
        drawn = tuple(self._board(group, _title(group, has_several), seat) for group in seen if group.tiles)
        return View(drawn, hand=() if seat is None else tuple(map(self.label, self.hand_of(seat))))

    def _content(self, tile: Tile, seat: int | None) -> str:
        if not tile.interactables:
            return ""
        seen = (
            piece for piece in reversed(tile.interactables) if piece and (not piece.is_secret or _holds(seat, piece))
        )
        pieces = reversed(list(islice(seen, _MOST_PIECES_SHOWN)))
        symbols = (self._attribute(piece, piece.symbol_slot) or self.label(piece) for piece in pieces)
        return shorten(" ".join(symbols), _LONGEST_LABEL)

    def _board(self, group: Group, title: str, seat: int | None) -> boards.Board:
        if group.shape != "graph":
            rows = (
                tuple(None if isinstance(tile, BlankTile) else self._content(tile, seat) for tile in row)
                for row in group.rows
            )
            tints = self._tints(((x, y), tile) for y, row in enumerate(group.rows) for x, tile in enumerate(row))
            return boards.Board(tuple(rows), title=title, shape=_SHAPES[group.shape], tints=tints)
        places = {tile: at for at, tile in enumerate(dict.fromkeys(filter(None, group.tiles[:MOST_TILES])))}
        nodes = tuple(
            boards.Node(
                self.label(tile),
                self._content(tile, seat),
                None if tile.x is None or tile.y is None else (tile.x, tile.y),
            )
            for tile in places
        )
        links: dict[Connection, boards.Link] = {}
        # A game can also fill `tiles` and `connections` by hand, past what `add` and `connect` allow.
        ends = ((at, link) for tile, at in places.items() for link in tile.connections)
        for at, link in islice(ends, 2 * MOST_LINKS):
            if link and link.to in places and link not in links and len(links) < MOST_LINKS:
                words = self._attribute(link, link.symbol_slot) or self._attribute(link, link.name_slot)
                links[link] = boards.Link(at, places[link.to], words)
        tints = self._tints(((at, 0), tile) for tile, at in places.items())
        return boards.Board(
            (), title=title, shape=boards.Shape.GRAPH, nodes=nodes, links=tuple(links.values()), tints=tints
        )

    def _tints(self, tiles: Iterable[tuple[boards.Place, Tile]]) -> tuple[tuple[boards.Place, str], ...]:
        return tuple(
            (place, tint) for place, tile in tiles if tile.tint_slot and (tint := self._attribute(tile, tile.tint_slot))
        )
