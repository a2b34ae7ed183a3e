"""How much work a rule can take, and how far it can move the score."""

from collections.abc import Sequence

from adventure.engines.chespel.checking.typed import Call, Expression, If, Let, Loop, Rule, Score, Statement
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits

# Up to this cost, working something out for nothing is quicker than a branch that the processor cannot foresee.
CHEAP = 20
_COSTS = {"attacks": 12, "moves_of": 12, "attackers": 15, "is_in_check": 15, "is_pinned": 15}
_COSTS |= {"spell_word": 5, "spell_num": 30, "spell_piece": 20, "spell_list": 500}


def cost(expression: Expression) -> int:
    """Roughly how much work it takes to evaluate."""
    own = _COSTS.get(expression.function, 1) if isinstance(expression, Call) else 0
    return own + sum(map(cost, expression.parts))


def _work(body: Sequence[Statement]) -> int:
    """The most steps that it can take in any position."""
    total = 0
    for statement in body:
        match statement:
            case Score(value) | Let(_, value):
                total += 1 + cost(value)
            case If(condition, inside):
                total += 1 + cost(condition) + _work(inside)
            case Loop():
                total += cost(statement.cells) + statement.most * (1 + _work(statement.body))
    return total


def _swing(body: Sequence[Statement], way: int) -> int:
    """The most that it can add to the score, or with a *way* of -1 take from it."""
    total = 0
    for statement in body:
        match statement:
            case Score(amount):
                total += max(0, way * amount.bound.low, way * amount.bound.high)
            case If(_, inside):
                total += _swing(inside, way)
            case Loop():
                total += statement.most * _swing(statement.body, way)
    return total


def reach(rule: Rule) -> int:
    """The furthest that it can move the score, at any point as it runs."""
    gain, loss = _swing(rule.body, 1), _swing(rule.body, -1)
    return gain + loss if rule.is_symmetric else max(gain, loss)


def check_cost(rules: Sequence[Rule], limits: Limits) -> None:
    """Machine code cannot be interrupted within an evaluation, so each must be short beside a move's time."""
    costs = [_work(rule.body) * (1 + rule.is_symmetric) for rule in rules]
    if sum(costs) > limits.steps:
        raise LimitError(
            f"judging one position could take more than {limits.steps:,} steps, which is too slow to search with.",
            rules[costs.index(max(costs))].name,
            "This rule costs the most. Nest fewer loops, or narrow them: `with player == me, type == pawn`.",
        )
