"""The laws of the type algebra, on random types."""

import random

import pytest

from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.members import DOUBLE, INT
from adventure.engines.wickit.library.satisfaction import satisfies
from adventure.engines.wickit.library.types import both, either


def random_types(dice):
    """Contracts and templates that mention each other and themselves, and what can be built from them."""
    definitions = [
        types.Definition(f"T{at}", dice.choice(["contract"] * 4 + ["template", "switch"])) for at in range(7)
    ]
    atoms = [INT, DOUBLE, types.STRING, types.OBJECT, *(definition.type for definition in definitions)]

    def make(depth):
        if not depth:
            return dice.choice(atoms)
        parts = [make(dice.randrange(depth)) for _ in range(3)]
        function = types.function(parts[: dice.randrange(3)], dice.choice([parts[2], types.VOID]))
        built = [either(*parts[:2]), both(*parts[:2]), types.optional(parts[0]), types.array_of(parts[0]), function]
        return dice.choice([*built, function])

    for definition in definitions:
        definition.properties = {
            key: types.known(key, make(dice.randrange(2))) for key in dice.sample("abc", dice.randrange(3))
        }
    return [make(dice.randrange(4)) for _ in range(30)]


@pytest.mark.parametrize("seed", range(12))
def test_the_laws_hold(seed):
    dice = random.Random(seed)
    pool = random_types(dice)
    for _ in range(15):
        a, b = dice.sample(pool, 2)
        meet, join = both(a, b), either(a, b)
        assert satisfies(meet, a) and satisfies(meet, b), (str(a), str(b))
        assert satisfies(a, join) and satisfies(b, join), (str(a), str(b))
        pool += [meet, join]
    above = {a: {b for b in pool if satisfies(a, b)} for a in pool}
    assert any(len(others) < len(above) for others in above.values())
    for a, others in above.items():
        assert a in others
        for b in others:
            assert above[b] <= others, (str(a), str(b), [str(c) for c in above[b] - others])


@pytest.mark.parametrize("seed", range(4))
def test_a_type_and_its_copy_under_another_name_satisfy_each_other(seed):
    for kind in random_types(random.Random(seed)):
        if not (kind.space.origins or kind.space.is_switch or types.may_be_null(kind)):
            copy = types.record("contract", {key: each.type for key, each in kind.space.properties.items()})
            assert satisfies(kind, copy) and satisfies(copy, kind), str(kind)
