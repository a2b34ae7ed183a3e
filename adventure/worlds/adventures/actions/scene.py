"""Where a line is being done, and what the parser remembers of it."""

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.model.objects import Noun, Question, Room
from adventure.worlds.adventures.parsing import not_understood
from adventure.worlds.adventures.parsing.phrases import direction_of
from adventure.worlds.adventures.parsing.sight import Sight


class Scene:
    def __init__(self, context: RunContext, room: Room | None) -> None:
        self.context = context
        self.room = room
        self.memory = context.world.memory
        self.sight = Sight(context.world, room)

    def note(self, noun: Noun | None) -> None:
        """This is what "it" means from now on."""
        if noun and noun is not self.memory.it:
            self.memory.it = noun

    def ask(self, question: Question) -> None:
        """Ask which noun is meant. The next line may answer."""
        self.memory.question = question
        if not question.phrase:
            self.context.say(f"What do you want to {direction_of(question.line)}?")
            return
        names = [not_understood.the(noun) for noun in question.choices]
        if len(set(names)) < len(names):
            carried = self.context.world.party.nouns
            places = ["that you carry" if noun in carried else "here" for noun in question.choices]
            names = [f"({at + 1}) {name} {places[at]}" for at, name in enumerate(names)]
        self.context.say(f"Which do you mean: {listed(names, 'or')}?")
