"""From a request, whose phrases may name several nouns or none, to the attempts that it stands for."""

from dataclasses import replace

from adventure.engines.toolkit.errors import shorten
from adventure.worlds.adventures.actions import about_the_game, going, handling, looking, people, stock_answers
from adventure.worlds.adventures.actions.attempts import Attempt, Incomplete, NotUnderstood, Refused
from adventure.worlds.adventures.actions.scene import Scene
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Held, Noun, Trait
from adventure.worlds.adventures.model.wording import in_capitals, it_is, the
from adventure.worlds.adventures.parsing import not_understood, ways
from adventure.worlds.adventures.parsing.noun_phrases import Kind, Phrase, read_phrase
from adventure.worlds.adventures.parsing.phrases import PRONOUNS, direction_of
from adventure.worlds.adventures.parsing.prose import singular, stems_in, written_text
from adventure.worlds.adventures.parsing.requests import BASIC_VERBS, Request
from adventure.worlds.adventures.parsing.sight import Ambiguous
from adventure.worlds.adventures.parsing.verbs import ACTIONS

HANDLERS = (
    looking.HANDLERS
    | handling.HANDLERS
    | going.HANDLERS
    | people.HANDLERS
    | stock_answers.HANDLERS
    | about_the_game.HANDLERS
)

_GOING = frozenset({"go", "enter", "climb"})
_ONWARDS = frozenset(
    {
        "go through",
        "go on",
        "continue",
        "continue on",
        "keep going",
        "carry on",
        "press on",
        "proceed",
        "move on",
        "walk through",
    }
)
_KINDS = {
    **dict.fromkeys(("open", "close"), (Trait.OPENABLE,)),
    **dict.fromkeys(("lock", "unlock"), (Trait.LOCKABLE,)),
    **dict.fromkeys(("switch on", "switch off", "light"), (Trait.SWITCHABLE,)),
    "look in": (Trait.CONTAINER,),
    "wear": (Trait.WEARABLE,),
    "eat": (Trait.EDIBLE,),
}
_REACHING = frozenset({"take", "pull", "examine", "read", "search", "look in"})
# What these say of each thing in a list already names it.
_NAMING = frozenset({"take", "drop", "put in", "put on", "open", "close", "wear", "take off"})


def carry_out(scene: Scene, request: Request) -> None:
    """Raises Refused or Ambiguous."""
    attempt = Attempt(request.action.name, text=request.text, verb=request.verb, is_basic=request.is_basic)
    if not request.thing and request.verb in _ONWARDS and going.go_onwards(scene):
        return
    thing = _only_one(scene, request) if request.lacks_thing else request.thing
    if thing and request.action.name == "take" and request.other and len(request.other.nouns) == 1:
        holder = request.other.nouns[0]
        is_elsewhere = thing.kind != Kind.ALL and not any(noun.place is not scene.world.party for noun in thing.nouns)
        if is_elsewhere and not thing.others and holder.contents(Held.HIDDEN):
            scene.perform(Attempt("search", holder))
            return
        if not thing.nouns and holder.is_shut and Trait.CONTAINER in holder.traits:
            handling.open_first(scene, holder)
            thing = read_phrase(scene.sight, thing.text, may_be_several=True)
    if thing and thing.text == "it":
        thing = _fitting_it(scene, request, thing)
    if thing and not thing.nouns and not thing.others and thing.kind != Kind.ALL:
        _without_noun(scene, request, thing)
        return
    attempt = _with_other(scene, request, attempt)
    if thing and thing.kind in (Kind.SEVERAL, Kind.ALL):
        _to_each(scene, request, attempt, thing)
        return
    noun = _chosen(scene, request, thing) if thing else None
    # After "put the key in the box", "it" is the key. After "unlock the door with the key", it is the door.
    scene.note(attempt.other, noun)
    if thing and thing.is_loose and "pocket" in thing.text and attempt.action in ("examine", "look in"):
        attempt = replace(attempt, action="search")
    scene.perform(replace(attempt, thing=noun))


