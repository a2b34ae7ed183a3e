"""Small games written straight on the adapter, for testing the table and the bots with no language in between."""

from adventure.engines.boards import Board
from adventure.engines.interface import Labels, Rules, Secrecy
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.waiting import WaitingState


class Program(Rules):
    def __init__(self, program, has_secrets=False):
        self.program = program
        self.has_secrets = has_secrets
        self.sandbox = Sandbox({}, Limits())

    def start(self, players):
        return WaitingState(self.program, players, self.sandbox)


def noughts(table):
    cells = [""] * 9
    lines = [(0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6)]
    for turn in range(9):
        free = [at for at in range(9) if not cells[at]]
        at = free[table.choose(turn % 2, "Where?", Labels(free, lambda at: "abc"[at % 3] + str(at // 3 + 1)))]
        cells[at] = mark = "XO"[turn % 2]
        table.show(lambda now=tuple(cells): Board.of([now[:3], now[3:6], now[6:]]))
        if any(cells[a] == cells[b] == cells[c] == mark for a, b, c in lines):
            table.win(turn % 2)
    table.draw()


def tricks(table):
    """Each has five cards of twenty. The higher card takes the trick, and its owner leads."""
    deck = list(range(20))
    table.shuffle(deck)
    hands, taken, leader = [sorted(deck[:5]), sorted(deck[5:10])], [0, 0], table.random(2)
    for seat in (0, 1):
        table.say(f"You hold {hands[seat]}.", seat)
    for _ in range(5):
        played = {}
        for seat in (leader, 1 - leader):
            options = Labels(tuple(hands[seat]), lambda card: f"card {card}")
            played[seat] = hands[seat].pop(table.choose(seat, "Play a card.", options, Secrecy.OPTIONS))
        leader = max(played, key=played.get)
        taken[leader] += 1
    table.win(taken.index(max(taken)))


TOYS = {"noughts": lambda: Program(noughts), "tricks": lambda: Program(tricks, has_secrets=True)}
