"""A world's rows in the database, and the steps that `undo` goes back through."""

import json
from collections.abc import Iterable
from functools import partial

from sqlalchemy import Connection, bindparam, delete, func, insert, literal, select, text

from adventure.worlds.shelf import Changes, Row, Step
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.edits import Rows, Write
from adventure.worlds.storage.schema import holds, seats, things, undo_steps

UNDO_DEPTH = 50
_VERSIONS_BETWEEN_TIDYING = 10

_THING = (things.c.world == bindparam("in_world")) & (things.c.number == bindparam("which"))
_HELD = (holds.c.world == bindparam("world")) & (holds.c.held == bindparam("held"))
_STEPS = undo_steps.c.world == bindparam("world")
_READ = select(things.c.kind, things.c.json).where(_THING)
_DELETE = delete(things).where(_THING)
_HOLDERS = select(holds.c.holder).where(_HELD)
_LET_GO = delete(holds).where(_HELD, holds.c.holder == bindparam("holder"))
_LAST_STEP = (
    select(*undo_steps.c["number", "label", "before"]).where(_STEPS).order_by(undo_steps.c.number.desc()).limit(1)
)
_DROP_STEP = delete(undo_steps).where(_STEPS, undo_steps.c.number == bindparam("number"))
_earlier = undo_steps.alias()
_LAST_NUMBER = (
    select(func.coalesce(func.max(_earlier.c.number), 0))
    .where(_earlier.c.world == bindparam("in_world"))
    .scalar_subquery()
)
_ADD_STEP = insert(undo_steps).values(world=bindparam("in_world"), number=_LAST_NUMBER + 1).inline()
# At most every other step has no label.
_DROP_OLD_STEPS = delete(undo_steps).where(
    undo_steps.c.world == bindparam("in_world"), undo_steps.c.number <= _LAST_NUMBER - 2 * UNDO_DEPTH
)
_HOLD = insert(holds)
# Both databases spell it the same way.
_PUT = text(
    "INSERT INTO things (world, number, kind, json) VALUES (:world, :number, :kind, :json) "
    "ON CONFLICT (world, number) DO UPDATE SET kind = excluded.kind, json = excluded.json"
)


class StoredThings:
    """Each read is on its own, so no transaction is open while a user's code runs."""

    def __init__(self, database: Database, world: str) -> None:
        self.database = database
        self.world = world

    def read(self, number: int) -> Row | None:
        with self.database.reading() as connection:
            found = connection.execute(_READ, {"in_world": self.world, "which": number}).first()
        return Row(*found) if found else None

    def holders(self, number: int) -> Iterable[int]:
        with self.database.reading() as connection:
            return connection.scalars(_HOLDERS, {"world": self.world, "held": number}).all()

    def numbers(self) -> Iterable[int]:
        with self.database.reading() as connection:
            return connection.scalars(select(things.c.number).where(things.c.world == self.world)).all()

    def highest(self) -> int:
        with self.database.reading() as connection:
            return connection.scalar(select(func.max(things.c.number)).where(things.c.world == self.world)) or 0

    def last_change(self) -> tuple[int, Step] | None:
        """The number of the last step that has a label, and that step together with all those after it."""
        mine = undo_steps.c.world == self.world
        labelled = select(func.max(undo_steps.c.number)).where(mine, undo_steps.c.label.is_not(None)).scalar_subquery()
        query = select(undo_steps).where(mine, undo_steps.c.number >= labelled).order_by(undo_steps.c.number.desc())
        with self.database.reading() as connection:
            steps = connection.execute(query).all()
        before = {number: row for step in steps for number, row in _read_rows(step.before).items()}
        return (steps[-1].number, Step(steps[-1].label, before)) if steps else None

    def forget_steps(self, connection: Connection, first: int) -> None:
        connection.execute(delete(undo_steps).where(undo_steps.c.world == self.world, undo_steps.c.number >= first))

    def clear(self, connection: Connection) -> None:
        for table in (things, holds, undo_steps):
            connection.execute(delete(table).where(table.c.world == self.world))

    def copy_from(self, connection: Connection, other: str) -> None:
        for table in (things, holds, seats):
            columns = [literal(self.world), *list(table.columns)[1:]]
            connection.execute(
                insert(table).from_select(list(table.columns), select(*columns).where(table.c.world == other))
            )

    def writes(self, changes: Changes, version: int) -> list[Write]:
        world = self.world
        held: list[tuple[bool, dict[str, object]]] = [
            (holding, {"world": world, "held": number, "holder": holder})
            for number, holders in changes.holds.items()
            for holder, holding in holders.items()
        ]
        kept = [{"world": world, "number": number, **row._asdict()} for number, row in changes.rows.items() if row]
        return [
            Rows(_DELETE, [{"in_world": world, "which": number} for number, row in changes.rows.items() if not row]),
            Rows(_PUT, kept),
            Rows(_LET_GO, [row for holding, row in held if not holding]),
            Rows(_HOLD, [row for holding, row in held if holding]),
            *(
                partial(self._add_unlabelled_step, step=step, changes=changes)
                if step.label is None
                else Rows(_ADD_STEP, [self._step_row(step)])
                for step in changes.steps
            ),
            Rows(_DROP_OLD_STEPS, [{"in_world": world}] if version % _VERSIONS_BETWEEN_TIDYING == 0 else []),
        ]

    def _step_row(self, step: Step) -> dict[str, object]:
        written = json.dumps([[at, row] for at, row in step.before.items()], separators=(",", ":"))
        return {"in_world": self.world, "label": step.label and step.label.replace("\0", ""), "before": written}

    def _add_unlabelled_step(self, connection: Connection, step: Step, changes: Changes) -> None:
        """A run of these is kept as one, or a ticking timer would push out the real ones."""
        last, before = connection.execute(_LAST_STEP, {"world": self.world}).first(), step.before
        if last and last.label is None:
            before = before | _read_rows(last.before)
            connection.execute(_DROP_STEP, {"world": self.world, "number": last.number})
            if step is changes.steps[-1]:
                # What came and went within them needs no undoing.
                before = {at: row for at, row in before.items() if row or at not in changes.rows or changes.rows[at]}
        connection.execute(_ADD_STEP, self._step_row(Step(None, before)))


def _read_rows(written: str) -> dict[int, Row | None]:
    return {number: Row(*row) if row else None for number, row in json.loads(written)}
