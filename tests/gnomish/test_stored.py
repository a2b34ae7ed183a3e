from dataclasses import dataclass, field

import pytest

from adventure.gnomish.stored import Part, Stored, make_plain, stored, unloaded, watch


@dataclass(slots=True)
class Lid(Part):
    is_open: bool = False


@stored("crate in a test")
class Crate(Stored):
    label: str = ""
    items: list = field(default_factory=lambda: [2, 1])
    trays: dict = field(default_factory=lambda: {"top": [1]})
    lid: Lid = field(default_factory=Lid)


class Store:
    def __init__(self):
        self.loaded, self.changed = [], []

    def load(self, crate):
        self.loaded.append(crate)
        make_plain(crate)
        Crate.__init__(crate)
        watch(crate)

    def note_change(self, crate):
        self.changed.append(crate)


CHANGES = [
    "crate.label = 'tea'",
    "crate.lid.is_open = True",
    "crate.trays['top'].append(2)",
    *(f"crate.items.{call}" for call in ("append(3)", "extend([3])", "insert(0, 3)", "remove(1)", "pop()", "clear()")),
    *("crate.items.sort()", "crate.items.reverse()", "crate.items[0] = 3", "del crate.items[:1]"),
    *("items = crate.items; items += [3]", "items = crate.items; items *= 2"),
    *(f"crate.trays.{call}" for call in ("update(low=[])", "setdefault('low')", "pop('top')", "popitem()", "clear()")),
    *("crate.trays['low'] = []", "del crate.trays['top']", "trays = crate.trays; trays |= {'low': []}"),
]


@pytest.mark.parametrize("change", CHANGES)
def test_every_way_of_changing_an_object_is_noticed(change):
    crate, plain = unloaded(Crate.kind, 7, store := Store()), Crate()
    for target in (crate, plain):
        exec(change, {"crate": target})
    assert store.loaded == store.changed == [crate]
    assert [getattr(crate, name) for name in Crate.field_names] == [getattr(plain, name) for name in Crate.field_names]


def test_reading_is_no_change_and_a_change_is_reported_once_until_it_is_saved():
    crate = unloaded(Crate.kind, 7, store := Store())
    assert (store.loaded, crate.items[0], store.changed) == ([crate], 2, [])
    for saves in (1, 2, 3):
        crate.items.append(3)
        crate.trays = {"new": []}
        assert len(store.changed) == 2 * saves - 1
        watch(crate)
        crate.trays["new"].append(1)
        assert len(store.changed) == 2 * saves
        watch(crate)
