"""The Python for each operation of the typed tree, and how each takes its operands."""

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP, ELEMENTS_PER_STEP

# A, B, C, D and E are the operands, and ALL is every one.
TEMPLATES = {
    **{sign: f"A {sign} B" for sign in ("+", "-", "%", "==", "<", "<=", ">", ">=", "and", "or")},
    "add": "in_range(A + B)",
    "subtract": "in_range(A - B)",
    "*": "in_range(A * B)",
    "/": "divided(A, B)",
    "negative": "-A",
    "not": "not A",
    "if": "B if A else C",
    "itself": "A",
    "identical": "A is B",
    "equal": "equal(A, B)",
    "equal texts": "equal(A, B)",
    "is": "holds(A, B)",
    "&": "both(A, B)",
    "in": "is_in(A, B)",
    "in text": "in_text(A, B)",
    "fits": "fits(A, B)",
    "checked": "checked(A, B)",
    "finished": "finished(A, B)",
    "only": "only(A, B)",
    "member": "member(A, B)",
    "member, if any": "member_if_any(A, B)",
    "join": "join(A, B)",
    "read text": "read_text(A)",
    "add anything": "add_anything(w, depth, A, B)",
    "items of anything": "items_of_anything(A)",
    "truth of anything": "truth_of_anything(A)",
    "as_integer": "as_integer(A)",
    "floor": "floor(A)",
    "abs": "abs(A)",
    "sum": "total(A)",
    "min": "extreme(A, False)",
    "max": "extreme(A, True)",
    "count": "len(A)",
    "copy": "copy(A)",
    "copy flat": "copy_flat(A)",
    "list": "[ALL]",
    "record": "Record([ALL])",
    "range": "listed(range(A, B + 1))",
    "letters": "listed(A)",
    "parts": "parts(A)",
    "join lists": "join_lists(A, B)",
    "join items": "join_items(w, depth, A, B)",
    "sort": "sort(A)",
    "sort in place": "sort_in_place(A)",
    "sort by": "sort_by(A)",
    "item": "item(A, B)",
    "item to change": "item(A, B)",
    "insert": "insert(A, B)",
    "remove": "remove(A, B)",
    "pop": "pop(A)",
    "call": "call(w, depth + 1, ALL)",
    "game": "w.game",
    "shuffle": "shuffle(w, A)",
    "random": "random(w, A)",
    "choose": "choose(w, depth, A, B, C, D)",
    "choose several": "choose_several(w, depth, A, B, C, D, E)",
    "one who chooses": "one_who_chooses(A, B)",
    "question": "Question(ALL)",
    "ask": "ask(w, depth, A, B, C)",
    "say": "say(w, A)",
    "tell": "tell(w, A, B)",
    "pin": "pin(w, A, B)",
    "show": "show(w, depth, A, B, C)",
    "team": "team(w, A, B)",
    "eliminate": "eliminate(w, A)",
    "wins": "end(w, A, True)",
    "loses": "end(w, A, False)",
    "draw": "draw(w)",
}
# Python compares numbers fastest below 2 ** 30, so only a larger one is held against the limit.
_IN_RANGE = "T if -1073741823 < (T := {}) < 1073741823 else in_range(T)"
# The same operations, with no call in their usual case. T, X and Y are variables of the template's own.
WRITTEN_OUT = {
    "add": _IN_RANGE.format("A + B"),
    "subtract": _IN_RANGE.format("A - B"),
    "*": _IN_RANGE.format("A * B"),
    "equal texts": f"X == Y if (len(X := A) < {CHARACTERS_PER_STEP}) & ((Y := B) is Y) else equal(X, Y)",
    "join": "T if len(T := A + B) < SHORT else new_text(T)",
    "copy flat": f"X[:] if len(X := A) < {ELEMENTS_PER_STEP} else copy_flat(X)",
    "item": "X[Y - 1] if len(X := A) >= (Y := B) > 0 else item(X, Y)",
}
# They take longer to compile, which a very large game has no time for.
MOST_WRITTEN_OUT = 2000
# Operations and the positions of their operands that are kept, that are turned to text, or that may stay a range.
KEEPS = {"&": (0, 1), "join lists": (0, 1), "insert": (0,), "itself": (0,)}
AS_TEXT = {"join": (0, 1), "say": (0,), "tell": (1,), "pin": (1,), "team": (0,)}
AS_RANGE = {"in": (1,), "count": (0,), "choose": (2,), "choose several": (2,), "question": (3,)}
# A sum of two unknown numbers can double each time round a loop, so its size is checked.
CHECKED = {"+": "add", "-": "subtract"}
# Operations whose result nothing else can reach.
FRESH = frozenset({"list", "record", "range", "letters", "join lists", "&", "pop", "call", "itself"})
SEEN_IF = {
    "say": "w.table.watched",
    "tell": "w.table.words_secrets",
    "pin": "w.table.words_secrets",
    "show": "w.table.words_secrets and w.table.wants_board()",
}