def _only_one(scene: Scene, request: Request) -> Phrase:
    """The noun that the line left out. The author's verbs are no guide to it, since that would give them away."""
    suited = [noun for noun in scene.sight.nouns if noun.is_modelled and request.action.suits(noun)]
    suited = [noun for noun in suited if noun is scene.world.memory.it and request.verb.startswith("look")] or suited
    if len(suited) != 1 or request.action.name in BASIC_VERBS or request.action.suits_other:
        verb = request.action.name if request.action.name in BASIC_VERBS else request.verb
        is_to_someone = request.action.name in ("accuse", "talk to", "thank", "kiss")
        raise Incomplete(f"{'Who' if is_to_someone else 'What'} do you want to {verb}?", verb)
    scene.context.say(f"({the(suited[0])})")
    return Phrase(suited[0].name, Kind.ONE, suited)


def _fitting_it(scene: Scene, request: Request, phrase: Phrase) -> Phrase:
    """After "put the key in the box", "it" is the key to take, but the box to close."""
    action, memory = request.action, scene.world.memory
    other = request.other.nouns[0] if request.other and request.other.nouns else None

    def fits(noun: Noun) -> bool:
        is_kind = any(trait in noun.traits for trait in _KINDS.get(action.name, ()))
        return is_kind or bool(scene.authors_version(Attempt(action.name, noun, other)))

    if not memory.it or request.is_basic or action.suits(memory.it) or any(map(fits, phrase.nouns)):
        return phrase
    earlier = [noun for noun in memory.recent[:3] if noun in scene.sight.nouns and noun is not other and fits(noun)]
    return Phrase("it", Kind.ONE, earlier[:1]) if earlier else phrase


def _chosen(scene: Scene, request: Request, phrase: Phrase) -> Noun:
    likelier = scene.sight.likelier_for(request.action.name)
    nouns = [noun for noun in phrase.nouns if noun in likelier] or phrase.nouns
    if not request.is_basic or any(noun.is_modelled for noun in nouns):
        nouns = [noun for noun in nouns if request.action.suits(noun)] or nouns
    if request.other and request.action.name == "use":
        nouns = [noun for noun in nouns if any(lock.key is noun for lock in request.other.nouns)] or nouns
    if len(nouns) > 1:
        raise Ambiguous(phrase.text, nouns)
    if phrase.text == "it" and request.action.name in ("take", "read") and not nouns[0].portable:
        # After "open the drawer", it is the one thing that was inside.
        inside = [noun for noun in surroundings.shown_by(nouns[0]) if noun.portable]
        return inside[0] if len(inside) == 1 else nouns[0]
    return nouns[0]


def _with_other(scene: Scene, request: Request, attempt: Attempt) -> Attempt:
    phrase, action = request.other, request.action
    # "take the key from the shelf" means no more than "take the key".
    if not phrase or (action.name == "take" and "with" not in request.verb.split()):
        return attempt
    if not phrase.nouns:
        attempt = replace(attempt, text=phrase.text)
        things = request.thing.nouns if request.thing else []
        if action.name == "ask for" or any(scene.authors_version(replace(attempt, thing=noun)) for noun in things):
            return attempt
        if action.takes_tool and phrase.text.split()[-1] in ("hand", "hands", "foot", "fist", "fingers"):
            return replace(attempt, text="")
        raise _obstacle(scene, phrase)
    suits = action.suits_other or (lambda noun: noun.outermost_place() is scene.world.party)
    nouns = [noun for noun in phrase.nouns if suits(noun)] or phrase.nouns
    keys = [lock.key for lock in request.thing.nouns] if request.thing else []
    nouns = [noun for noun in nouns if noun in keys and suits(noun)] or nouns
    if len(nouns) > 1:
        raise Ambiguous(phrase.text, nouns)
    return replace(attempt, other=nouns[0])


def _to_each(scene: Scene, request: Request, attempt: Attempt, phrase: Phrase) -> None:
    if phrase.kind == Kind.ALL:
        parts: list[Noun | Phrase] = [*_all_for(scene, request, attempt, phrase)]
    else:
        parts = [*phrase.nouns]
        for part in phrase.others:
            is_several = part.kind in (Kind.SEVERAL, Kind.ALL)
            parts += part.nouns if is_several else [_chosen(scene, request, part) if part.nouns else part]
    nouns = list(dict.fromkeys(part for part in parts if isinstance(part, Noun)))
    scene.note(*nouns)
    scene.world.memory.them = nouns
    for noun in nouns:
        if noun in scene.sight.nouns and not scene.has_moved_on():
            if attempt.action not in _NAMING and len(nouns) > 1:
                scene.context.say(f"{noun.name.upper()}:")
            try:
                scene.perform(replace(attempt, thing=noun))
            except Incomplete:
                raise
            except Refused as refused:
                scene.took_a_turn |= refused.takes_a_turn
                if refused.text:
                    scene.context.say(refused.text)
    if unknown := [part for part in parts if isinstance(part, Phrase)]:
        raise _obstacle(scene, unknown[0])


