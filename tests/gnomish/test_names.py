import re

import pytest

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.gnomish.checking.reserved_names import FUNCTION_NAMES
from adventure.gnomish.syntax import habits
from adventure.worlds.adventures.api.library import ADVENTURE_LIBRARY
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.speech import Player
from adventure.worlds.storage.row_store import RowStore

LATER_METHODS = [method for method in ADVENTURE_LIBRARY if method.yields]
# For each type of parameter: how an author would declare it, and a value for it.
ARGUMENTS = {
    "World": ("World", "world"),
    "Room": ("Room", "hall"),
    "Noun": ("Noun", "box"),
    "Int": ("Int", "1"),
    "Bool": ("Bool", "true"),
    "Block(Bool)": ("Block(Bool)", "{ true }"),
    "Block(Any)": ("Block(Bool)", "{ true }"),
    "Block(Bool, Noun)": ("Block(Bool, Noun)", "{ gift: Noun | true }"),
}


def scripts_that_take_the_name_of(method):
    """Each makes the name the author's own, in a way that the first release allowed, and answers `try` with it."""
    name = method.name
    kinds, values = zip(*(ARGUMENTS.get(str(kind), ("String", '"x"')) for kind in method.type.parameters), strict=True)

    def block(first):
        parameters = ", ".join(f"p{at}: {kind}" for at, kind in enumerate(kinds[first:]))
        return f'{{ {parameters} | "Mine." }}' if parameters else '{ "Mine." }'

    rest = ", ".join(values[1:])
    uses = [(f"def {name} = {block(0)}", f"{values[0]}.{name}({rest})")]
    uses += [(f"def world@{name} = {block(1)}", f"{name}({rest})")]
    if kinds[0] != "Noun":
        uses += [(f"def {name} = {block(0)}", f"{name}({rest})")]
    if name not in FUNCTION_NAMES:
        uses += [(f'let {name} = "Mine."', name), (f"let {name} = {block(1)}", f"{name}({rest})")]
    start = 'let hall = createRoom("Hall"); let box = noun("box")'
    for declaration, use in uses:
        yield f'{start}; {declaration}; command("try", {{ {use} }})', "try"
    yield f'{start}; command("{name}", "Mine.")', name
    yield f'{start}; box.verb("{name}", "Mine.")', f"{name} box"


@pytest.mark.parametrize("method", LATER_METHODS, ids=lambda method: method.signature)
def test_an_authors_own_name_wins_over_a_later_method_also_after_loading(method):
    for script, line in scripts_that_take_the_name_of(method):
        game = Adventure(RowStore(), Limits(), 0)
        game.build([Source("own.gn", script)], "C1", 0)
        for _ in range(2):
            assert [speech.text for speech in game.play([line], Player("U1", "Ann"), 0).said] == ["Mine."], script
            game.reload()


def test_hints_name_only_methods_that_exist():
    hints = " ".join([*habits.FUNCTIONS.values(), *habits.JOINING_WORDS.values(), *habits.OPERATORS.values()])
    named = {*re.findall(r"(\w+)\(", hints + habits.INDEXING), *" ".join(habits.METHODS.values()).split()}
    assert named - set(ADVENTURE_LIBRARY.methods) == {"defineEnum"}


def test_a_script_that_checks_reads_no_other_room(monkeypatch):
    game, kinds = Adventure(RowStore(), Limits(), 0), []
    game.build([Source("a.gn", "range(1, 50).do({ n: Int | createRoom() }); let lit = true")], "C1", 0)
    game.reload()
    load = game.objects.load
    monkeypatch.setattr(game.objects, "load", lambda target: kinds.append(target.kind) or load(target))
    game.build([Source("b.gn", "say(lit)")], "C1", 0)
    assert kinds.count("room") == 1
