"""Keeps a world's objects and its rows in step, and collects the garbage.

An object's row is loaded only when one of its fields is first used, and the object reports its own changes. Saving
writes the changed objects and any new ones that they now hold. So a command costs only what it uses.

The collector does not mark from the root, which would read the whole world. A row can have become garbage only if a
saved row has just dropped a reference to it. From each such suspect it searches backwards, through the index of who
holds whom, for the root. If the root is found, the rows on that path are known to be alive for the rest of the pass. If
not, every row that the search met is garbage, cycles too, and what those rows held are the next suspects.
"""

from collections.abc import Sequence

from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.stored import Stored, make_plain, unloaded, watch
from adventure.worlds.adventures.model.encoding import Encoder, decode, too_large
from adventure.worlds.adventures.model.objects import Counters, World, WorldDice
from adventure.worlds.adventures.model.play_log import PlayLog
from adventure.worlds.storage.row_store import ROOT, RowStore, held_by


class ObjectStore:
    """After an error, drop it and make another on the same rows: that is how a command is rolled back."""

    def __init__(self, rows: RowStore, interpreter: Interpreter, seed: int) -> None:
        self.rows = rows
        self.interpreter = interpreter
        self._objects: dict[int, Stored] = {}
        self._changed: list[Stored] = []
        if rows.read(ROOT):
            world = self.find(ROOT, "world")
        else:
            self._adopt(world := World(counters=Counters(dice=WorldDice(seed)), log=PlayLog()), ROOT)
        assert isinstance(world, World)
        self.world = world

    def find(self, number: int, kind: str) -> Stored:
        """The one object for a row. It may not be loaded yet."""
        if number not in self._objects:
            self._objects[number] = unloaded(kind, number, self)
        return self._objects[number]

    def load(self, target: Stored) -> None:
        """Give an object the fields in its row."""
        row = self.rows.read(target.row)
        if not row:
            raise LookupError(f"row {target.row} of a world is missing")
        make_plain(target)
        decode(target, row, self.find, self.interpreter)
        watch(target)

    def note_change(self, target: Stored) -> None:
        """Remember to save an object."""
        self._changed.append(target)

    def _adopt(self, target: Stored, number: int) -> None:
        target.row, target.store = number, self
        self._objects[number] = target
        self._changed.append(target)

    def _refer(self, target: Stored) -> int:
        if not hasattr(target, "row"):
            self._adopt(target, self.rows.new_number())
        return target.row

    def save(self) -> None:
        """Write what has changed to the rows.

        Raises:
            LimitError: the world would be too large.
        """
        if not self._changed:
            return
        budget, size_before = self.interpreter.budget, self.rows.size
        encoder = Encoder(self._refer, budget)
        let_go: set[int] = set()
        # The list grows as new objects are met. Going from the front numbers those nearest the World first.
        for target in self._changed:
            let_go |= self.rows.write(target.row, encoder.row(target))
            watch(target)
        saved, self._changed = self._changed, []
        if let_go:
            self._collect_garbage(let_go, self._reached_through(saved))
        if self.rows.size > max(budget.limits.world_bytes, size_before):
            raise too_large(budget.limits)

    def _reached_through(self, saved: list[Stored]) -> set[int]:
        """Some rows that are plainly alive. What one of the saved rows lets go of, another has often just taken."""
        reached = {ROOT} | held_by(self.rows.read(ROOT))
        for target in saved:
            if target.row in reached:
                reached |= held_by(self.rows.read(target.row))
        return reached

    def _collect_garbage(self, suspects: set[int], reached: set[int]) -> None:
        while suspects:
            self.interpreter.budget.check()
            suspect = suspects.pop()
            if suspect in reached or not self.rows.read(suspect):
                continue
            for number in self._garbage_with(suspect, reached):
                suspects |= held_by(self.rows.read(number))
                self.rows.write(number, None)
                self._objects.pop(number, None)

    def _garbage_with(self, suspect: int, reached: set[int]) -> list[int]:
        """Search back from a row for the World. If it is not found, return all that was: none of it is reached.

        Searching back, oldest holder first, takes a few steps; searching on from the World would read everything.
        """
        came_from: dict[int, int | None] = {suspect: None}
        waiting = [suspect]
        while waiting:
            number = waiting.pop()
            holders = [] if number in reached else self.rows.holders(number)
            if number in reached or not reached.isdisjoint(holders):
                on_path: int | None = number
                while on_path:
                    reached.add(on_path)
                    on_path = came_from[on_path]
                return []
            for holder in reversed(holders):
                if holder not in came_from:
                    came_from[holder] = number
                    waiting.append(holder)
        return list(came_from)

    def holders_through(self, starts: Sequence[Stored], through: set[str], wanted: str) -> list[Stored]:
        """The saved objects of one kind that hold any of *starts*, directly or by way of some other kinds."""
        found, seen = [], [start.row for start in starts if hasattr(start, "row")]
        known = set(seen)
        for number in seen:
            self.interpreter.budget.check()
            for holder in set(self.rows.holders(number)) - known:
                known.add(holder)
                row = self.rows.read(holder)
                if row and row.kind in through:
                    seen.append(holder)
                elif row and row.kind == wanted:
                    found.append(holder)
        return [self.find(number, wanted) for number in sorted(found)]