def _all_for(scene: Scene, request: Request, attempt: Attempt, phrase: Phrase) -> list[Noun]:
    """What "all" covers: only the things that the action is meant for."""
    action, party = request.action, scene.world.party
    nouns = [noun for noun in phrase.nouns if noun is not attempt.other]
    if action.name == "take":
        holders = request.other.nouns if request.other else []
        for holder in holders:
            handling.open_first(scene, holder)
        if holders:
            # What the phrase names may have come into sight only now.
            nouns = [noun for noun in read_phrase(scene.sight, phrase.text, True).nouns if noun.place in holders]
        loose = (noun for noun in nouns if holders or noun.outermost_place() is not party)
        # What is in a bag comes with the bag.
        nouns = [noun for noun in loose if noun.portable and not _goes_with_holder(noun, nouns)]
    elif action.name in ("drop", "put in", "put on", "put", "give", "show"):
        nouns = [noun for noun in nouns if noun.place is party and not noun.is_worn]
    elif action.name in ("examine", "search", "read"):
        nouns = [noun for noun in nouns if noun.outermost_place() is not party and Trait.SCENERY not in noun.traits]
    elif action.takes_several:
        nouns = [noun for noun in nouns if action.suits(noun)]
    else:
        raise Refused(f"You can {request.verb} only one thing at a time.")
    if not nouns:
        text = f"There is nothing here to {action.name}."
        if action.name == "drop" or action.suits_other:
            text = "You have nothing else in your hands." if party.nouns else "You are not carrying anything."
        raise Refused(text, takes_a_turn=request.is_basic)
    return nouns


def _goes_with_holder(noun: Noun, taken: list[Noun]) -> bool:
    _, *holders = noun.with_holders()
    return bool(noun.person_holding()) or any(holder.portable and holder in taken for holder in holders)


def _without_noun(scene: Scene, request: Request, phrase: Phrase) -> None:
    """The thing is a place, the players themselves, a part of the scenery, or not here."""
    name = request.action.name
    other = request.other and (request.other.nouns[0] if len(request.other.nouns) == 1 else request.other.text)
    for action in (name, *request.action.same_as):
        # The author's command may have words in it that are no noun, as "smash window" has.
        if match := scene.synonyms.find(action, phrase.text, other or request.text or None):
            scene.obey(match)
            return
    if phrase.kind == Kind.PLACE:
        _with_place(scene, "go" if _sets_out(request, phrase) else name, phrase)
    elif phrase.kind == Kind.SELF and name in ("examine", "search", "look in", "find"):
        worn = [noun for noun in scene.world.party.nouns if noun.is_worn]
        wearing = f" You are wearing: {in_capitals(worn).replace(' (worn)', '')}." if worn else ""
        raise Refused(f"You look much as you always do.{wearing}")
    elif phrase.kind == Kind.HERE and name in ("examine", "look in", "look through"):
        scene.perform(Attempt("look"))
    elif phrase.kind == Kind.HERE and name == "exit":
        going.leave(scene)
    elif phrase.kind == Kind.HERE and name in (*_GOING, "find"):
        raise Refused(f"You are there already. {not_understood.ways_to_go(scene.sight)}")
    elif (phrase.kind == Kind.HERE and name == "search") or (
        phrase.kind in (Kind.HERE, Kind.SCENERY) and name in ("listen", "smell", "swim", "dig", "jump", "pray", "kneel")
    ):
        scene.perform(Attempt(name))
    elif name in _REACHING and (place := _hiding_place(scene, phrase)):
        scene.perform(Attempt("search", place))
    elif name == "go" and phrase.kind == Kind.MISSING:
        no_way = f'You know no way to "{shorten(phrase.text, 60)}" from here.'
        raise NotUnderstood(f"{no_way} {not_understood.ways_to_go(scene.sight)}")
    elif (
        name == "find"
        and request.verb != "locate"
        and (route := ways.route_to_thing(scene.sight, phrase.text, scene.context.budget))
    ):
        going.set_out(scene, route)
    elif name == "find" and phrase.kind == Kind.MISSING and not ways.last_seen(scene.sight, phrase.text):
        raise NotUnderstood(f'You see no "{shorten(phrase.text, 60)}" here, and do not know where to look yet.')
    elif not (
        phrase.kind == Kind.SCENERY
        and (name in (*_GOING, "use") or (name == "take" and ways.is_way(phrase.text)))
        and going.follow_description(scene, phrase.text)
    ):
        raise _obstacle(scene, phrase)


