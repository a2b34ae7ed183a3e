"""The actions that change nothing until an author gives them a meaning, each with its own short answer."""

from adventure.worlds.adventures.actions.attempts import Attempt, Instead, NoEffect
from adventure.worlds.adventures.actions.people import listeners
from adventure.worlds.adventures.actions.scene import Handler, Scene
from adventure.worlds.adventures.model.objects import Held, Trait
from adventure.worlds.adventures.model.wording import the, the_start
from adventure.worlds.adventures.parsing.topics import topic_for

_STAYS = "You try, but cannot shift {the}."
# With a noun, and without one.
_ANSWERS = {
    "listen": ("You hear nothing unusual from {the}.", "You hear nothing unusual."),
    "smell": ("You smell nothing unusual about {the}.", "You smell nothing unusual."),
    "touch": ("You feel nothing unusual about {the}.", ""),
    "taste": ("You think better of tasting {the}.", ""),
    "accuse": ("You have nothing to hold against {the}.", ""),
    "thank": ("You thank {the}.", ""),
    "kiss": ("This is not the moment.", ""),
    "pet": ("You give {the} a pat.", ""),
    "wake": ("There is no need to wake {the}.", "You are wide awake."),
    "attack": ("Force will get you nowhere with {the}.", ""),
    "throw": ("Throwing {the} would not help.", ""),
    "push": ("You push {the}, and nothing comes of it.", ""),
    "pull": ("You pull {the}, and nothing comes of it.", ""),
    "move": (_STAYS, ""),
    "lift": (_STAYS, ""),
    "pry": ("You can't force {the}.", ""),
    "turn": ("You can't turn {the}.", ""),
    "set": ("There is nothing to set on {the}.", ""),
    "wind": ("There is nothing to wind on {the}.", ""),
    "rub": ("You rub {the}, and nothing comes of it.", ""),
    "squeeze": ("You squeeze {the}, and nothing comes of it.", ""),
    "shake": ("You shake {the}, and nothing comes of it.", ""),
    "wave": ("Waving {the} would not help.", "You wave."),
    "swing": ("Swinging {the} would not help.", ""),
    "burn": ("You think better of burning {the}.", ""),
    "cut": ("Cutting {the} would not help.", ""),
    "tie": ("Tying {the} would not help.", ""),
    "untie": ("There is nothing to untie on {the}.", ""),
    "fix": ("You see no way to mend {the} like that.", ""),
    "dig": ("Digging there would not help.", "Digging here would not help."),
    "fill": ("You can't fill {the} that way.", ""),
    "pour": ("There is nothing to pour from {the}.", ""),
    "knock": ("You knock on {the}. No one answers.", "You knock. No one answers."),
    "ring": ("You can't ring {the}.", ""),
    "blow": ("You blow on {the}, and nothing comes of it.", ""),
    "play": ("You can't play with {the}.", "There is no game to play here."),
    "write": ("You have nothing to write on {the}.", ""),
    "count": ("Counting tells you nothing new.", ""),
    "buy": ("No one is selling {the}.", ""),
    "kneel": ("You kneel for a moment, and get up again.",) * 2,
    "pray": ("You pray. Nothing answers.",) * 2,
    "jump": ("Jumping would not help.", "You jump, and land where you were."),
    "swim": ("This is no place for a swim.",) * 2,
    "hide": ("There is nothing to hide from.",) * 2,
    "sleep": ("", "You are not sleepy."),
    "sing": ("", "You manage a few bars."),
    "shout": ("", "You shout. No one answers."),
    "think": ("", 'Nothing comes to mind. "recap" and "hint" may help.'),
    "yes": ("", "No one has asked you anything."),
    "no": ("", "No one has asked you anything."),
    "sorry": ("", "No harm done."),
    "goodbye": ("You take your leave of {the}.", "The game will be here when you come back."),
}
_ROUGH = frozenset(
    {"touch", "taste", "push", "pull", "move", "lift", "pry", "turn", "rub", "squeeze", "shake", "throw"}
)
# A person who has a topic for one of these answers it.
_SAID_TO_SOMEONE = frozenset({"yes", "no", "play", "sorry", "thank", "goodbye"})
# These would show what is under or behind a thing.
_UNCOVERING = frozenset({"move", "lift", "push", "pull", "shake", "dig"})


def _answer(scene: Scene, attempt: Attempt) -> str:
    noun, action = attempt.thing, attempt.action
    with_noun, alone = _ANSWERS[action]
    if (
        action == "throw"
        and noun
        and attempt.other
        and "onGive" in attempt.other.hooks
        and "after throw" not in noun.hooks
    ):
        raise Instead(Attempt("give", noun, attempt.other))
    if action in _SAID_TO_SOMEONE and not (noun and f"after {action}" in noun.hooks):
        words = f"{attempt.verb} {action} {attempt.text}".strip()
        for person in [noun] if noun else listeners(scene):
            if topic_for(scene.sight, person, words):
                raise Instead(Attempt("say", person, text=words))
    if not noun:
        raise NoEffect(alone)
    if f"after {action}" not in noun.hooks:
        if action in _UNCOVERING and noun.contents(Held.HIDDEN):
            raise Instead(Attempt("look under", noun))
        if action in ("push", "pull", "lift") and Trait.OPENABLE in noun.traits and noun.is_shut:
            raise Instead(Attempt("open", noun))
        if action in ("push", "turn", "pull") and Trait.SWITCHABLE in noun.traits:
            raise Instead(Attempt("switch", noun))
        if action == "turn" and any(lock.key is noun for lock in scene.sight.nouns):
            raise Instead(Attempt("use", noun, attempt.other))
    if action in _ROUGH and Trait.PERSON in noun.traits:
        raise NoEffect(f"{the_start(noun)} would not care for that.")
    if with_noun is _STAYS and noun.portable:
        raise NoEffect(f"You shift {the(noun)}, and find nothing.")
    raise NoEffect(with_noun.replace("{the}", the(noun)))


def _wait(scene: Scene, _: Attempt) -> str:
    return "Time passes."


HANDLERS: dict[str, Handler] = {**dict.fromkeys(_ANSWERS, _answer), "wait": _wait}
