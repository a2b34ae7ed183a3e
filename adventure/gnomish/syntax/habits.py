"""What other languages have and Gnomish lacks, each with how Gnomish spells it.

None of these is a keyword. They are looked up only to explain an error, so a script may still use them as names.
"""

IF = "It goes: `if { … } then { … } else { … }`."
WHILE = "It goes: `while { … } do { … }`."
DEF = "A function is written `def double = { n: Int | n * 2 }`."
BLOCK = "A block is written `{ n: Int | n * 2 }`."
INDEXING = "For an element, write `things.at(0)`, which gives an Option. To change one, `things.put(0, thing)`."
COMMENT = "A comment starts with `#`."


def _table(hints: dict[str, str]) -> dict[str, str]:
    return {word: hint for words, hint in hints.items() for word in words.split()}


# Words that start an expression or a statement.
OPENING_WORDS = _table(
    {
        "not": "Write `!`, as in `!open`.",
        "return": "A block gives the value of its last expression. To give it early, use `if` with `else`.",
        "for foreach forEach": "To go through a list, write `rooms.do({ room: Room | … })`. "
        "To count, `range(1, 10).do({ n: Int | … })`.",
        "loop repeat until": "A loop is written `while { … } do { … }`.",
        "break continue": "A `while` ends only when its condition is false, so put the reason to stop there.",
        "var const val local auto int float bool boolean string": "A variable is made with `let`: `let torches = 3`.",
        "global": "A variable for every Room is made with `let world@torches = 3`.",
        "function func fun fn void": DEF,
        "lambda": BLOCK,
        "elif elsif elseif": "Write `else if { … } then { … }`.",
        "unless": "Write `if { !… } then { … }`.",
        "switch match case when": "Write `if { … } then { … } else if { … } then { … } else { … }`.",
        "try catch except throw raise": "An error cannot be caught or raised. What may be missing is an Option.",
        "class struct": "Keep state in variables, lists and Maps. `defineEnum` makes a type.",
        "enum": 'Write `defineEnum("Colour", "red", "blue")`.',
        "import require include": "Every script of a world sees what the earlier ones made, with no import.",
        "new": 'Write `createRoom("Hall")`, `noun("lamp")`, `list()` or `map()`.',
        "print println printf puts echo write console alert log": 'Write `say("…")`.',
    }
)
# Words that stand between two values.
JOINING_WORDS = _table(
    {
        "and": "Write `&&`.",
        "or": "Write `||`.",
        "xor": "Write `!=`.",
        "is equals": "To compare, write `==` or `!=`.",
        "in not": "To look in a list, write `things.contains(thing)`.",
        "mod": "Write `%`.",
        "div": "Write `//`.",
        "as": "Convert with a method, such as `toReal`, `round`, `toInt` or `toString`.",
    }
)
# Words that stand alone.
NAMES = OPENING_WORDS | _table(
    {
        "null nil undefined None NULL": "Write `none`.",
        "True TRUE yes": "Write `true`.",
        "False FALSE no": "Write `false`.",
        "this self": "A block has no receiver. Put the Noun or Room in a variable, and name that.",
        "pass": "A block that does nothing is `{ none }`.",
        "end": "A block ends with `}`.",
        "len": "Write `things.length()`.",
        "str": 'Put the value in a string: "${…}".',
        "parseInt": 'Write `"12".toInt()`, which gives an Option.',
        "rand randint Math": "There are `random(n)`, and methods such as `abs`, `min`, `max` and `round`.",
        "setTimeout sleep": "Write `after(seconds, { … })`.",
    }
)
FUNCTIONS = NAMES | _table(
    {"int float bool": JOINING_WORDS["as"], "print println puts echo write": "Did you mean `say`?"}
)
OPERATORS = {
    **{f"{sign}=": f"Write it out: `n = n {sign} 1`." for sign in "+-*/%"},
    **{sign * 2: f"Write it out: `n = n {sign} 1`." for sign in "+-"},
    "===": "Write `==`.",
    **dict.fromkeys(("!==", "<>", "~="), "Write `!=`."),
    "=<": "Write `<=`.",
    "**": "For a power, write `^`.",
    "??": "For an Option that may be empty, write `.or(…)`.",
    "->": BLOCK,
}
# Other names for a method. Each of the library's is suggested only for a receiver that has it.
METHODS = _table(
    {
        "push append add": "<<",
        "size count len": "length",
        "forEach each": "do",
        "includes include has indexOf": "contains",
        "get nth": "at",
        "at": "put",
        "select where find": "filter",
        "sorted sortBy": "sort",
        "toUpperCase upcase": "upper",
        "toLowerCase downcase": "lower",
        "strip": "trim",
        "slice substr": "substring",
        "ceil": "ceiling",
        "equals": "==",
        "orElse getOrElse unwrap": "or",
        "delete destroy": "remove",
        "carried held": "carry isCarried",
        "aliases synonym synonyms": "alias",
        "takeable takable carryable": "portable",
        "key lockable lockWith lockedWith unlockedBy": "lockedBy",
        "lock unlock": "setLocked",
        "close closed isClosed": "setOpen isOpen",
        "turnOn turnOff switchOn switchOff off lit isLit": "setOn isOn",
        "light lamp": "lightSource",
        "device": "switchable",
        "surface": "supporter",
        "npc character": "person",
        "hide hidden hideIn hiddenUnder hiddenBehind": "hiddenIn",
        "holder location parent inside placeIn": "putIn getHolder",
        "ask onAsk": "topic",
        "onOpen onClose onTake onDrop onUse onEat onWear onUnlock": "after",
        "exit exits addExit": "connect link",
        "addScore score points": "award getScore",
    }
)