def _sets_out(request: Request, place: Phrase) -> bool:
    """One checks or searches a room by going there, but looks at it from here."""
    verb = request.verb.partition(" ")[0]
    is_visit = request.action.name in ("search", "look in", "use") or verb in (
        "check",
        "see",
        "investigate",
        "inspect",
        "find",
    )
    is_visit |= verb == "look" and place.text in ("upstairs", "downstairs")
    return is_visit and not (ways.is_direction(place.text) and request.action.name == "look in")


def _hiding_place(scene: Scene, phrase: Phrase) -> Noun | None:
    """The noun whose description tells of the hole, or of the corner of paper, that the phrase names."""
    word = singular(phrase.text.split()[-1])
    hiding = [noun for noun in scene.sight.nouns if noun.contents(Held.HIDDEN)]
    is_just_read = word in stems_in(scene.world.memory.prose.rpartition("\n")[2])
    if (is_just_read or not {"thing", "object"}.isdisjoint(phrase.text.split())) and scene.world.memory.it in hiding:
        return scene.world.memory.it
    return next((noun for noun in hiding if word in stems_in(written_text(noun.description))), None)


def _with_place(scene: Scene, action: str, phrase: Phrase) -> None:
    if action == "exit" and scene.world.players_inside and not phrase.route:
        scene.perform(Attempt("exit"))
    elif action in (*_GOING, "exit"):
        if phrase.route:
            going.set_out(scene, phrase.route)
        elif direction_of(phrase.text) == "out" and not scene.world.players_inside:
            going.leave(scene, is_for_outdoors=True)
        elif direction_of(phrase.text) in ("out", "up", "down") and scene.world.players_inside:
            scene.perform(Attempt("exit"))
        elif direction_of(phrase.text) == "in" and any(map(ACTIONS["enter"].suits, scene.sight.nouns)):
            scene.perform(Attempt("enter", _way_in(scene)))
        elif direction_of(phrase.text) not in ("in", "forward") or not going.go_onwards(scene):
            raise going.no_way(scene)
    elif not phrase.route or phrase.route[0] not in surroundings.ways_in_sight(scene.world, scene.room):
        nothing = "You see nothing special that way." if scene.sight.is_lit else "It is too dark to see."
        raise Refused(f"{nothing} {not_understood.ways_to_go(scene.sight)}")
    elif (door := surroundings.door_of(phrase.route[0])) and door.is_shut:
        raise Refused(f"{it_is(door)} that way, and closed.")
    else:
        room = phrase.route[-1].leads_to
        assert room
        if scene.world.has_visited(room) or not ways.is_direction(phrase.text):
            raise Refused(f'To see {room.name}, go there: "go to {room.name}".')
        raise Refused(f'You would have to go and see: "go {phrase.route[0].name}".')


def _way_in(scene: Scene) -> Noun:
    nouns = [noun for noun in scene.sight.nouns if ACTIONS["enter"].suits(noun)]
    if len(nouns) > 1:
        raise Incomplete("What do you want to enter?", "enter")
    return nouns[0]


def _obstacle(scene: Scene, phrase: Phrase) -> Refused:
    text = not_understood.about_phrase(scene.sight, phrase)
    is_elsewhere = ways.last_seen(scene.sight, phrase.text) is not None
    is_missing = phrase.kind == Kind.MISSING
    if (is_missing or is_elsewhere) and phrase.text not in PRONOUNS and scene.sight.has_modelled_nouns:
        # The next "it" is meant for what was not found, and must not fall on something else.
        scene.world.memory.it = None
    return NotUnderstood(text) if is_missing and scene.sight.is_lit and not is_elsewhere else Refused(text)
