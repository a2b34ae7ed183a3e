"""The names that a `let` may not take.

The list is frozen. A built-in that is added later must not go here: a variable or function of the
same name simply hides it, so that no script ever stops working.
"""

TYPE_NAMES = frozenset(
    {"Int", "Real", "String", "Bool", "Type", "List", "Option", "Pair", "Map", "Composer", "Block"}
    | {"World", "Room", "Noun", "Player"}
)

FUNCTION_NAMES = frozenset(
    {"list", "map", "pair", "range", "some", "defineEnum", "world"}
    # The World's methods.
    | {"createRoom", "defineRoom", "getRoom", "getDefaultRoom", "getCurrentRoom", "getRooms", "deleteRoom"}
    | {"setDefaultRoomID", "setCurrentRoomID", "linkRooms", "defineCommand", "deleteCommand", "executeCommand"}
    | {"getCommands", "defineFallThroughCommand", "say", "announce", "whisper", "player", "random", "moveTo"}
    | {"after", "afterTurns", "finish"}
    # A Room's methods.
    | {"id", "getID", "getName", "setName", "setDescription", "edit", "link", "connect", "onEnter", "before"}
    | {"command", "fallThroughCommand", "noun", "deleteNoun", "getNouns"}
)
