"""Determinization: sampling the states that a seat cannot tell from the real one.

The log is replayed with what the seat has not seen drawn again, and a replay counts only if the seat would
have seen and heard just the same. No engine has to say what is hidden. It is found by trying: if a roll, a
secret pick or two places in a shuffle can be changed without the seat noticing, it has not seen them.
"""

from dataclasses import dataclass, field

from adventure.engines.interface import CHANCE, Choice, Decision, State
from adventure.engines.match import Match, is_hidden_from
from adventure.engines.toolkit.budget import check_time, cut_short_after
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

_MOST_ALTERNATIVES = 400
_MOST_REPAIRS = 600

# What to decide instead, by position in the log.
Changes = dict[int, Choice]


@dataclass
class Knowledge:
    """What a seat is known to have seen. That never changes as the match goes on, so it is worth keeping."""

    # Positions in the log, and for a shuffle the places in it.
    seen: set[int | tuple[int, int]] = field(default_factory=set)


@dataclass
class _Unseen:
    position: int
    # For a roll or a pick: how many options it had.
    options: int = 0
    # For a shuffle: places whose contents can be exchanged.
    places: list[int] = field(default_factory=list)


def determinize(match: Match, seat: int, dice: Dice, count: int, seconds: float, knowledge: Knowledge) -> list[State]:
    """Return up to *count* states; just one if nothing is hidden, and none if none could be found in time.

    Secret picks that others have made in the round under way are left out, to be made again.
    """
    if not match.rules.has_secrets:
        return [_with_known_picks(match.before_round.copy(), match, seat) if match.before_round else match.state.copy()]
    found: list[State] = []
    with cut_short_after(seconds):
        sampler = _Sampler(match, seat)
        if sampler.has_hidden_text:
            return []
        unseen = sampler.unseen(knowledge)
        for _ in range(count if unseen else 1):
            if state := sampler.sample(unseen, dice):
                found.append(_with_known_picks(state, match, seat))
    # One state alone would be searched as if it were certain.
    return found * 2 if len(found) == 1 and unseen else found


def _with_known_picks(state: State, match: Match, seat: int) -> State:
    """Make the picks of the round under way that the seat has made or seen."""
    for picker, label in match.log[match.round_start :]:
        decision = next((decision for decision in state.decisions() if decision.seat == picker), None)
        if decision and not is_hidden_from(seat, decision) and (choice := decision.choice_for(label)) is not None:
            state.apply(picker, choice)
    return state


