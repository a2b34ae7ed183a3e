import pytest

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.pycode import constant, function, statements
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span

SPAN = Span(Source("a", "text"), 0, 4)


def compiled(template, **holes):
    return Sandbox({}, Limits()).define(function("f", {}, statements(template, SPAN, **holes), SPAN), SPAN)


def test_compiled_code_sees_no_builtins():
    with pytest.raises(NameError):
        compiled("return open")()


def test_a_users_text_stays_text():
    text = "'); import os #\n{X}"
    assert compiled("return X", X=constant(text, SPAN))() == text


@pytest.mark.parametrize("charges", [[10_000], [1] * 10_000, [3, 5000, 2047, 2950]])
def test_steps_are_counted_exactly_however_they_are_charged(charges):
    budget = Budget(Limits(steps=10_000))
    for steps in charges:
        budget.spend(steps)
    with pytest.raises(LimitError):
        next(budget.steps)


def test_the_dice_never_change():
    """Stored worlds and transcripts depend on these numbers."""
    dice = Dice(1)
    assert [dice.below(1000) for _ in range(4)] == [860, 745, 527, 444]
