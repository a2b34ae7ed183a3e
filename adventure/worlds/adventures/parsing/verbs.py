"""The one table of standard actions, with every way of saying each.

A form is words and slots. `a/b` is either word, and `_` a space within one. `[a]` may be left out, and `~up` may also
come after the slot that follows it. THING is what the action is done to, OTHER a second noun, and TEXT any words.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from adventure.worlds.adventures.model.objects import Held, Noun, Party, Trait
from adventure.worlds.adventures.model.words import key_of

THING, OTHER, TEXT = SLOTS = ("THING", "OTHER", "TEXT")
Form = tuple[str, ...]


def _has(*traits: Trait) -> Callable[[Noun], bool]:
    return lambda noun: any(trait in noun.traits for trait in traits)


def _is_held(noun: Noun) -> bool:
    return isinstance(noun.place, Party)


def _talks(noun: Noun) -> bool:
    return Trait.PERSON in noun.traits or bool(noun.topics) or "otherTopics" in noun.hooks


def _takes_gifts(noun: Noun) -> bool:
    return Trait.PERSON in noun.traits or "onGive" in noun.hooks


def _may_hide(noun: Noun) -> bool:
    return bool(noun.contents(Held.HIDDEN)) or _has(Trait.CONTAINER, Trait.SUPPORTER)(noun)


@dataclass(frozen=True)
class Action:
    name: str
    # Separated by semicolons.
    forms: str
    # The nouns that it is meant for. Among several that fit a phrase these are preferred.
    suits: Callable[[Noun], bool] = lambda noun: False
    suits_other: Callable[[Noun], bool] | None = None
    # Where it does not suit, an author's verb for one of these will do.
    akin: tuple[str, ...] = ()
    # An author's verb or `after` for one of these always does.
    same_as: tuple[str, ...] = ()
    # It may be done to a list of things, or to "all".
    takes_several: bool = False
    # It may be followed by "with" and a tool.
    takes_tool: bool = False
    # Its THING may be a direction or a room.
    takes_place: bool = False
    # It takes no turn.
    is_about_the_game: bool = False

    def is_meant_for(self, thing: Noun | None, other: Noun | None) -> bool:
        """Has the standard action a use for these nouns? The second decides, if the action says what suits there."""
        if other and self.suits_other:
            return self.suits_other(other)
        return bool(thing and thing.is_modelled and self.suits(thing))


_GO = (
    "go/walk/run/head/travel/proceed/continue/hurry/step/wander/sneak/crawl/return/venture/keep_going/carry_on"
    "/press_on/push_on/set_off/nip/pop/dash"
)
_LOOK = "look/l/peek/peer/check/glance"
_PUT = "put/place/set/stick/lay/drop/leave/stash/stow/slip/pop/tuck/rest"
_TALK = "talk/speak/chat"
_ASK = "ask/question/interrogate/interview/quiz/grill/query"
_ABOUT = "about/regarding/re/concerning/on/over"

_TABLE = (
    # Looking
    Action(
        "look", "look/l [around/round/about/here]; search/explore/investigate/examine/check around; explore; survey"
    ),
    Action(
        "examine",
        "examine/x/ex/inspect/look/l/check/study/view/observe/watch/see/describe/investigate/admire/scan THING;"
        "look/l/glance/stare/peer/gaze/peek at/over/upon/towards/toward/to THING; check ~out THING;"
        "look/l/peer/gaze up_at/down_at/around THING; look THING over",
        lambda noun: True,
        takes_several=True,
        takes_tool=True,
        takes_place=True,
    ),
    Action(
        "look through",
        "look/l/peer/gaze/peek out/out_of/through/up/down/outside/across THING",
        akin=("look in",),
        takes_place=True,
    ),
    Action(
        "read",
        "read/review/peruse/skim/browse/decipher THING; read/leaf/flip/flick/skim through THING; read ~out THING",
        akin=("examine",),
    ),
    Action(
        "search",
        "search/explore/frisk/ransack/rummage/scour/comb THING; search; search/check THING for TEXT;"
        "search/rummage/rifle/dig/sift/root/hunt/feel/snoop/poke/nose/rootle"
        " in/through/inside/around/among/around_in THING",
        _may_hide,
        akin=("look in", "look under", "look behind"),
        takes_tool=True,
        takes_place=True,
    ),
    Action(
        "look in",
        f"{_LOOK}/reach/see in/into/inside/inside_of/within/on/on_top_of/among THING; examine inside THING",
        _may_hide,
        same_as=("search",),
        takes_place=True,
    ),
    Action(
        "look under",
        f"{_LOOK}/search/feel/reach/examine under/underneath/beneath/below THING; turn/flip/tip ~over THING",
        _may_hide,
        akin=("lift", "move"),
        same_as=("search",),
    ),
    Action(
        "look behind",
        f"{_LOOK}/search/feel/reach/examine behind/in_back_of THING",
        _may_hide,
        akin=("move",),
        same_as=("search",),
    ),
    Action("find", "find/locate/seek THING; look/search/hunt for THING", takes_place=True),
    Action("listen", "listen/eavesdrop; listen to/at/for/in_on THING; hear/listen THING"),
    Action("smell", "smell/sniff; smell/sniff [at] THING"),
    Action("touch", "touch/feel/tap/pat/poke/prod/tickle THING", takes_tool=True),
    Action("taste", "taste/lick/sample THING", akin=("eat", "drink")),
    # Things
    Action(
        "take",
        "take/get/grab/carry/hold/fetch/collect/pocket/steal/snatch/retrieve/gather/acquire/nab/pluck/pick/bring THING;"
        "pick/scoop/gather/take/grab ~up THING; take/get/fish/bring ~out/along/back THING; take/bring THING with me/us;"
        "take/get/grab/remove/steal/pick_up/pick/pull/retrieve/lift/fish THING"
        " from/off/off_of/out_of/from_inside OTHER",
        lambda noun: noun.portable and not _is_held(noun),
        takes_several=True,
        takes_tool=True,
    ),
    Action(
        "drop",
        "drop/discard/release/ditch/dump THING; put/set/lay/throw ~down THING; throw/toss ~away THING;"
        "let_go_of/get_rid_of THING; leave THING here/behind; put/place/set/lay/drop THING back/here;"
        "put/place/set/lay/drop/leave THING on floor/ground",
        _is_held,
        takes_several=True,
    ),
    Action(
        "put in",
        f"{_PUT}/insert/store/hide/throw/toss/add/load/fit/push/slide/pour [back] THING [back]"
        f" in/into/inside/down OTHER;"
        "insert/add THING to OTHER",
        lambda noun: noun.portable,
        _has(Trait.CONTAINER),
        akin=("put on", "put", "use"),
        takes_several=True,
    ),
    Action(
        "put on",
        f"{_PUT}/hang/hook/throw/toss [back] THING [back/down/up] on/onto/upon/on_top_of/over OTHER",
        lambda noun: noun.portable,
        _has(Trait.SUPPORTER),
        akin=("put in", "put", "tie", "use"),
        takes_several=True,
    ),
    Action(
        "put",
        "put/place/insert/fit/install/hang/stow THING; put ~away/in THING;"
        "put/place/fit/install/return/hang/hook/lay/slide/wedge THING at/to/by/near/with/under/behind/beside OTHER",
        _is_held,
        _has(Trait.CONTAINER, Trait.SUPPORTER),
        akin=("put in", "put on", "use"),
    ),
    Action(
        "open",
        "open/unwrap/uncover/unseal THING; open/pull/push/swing/slide/flip/throw ~open THING; open ~up THING",
        lambda noun: noun.is_shut,
        akin=("unlock", "pry"),
        takes_several=True,
        takes_tool=True,
    ),
    Action(
        "close",
        "close/shut/slam/cover THING; close/shut ~up THING; push/pull/slam ~shut/closed THING",
        lambda noun: noun.is_open,
        takes_several=True,
    ),
    Action(
        "unlock",
        "unlock/unbolt/unlatch THING",
        lambda noun: noun.is_locked,
        akin=("open",),
        takes_tool=True,
    ),
    Action(
        "lock",
        "lock/bolt/relock THING; lock ~up THING",
        lambda noun: Trait.LOCKABLE in noun.traits and not noun.is_locked,
        takes_tool=True,
    ),
    Action(
        "switch on",
        "switch/turn/flick/flip/power/click ~on/back_on THING; activate/start/enable/shine THING;start/power ~up THING",
        lambda noun: Trait.SWITCHABLE in noun.traits and not noun.is_on,
        same_as=("light",),
    ),
    Action(
        "switch off",
        "switch/turn/flick/flip/power/click/shut ~off/back_off THING; put/blow/snuff/turn ~out THING;"
        "deactivate/stop/disable/extinguish/douse/snuff THING",
        lambda noun: noun.is_on,
    ),
    Action("switch", "switch/toggle/flick/flip THING", _has(Trait.SWITCHABLE), akin=("switch on", "push", "turn")),
    Action(
        "light",
        "light/ignite/kindle/relight THING; light ~up THING; light THING from/at/in/on/off OTHER",
        lambda noun: Trait.LIGHT_SOURCE in noun.traits and not noun.is_on,
        akin=("burn",),
        same_as=("switch on",),
        takes_tool=True,
    ),
    Action(
        "wear",
        "wear/don/equip THING; put/try/slip/pull ~on/back_on THING; dress/get_dressed in THING",
        lambda noun: Trait.WEARABLE in noun.traits and not noun.is_worn,
        takes_several=True,
    ),
    Action(
        "take off",
        "take/slip/pull ~off THING; remove/doff/shed/disrobe/unequip THING",
        lambda noun: noun.is_worn,
        takes_several=True,
    ),
    Action(
        "eat",
        "eat/devour/consume/bite/chew/munch/nibble/swallow THING; eat ~up THING",
        _has(Trait.EDIBLE),
        akin=("drink",),
    ),
    Action("drink", "drink/sip/swallow/quaff/gulp THING; drink/sip from THING", _has(Trait.EDIBLE), same_as=("eat",)),
    Action("empty", "empty/unpack THING; empty/tip/dump ~out THING", _has(Trait.CONTAINER), akin=("pour",)),
    Action(
        "use",
        "use/operate/apply/try/utilize/utilise/work THING; interact with THING;"
        "use/apply/try/combine THING on/with/in/to/against/at/and/for/under OTHER",
        takes_place=True,
    ),
    # Going
    Action(
        "go",
        f"{_GO}/ascend/descend/follow [back/on/over/up/down/out/in] [to/towards/toward/for/back_to] THING; {_GO};"
        "move [back/on/over] to/towards/into THING; move [on]; visit/approach/follow THING;"
        "take_me/take_us [back] to THING",
        takes_place=True,
    ),
    Action(
        "enter",
        f"enter/board/mount THING; enter;"
        f"{_GO}/get/climb/hop/jump/squeeze/duck/hide [back] in/into/inside/through THING;"
        "get/climb/hop/step/stand/jump on/onto/on_top_of/aboard THING; cross THING;"
        "pass/squeeze/duck/crawl/slip/go under/underneath/beneath THING;"
        "sit/lie/lay/rest/sleep [down] on/in/at/inside/upon THING; sit/lie/lay [down];"
        "sit [down] next_to/beside/with/by/near TEXT; get/hop in/on/inside",
        _has(Trait.ENTERABLE, Trait.DOOR),
        akin=("climb",),
        takes_place=True,
    ),
    Action(
        "exit",
        "exit/leave/out/dismount/disembark/stand; get/stand/climb/step/hop/jump up/out/off/down; exit/leave THING;"
        "get/climb/step/hop/jump/stand/come out_of/off/off_of/down_from/up_from/from THING",
        takes_place=True,
    ),
    Action("climb", "climb/scale/clamber [up/down/over] THING; climb", akin=("enter",), takes_place=True),
    # People
    Action(
        "ask",
        f"{_ASK}/confront/consult THING {_ABOUT} TEXT; press THING about TEXT; ask/question THING TEXT;"
        f"ask/inquire/enquire [{_ABOUT}] TEXT;"
        f"{_TALK} to/with THING {_ABOUT} TEXT; {_TALK} {_ABOUT} TEXT [with THING]; discuss TEXT [with THING];"
        "look ~up TEXT [in THING]; read about TEXT [in THING];"
        "read THING about TEXT; consult THING for TEXT",
        _talks,
        akin=("tell", "talk to"),
    ),
    Action(
        "tell",
        f"tell/inform/warn THING {_ABOUT}/of/that TEXT; tell THING TEXT; mention TEXT [to THING]; tell about TEXT",
        _talks,
        akin=("ask", "talk to"),
    ),
    Action(
        "say",
        "say/answer/reply/whisper/shout/yell TEXT [to THING]; say/whisper to THING TEXT; answer THING TEXT",
        _talks,
        akin=("tell", "ask"),
    ),
    Action(
        "talk to",
        f"{_TALK} to/with THING; {_TALK}; {_ASK}/greet/call/address/hail/meet/confront/consult/converse_with THING;"
        "hello/hi/hey/howdy/greetings/good_morning/good_evening/good_afternoon [there] [THING];"
        "say hello/hi/hey [to THING]; wave at/to THING; introduce myself/ourselves [to THING]",
        _talks,
    ),
    Action(
        "ask for",
        "have/need/want OTHER; give/lend/pass/hand me/us OTHER;"
        "ask/beg THING for OTHER; ask/beg for OTHER; request/borrow/demand OTHER [from THING]",
        _talks,
        akin=("ask",),
    ),
    Action(
        "give",
        "give/hand/offer/pass/pay/feed/lend/return/bring/deliver [back/over] THING [back/over] to OTHER;"
        "give/hand/offer/pass/pay/feed/lend OTHER THING [back]; give/hand/offer/pay/tip [over] THING;"
        "feed/bribe OTHER with THING; feed/bribe OTHER",
        _is_held,
        _takes_gifts,
        akin=("throw",),
    ),
    Action(
        "show",
        "show/display/present THING to OTHER; show/present/display OTHER THING; show/display THING;"
        "confront OTHER with THING",
        _is_held,
        _talks,
    ),
    Action("accuse", "accuse/arrest/blame/denounce THING; accuse/arrest/blame/charge THING of/for/with TEXT", _talks),
    Action("thank", "thank/thanks/thank_you/cheers/thx THING; say thanks/thank_you to THING", _has(Trait.PERSON)),
    Action("kiss", "kiss/hug/embrace/cuddle THING", _has(Trait.PERSON)),
    Action("pet", "pet/stroke THING", akin=("touch",)),
    Action("wake", "wake/awake/awaken/rouse THING; wake ~up THING; wake/awake/awaken [up]", _has(Trait.PERSON)),
    # These change nothing, until an author gives them a meaning.
    Action(
        "attack",
        "attack/hit/break/smash/fight/kill/punch/kick/strike/destroy/wreck/crack/thump/bash/shatter/slap/stab/murder"
        " THING; break/smash/kick/knock ~down/over/open/in THING; torture THING",
        takes_tool=True,
    ),
    Action(
        "throw",
        "throw/toss/hurl/chuck/fling THING [at/to/against/down/through/towards OTHER]; throw/toss OTHER THING",
        _is_held,
    ),
    Action(
        "push",
        "push/press/shove/nudge THING; push/press on/against/down THING; push/shove THING aside/away/over/down/back;"
        "push/shove THING TEXT",
        akin=("move",),
        takes_tool=True,
    ),
    Action(
        "move",
        "move/shift/slide/clear THING; move/shift/slide/roll THING aside/away/over/back/up; move THING TEXT;"
        "roll ~up THING",
        akin=("push", "pull", "lift", "look under", "look behind"),
        takes_tool=True,
    ),
    Action(
        "pull",
        "pull/drag/tug/yank/haul [on/at] THING; pull/draw ~down/back/aside/up THING",
        akin=("move",),
        takes_tool=True,
    ),
    Action("lift", "lift/raise/hoist THING; lift/raise ~up THING", akin=("look under", "move", "pry"), takes_tool=True),
    Action(
        "pry",
        "pry/prise/prize/lever/force/jemmy/jimmy THING; pry/prise/prize/lever/force ~open/up THING",
        akin=("open", "lift"),
        takes_tool=True,
    ),
    Action("turn", "turn/rotate/twist/spin/screw/unscrew/crank THING; turn THING in OTHER", takes_tool=True),
    Action("set", "set/adjust/turn/tune/change/dial THING to TEXT; set/adjust THING"),
    Action("wind", "wind THING; wind ~up THING", akin=("turn",), takes_tool=True),
    Action("rub", "rub/polish/clean/wipe/scrub/dust/sweep/wash/brush THING; wipe/dust ~off THING", takes_tool=True),
    Action("squeeze", "squeeze/squash/crush THING"),
    Action("shake", "shake/rattle/jiggle/wiggle THING"),
    Action("wave", "wave; wave/brandish THING [at OTHER]"),
    Action("swing", "swing [on/from] THING; swing THING at OTHER"),
    Action("burn", "burn/torch THING; set_fire_to THING; set THING on_fire/alight", akin=("light",), takes_tool=True),
    Action("cut", "cut/slice/chop/prune/saw/carve/tear/rip THING; cut/tear ~down/up/open THING", takes_tool=True),
    Action(
        "tie",
        "tie/attach/fasten/knot/connect/secure/hitch THING [to/on/onto/around/round/with OTHER]; tie ~up THING",
        akin=("put on", "use"),
    ),
    Action("untie", "untie/unfasten/detach/loosen/unhook THING [from OTHER]"),
    Action("fix", "fix/repair/mend THING", takes_tool=True),
    Action("dig", "dig; dig [up] THING", akin=("search",), takes_tool=True),
    Action("fill", "fill/refill THING [from/at/in OTHER]; fill ~up THING", takes_tool=True),
    Action("pour", "pour/spill THING [on/onto/over OTHER]; pour ~out THING", akin=("empty",)),
    Action("knock", "knock; knock/rap/bang [on/at] THING"),
    Action("ring", "ring/toll/sound THING"),
    Action("blow", "blow [on/into] THING"),
    Action(
        "play",
        "play; play [with/on/against] THING; play TEXT on THING; play TEXT with/against THING;"
        "challenge THING [to TEXT]",
        akin=("talk to",),
    ),
    Action("write", "write/scribble on/in THING", takes_tool=True),
    Action("count", "count THING"),
    Action("buy", "buy/purchase THING [from OTHER]"),
    Action("kneel", "kneel [down]; kneel [down] on/at/before/by THING", akin=("pray",)),
    Action("pray", "pray; pray at/to/before THING", akin=("kneel",)),
    Action("jump", "jump/hop/leap/skip; jump/leap over/across THING"),
    Action("swim", "swim/dive/wade; swim/dive/wade in/into/across THING"),
    Action("hide", "hide; hide behind/under THING"),
    Action("sleep", "sleep/nap/rest/doze; go_to sleep/bed; take nap"),
    Action("sing", "sing/hum/whistle"),
    Action("shout", "shout/yell/scream/call [out]; shout/yell/scream/call for TEXT"),
    Action("think", "think/ponder; think about TEXT"),
    Action("yes", "yes/y/yeah/yep/nod"),
    Action("no", "no/nope"),
    Action("sorry", "sorry/apologize/apologise; sorry/apologize/apologise for/about TEXT"),
    Action("goodbye", "goodbye/bye/farewell [THING]; say goodbye/bye [to THING]"),
    Action("wait", "wait/z/stay [here/around/while/moment/bit]; wait for TEXT; do nothing"),
    Action(
        "inventory",
        "inventory/i/inv/items; take/check/show/list/open/view/see [my/our] inventory/inv/items; check my/our pockets",
    ),
    Action("exits", "exits/directions/ways; list/show/check/see exits"),
)
_ABOUT_THE_GAME = (
    Action("help", "help/?/commands/instructions/verbs/about/info/version/verify; help TEXT; show/list help/commands"),
    Action("hint", "hint/hints/clue; give up; get/give/show/need/have/want [me/us] [another] hint/hints/clue"),
    Action("score", "score/points/full_score/fullscore; show/check/see [me/us] [my/our] score"),
    Action("map", "map; show/draw/see/view/check/open [me/us] map"),
    Action("recap", "recap/summary/status/progress; give/show/get [me/us] recap/summary; recap TEXT"),
    Action("who", "who/players/leaderboard/scoreboard"),
    Action("who is here", "who is here"),
    Action("pronouns", "pronouns/nouns"),
    Action("undo", "undo/oops/restart/reset; undo TEXT; start over/again"),
    Action("save", "save/restore/load/quit/q [game]; save game TEXT"),
    Action(
        "settings",
        "verbose/brief/superbrief/long/short/normal; notify/script/transcript [on/off]",
    ),
)

ACTIONS = {action.name: action for action in _TABLE}
ACTIONS |= {action.name: replace(action, is_about_the_game=True) for action in _ABOUT_THE_GAME}


def _expanded(form: str) -> Iterator[Form]:
    choices = [[*token.strip("[]~").split("/"), *([""] if token[0] == "[" else [])] for token in _tokens(form)]
    movable = next((at for at, token in enumerate(_tokens(form)) if token[0] == "~"), None)
    for chosen in map(list, product(*choices)):
        yield tuple(" ".join(chosen).replace("_", " ").split())
        if movable is not None:
            chosen[movable : movable + 2] = chosen[movable + 1], chosen[movable]
            yield tuple(" ".join(chosen).replace("_", " ").split())


def _tokens(form: str) -> list[str]:
    """An optional part that has a slot, as `[to THING]` has, is one token with the slot in each of its choices."""
    tokens: list[str] = []
    for token in form.split():
        if tokens and tokens[-1][0] == "[" and tokens[-1][-1] != "]":
            tokens[-1] = "[" + "/".join(f"{word}_{token[:-1]}" for word in tokens[-1][1:].split("/")) + "]"
        else:
            tokens.append(token)
    return tokens


@cache
def _forms_by_verb() -> dict[str, list[tuple[Action, str]]]:
    index: dict[str, list[tuple[Action, str]]] = {}
    for action in ACTIONS.values():
        for form in action.forms.split(";"):
            first, _, rest = form.strip().partition(" ")
            for verb in first.split("/"):
                index.setdefault(verb.partition("_")[0], []).append((action, f"{verb} {rest}"))
    return index


def is_verb(word: str) -> bool:
    """Does some standard form start with it?"""
    return word in _forms_by_verb()


def forms_of(verb: str) -> list[tuple[Action, Form]]:
    """Every standard form that starts with a word."""
    return _expanded_forms(verb) if is_verb(verb) else []


# There are thousands of forms, so only those of the verbs that are typed are spelt out.
@cache
def _expanded_forms(verb: str) -> list[tuple[Action, Form]]:
    found = []
    for action, written in _forms_by_verb()[verb]:
        for form in _expanded(written):
            found.append((action, form))
            if action.takes_tool and OTHER not in form and TEXT not in form:
                found += [(action, (*form, word, OTHER)) for word in ("with", "using")]
    return found


def action_named(name: str) -> str | None:
    """The action on a noun that some words ask for, as "smash" asks for "attack" and "turn on" for "switch on"."""
    words = tuple(key_of(name).split())
    if " ".join(words) in ACTIONS:
        return " ".join(words) if THING in ACTIONS[" ".join(words)].forms else None
    forms = forms_of(words[0]) if words else []
    named = (action for action, form in forms if THING in form and words_in(form) == words)
    return next((action.name for action in named), None)


def words_in(form: Form) -> tuple[str, ...]:
    """A form without its slots."""
    return tuple(token for token in form if token not in SLOTS)