class _Sampler:
    def __init__(self, match: Match, seat: int) -> None:
        self.match = match
        self.seat = seat
        self.log = match.log[: match.round_start]
        # The real choice, and the number of options, of each decision that the seat was not shown.
        self.hidden: dict[int, tuple[Choice, int]] = {}
        # The prompt of each anonymous decision of another seat's.
        self.anonymous: dict[int, str] = {}
        # No other text can be imagined in the place of a secret one, and the real one must not be used.
        self.has_hidden_text = False
        state = match.rules.start(match.players)
        self.sights = [self._sight(state)]
        for position, move in enumerate(self.log):
            check_time()
            decision = next(decision for decision in state.decisions() if decision.seat == move.seat)
            choice = decision.choice_for(move.label)
            assert choice is not None
            if is_hidden_from(seat, decision):
                self.hidden[position] = choice, len(decision.options)
                self.has_hidden_text |= isinstance(choice, str)
                if decision.is_anonymous:
                    self.anonymous[position] = decision.prompt
            state.apply(move.seat, choice)
            self.sights.append(self._sight(state))

    def _sight(self, state: State) -> object:
        heard = [said.text for said in state.said() if said.seat in (None, self.seat)]
        decisions = state.decisions()
        asked = [self._face(decision) for decision in decisions if not self._is_anothers_anonymous(decision)]
        has_anonymous = len(asked) < len(decisions)
        # Between two turns of chance, no one is shown the table.
        return heard, asked, has_anonymous, state.view(self.seat) if has_anonymous or any(asked) else None

    def _is_anothers_anonymous(self, decision: Decision) -> bool:
        return decision.is_anonymous and decision.seat != self.seat

    def _face(self, decision: Decision) -> object:
        if decision.seat == CHANCE:
            return None
        if decision.seat == self.seat or not decision.secrecy.hides_options:
            return decision.seat, decision.prompt, list(decision.options)
        return (decision.seat,)

    def replay(self, changes: Changes) -> tuple[int, State | None]:
        """How far the log goes, with these changes, before the seat would notice. If to the end, the state too."""
        check_time()
        state = self.match.rules.start(self.match.players)
        first_change = min(changes, default=len(self.log))
        position = 0
        try:
            for position, move in enumerate(self.log):
                decision = self._decision(state, position, move.seat)
                choice = self._choice(decision, position, changes) if decision else None
                if not decision or choice is None:
                    return position, None
                state.apply(decision.seat, choice)
                if position >= first_change and self._sight(state) != self.sights[position + 1]:
                    return position, None
        except GameError:
            return position, None
        return len(self.log), state

    def _decision(self, state: State, position: int, seat: int) -> Decision | None:
        """An anonymous one is known by what it asked, and may fall to another seat."""
        if position not in self.anonymous:
            return next((decision for decision in state.decisions() if decision.seat == seat), None)
        return min(
            filter(self._is_anothers_anonymous, state.decisions()),
            key=lambda decision: (decision.prompt != self.anonymous[position], decision.seat != seat),
            default=None,
        )

    def _choice(self, decision: Decision, position: int, changes: Changes) -> Choice | None:
        changed = changes.get(position)
        if isinstance(changed, int) and decision.options:
            return changed % len(decision.options)
        if isinstance(changed, tuple) and len(changed) == decision.shuffle:
            return changed
        choice = decision.choice_for(self.log[position].label)
        # A secret pick from another hand may be gone from this one. Whether that shows is checked like all else.
        return 0 if choice is None and position in self.hidden and decision.options else choice

    def unseen(self, knowledge: Knowledge) -> list[_Unseen]:
        found = []
        for position, (choice, options) in self.hidden.items():
            if isinstance(choice, tuple):
                found += [_Unseen(position, places=group) for group in self._exchangeable(position, choice, knowledge)]
            elif position not in knowledge.seen and options:
                stride = max(options // _MOST_ALTERNATIVES, 1) | 1
                others = (other for other in range(0, options, stride) if other != choice)
                if any(self.replay({position: other})[1] for other in others):
                    found.append(_Unseen(position, options))
                elif options > 1 or self.log[position].seat == CHANCE:
                    knowledge.seen.add(position)
        return found

    def _exchangeable(self, position: int, order: tuple[int, ...], knowledge: Knowledge) -> list[list[int]]:
        def partners(place: int, among: list[int]) -> list[int]:
            return [
                other_place
                for other_place in among
                if other_place == place or self.replay({position: _swapped(order, place, other_place)})[1]
            ]

        groups = []
        left = [place for place in range(len(order)) if (position, place) not in knowledge.seen]
        while left:
            group = partners(left[0], left)
            # Cards in one hand can be exchanged, even one that has since been played. The others there lead further.
            if len(group) <= len(left) // 2:
                wider = (partners(member, left) for member in group[1:])
                group = next((others for others in wider if len(others) > len(group)), group)
            # The played one cannot be exchanged with most of the group, so a few probes leave it out.
            for probe in dict.fromkeys((group[-1], group[len(group) // 2], group[0])) if len(group) > 2 else ():
                if probe in group and len(narrower := partners(probe, group)) > len(group) // 2:
                    group = narrower
            if len(group) > 1:
                groups.append(group)
            elif not groups:
                knowledge.seen.add((position, group[0]))
            left = [place for place in left if place not in group]
        return groups

    def sample(self, unseen: list[_Unseen], dice: Dice) -> State | None:
        """Draw all that is unseen afresh, and then mend whatever the seat would notice, a change at a time."""
        changes: Changes = {}
        for part in unseen:
            changes[part.position] = self._drawn(part, changes, dice, wholly=True)
        reached, state = self.replay(changes)
        for _ in range(_MOST_REPAIRS):
            suspects = [part for part in unseen if part.position <= reached]
            if state or not suspects:
                break
            part = suspects[-1] if dice.below(2) else suspects[dice.below(len(suspects))]
            trial = changes | {part.position: self._drawn(part, changes, dice, wholly=False)}
            further, state = self.replay(trial)
            if further >= reached:
                changes, reached = trial, further
        return state

    def _drawn(self, part: _Unseen, changes: Changes, dice: Dice, wholly: bool) -> Choice:
        if not part.places:
            return dice.below(part.options)
        order = changes.get(part.position, self.hidden[part.position][0])
        assert isinstance(order, tuple)
        if not wholly:
            return _swapped(order, *(part.places[dice.below(len(part.places))] for _ in range(2)))
        # Sorted first, so that the result owes nothing to where they really are.
        dice.shuffle(contents := sorted(order[place] for place in part.places))
        moved = dict(zip(part.places, contents, strict=True))
        return tuple(moved.get(place, content) for place, content in enumerate(order))


def _swapped(order: tuple[int, ...], one: int, other: int) -> tuple[int, ...]:
    swapped = list(order)
    swapped[one], swapped[other] = order[other], order[one]
    return tuple(swapped)
