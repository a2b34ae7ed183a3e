"""Where a line is being done, and the course of an action: the author's verb, or the standard one and `after`."""

from collections.abc import Callable, Iterator, Mapping

from adventure.worlds.adventures.actions.attempts import Attempt, Incomplete, Instead, NoEffect, Refused
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.model.objects import Command, Noun, Room
from adventure.worlds.adventures.model.wording import the
from adventure.worlds.adventures.parsing.matching import MatchedCommand
from adventure.worlds.adventures.parsing.sight import Sight
from adventure.worlds.adventures.parsing.synonyms import Synonyms
from adventure.worlds.adventures.parsing.verbs import ACTIONS

# Does a standard action and returns what to say of it, or raises Refused.
Handler = Callable[["Scene", Attempt], str]

_MOST_RECENT = 6
# "pray" and "pray at the altar" are the same thing, whichever of them the author wrote.
_WITH_OR_WITHOUT_NOUN = frozenset({"listen", "smell", "kneel", "pray", "swim", "jump", "knock", "dig", "sleep"})
_PREPOSITIONS = {"give": "to", "show": "to", "tie": "to", "throw": "at", "use": "on", "ask": "about", "tell": "about"}


class Scene:
    def __init__(self, context: RunContext, room: Room | None, handlers: Mapping[str, Handler]) -> None:
        self.context = context
        self.world = context.world
        self.room = room
        self.handlers = handlers
        self.sight = Sight(context.world, room)
        self.synonyms = Synonyms(self.sight, context.budget, context.running)
        self.took_a_turn = False
        # The exits that are still to be taken, on the way to a room that is not next door.
        self.route: list[Command] = []

    def note(self, *nouns: Noun | None) -> None:
        """The last of these is what "it" means from now on."""
        memory = self.world.memory
        if named := [noun for noun in reversed(nouns) if noun]:
            memory.it = named[0]
            recent = list(dict.fromkeys([*named, *memory.recent]))[:_MOST_RECENT]
            if recent != memory.recent:
                memory.recent = recent

    def perform(self, attempt: Attempt, is_implicit: bool = False) -> None:
        """Do it, as the author has it or else in the standard way. Raises Refused."""
        if match := self.authors_version(attempt):
            self.obey(match)
            return
        hooks = list(self._hooks(attempt))
        try:
            report = self.handlers[attempt.action](self, attempt)
        except Instead as instead:
            self.perform(instead.attempt, is_implicit)
            return
        except NoEffect:
            hooks = hooks or list(self._hooks(attempt, *ACTIONS[attempt.action].akin))
            if not hooks:
                self.ask_for_second_noun(attempt)
                raise
            report = ""
        if report and not is_implicit:
            self.context.say(report)
        for hook in hooks:
            self.context.respond(hook)
        self.took_a_turn |= not ACTIONS[attempt.action].is_about_the_game
        self.sight.look_again()

    def first(self, action: str, noun: Noun, doing: str) -> None:
        """Take the obvious step, and say so. The author's code may have moved the players on."""
        self.context.say(f"(first {doing} {the(noun)})")
        self.perform(Attempt(action, noun), is_implicit=True)
        if self.has_moved_on() or noun not in self.sight.nouns:
            raise Refused

    def has_moved_on(self) -> bool:
        """Have the players left this room, or the story ended or made way for a match?"""
        party = self.world.party
        return party.finished or party.challenge is not None or self.world.players_room is not self.room

    def obey(self, match: MatchedCommand) -> None:
        """Run one of the author's commands."""
        self.took_a_turn = True
        self.context.respond(match.command, *match.arguments)
        self.sight.look_again()

    def _hooks(self, attempt: Attempt, *akin: str) -> Iterator[Command]:
        names = [f"after {name}" for name in (attempt.action, *ACTIONS[attempt.action].same_as, *akin)]
        holder = attempt.other if attempt.action in ("put in", "put on") else None
        for noun in (attempt.thing, holder):
            found = (noun.hooks[name] for name in names if name in noun.hooks) if noun else ()
            yield from [hook for hook in found if hook not in self.context.running][:1]

    def authors_version(self, attempt: Attempt) -> MatchedCommand | None:
        """The author's command that takes the place of this action, under any of its synonyms."""
        action, thing, other = ACTIONS[attempt.action], attempt.thing, attempt.other or attempt.text or None
        if attempt.is_basic and thing and not thing.is_modelled and _has_basic_answer(action.name, thing):
            # A world from before the synonyms may well have both `take` and its own `steal`.
            return self.synonyms.find(action.name, thing, other, only_by_name=True)
        is_suited = action.is_meant_for(thing, attempt.other)
        for name in (action.name, *action.same_as, *(() if is_suited else action.akin)):
            if match := self.synonyms.find(name, thing, other):
                return match
            if other and action.takes_tool and (match := self.synonyms.find(name, thing, None)):
                return match
        if thing and attempt.other and not is_suited:
            return self.synonyms.find(action.name, attempt.other, thing) if not action.suits_other else None
        if action.name in _WITH_OR_WITHOUT_NOUN and not (thing and f"after {action.name}" in thing.hooks):
            owners = [None] if thing else self.synonyms.nouns_for(action.name)
            return self.synonyms.find(action.name, owners[0], None) if len(owners) == 1 else None
        return None

    def ask_for_second_noun(self, attempt: Attempt) -> None:
        """Raises Incomplete if the author's verb for this action wants a noun that was not named."""
        verb, thing = attempt.action, attempt.thing
        if thing and not (attempt.other or attempt.text) and self.synonyms.needs_other(verb, thing):
            raise second_noun_missing(verb, thing, _PREPOSITIONS.get(verb, "with"))


def second_noun_missing(verb: str, noun: Noun, preposition: str) -> Incomplete:
    """The question for it, to be raised."""
    return Incomplete(f"What do you want to {verb} {the(noun)} {preposition}?", f"{verb} {noun.name} {preposition}")


def _has_basic_answer(action: str, noun: Noun) -> bool:
    return noun.description is not None if action == "examine" else noun.portable
