from adventure.engines.gdl.playouts import run_gates
from adventure.engines.toolkit.dice import Dice


def check_agreement(rules, games):
    """Play at random by the joins, and ask the network the same questions at every step."""
    playouts, network, dice = rules.playouts, rules.playouts.network, Dice(1)
    for _ in range(games):
        position = rules.position(rules.initial)
        while True:
            values, moves = playouts.values_for(position.facts), rules.moves_in(position)
            run_gates(values, playouts.before_moves)
            assert bool(values[network.terminal]) == (not moves)
            if not moves:
                break
            picks = tuple(dice.below(len(some)) for some in moves)
            for role, some in enumerate(network.moves):
                assert {move for move, signal in zip(some, network.legal[role], strict=True) if values[signal]} == set(
                    moves[role]
                )
                signal = network.wiring.moves[role][some.index(moves[role][picks[role]])]
                values[signal], values[signal + 1] = -1, 0
            run_gates(values, playouts.after_moves)
            position = rules.position(rules.after(position, picks)[0])
            assert {
                fact for fact, signal in zip(network.facts, network.next, strict=True) if values[signal]
            } == position.facts
        scores = dict(zip(rules.roles, playouts.run(position.facts, 0)[1], strict=True))
        assert [round(100 * scores[role]) for role in rules.players] == [goal or 0 for goal in rules.goals(position)]
