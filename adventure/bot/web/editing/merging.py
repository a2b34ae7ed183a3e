"""Joining two people's changes to one text, line by line."""

import re
from difflib import SequenceMatcher

_MINE, _BETWEEN, _THEIRS = "<<<<<<< in the workshop", "=======", ">>>>>>> on disk"
CONFLICT = re.compile(f"(?m)^{_MINE}$")


def merge(base: str, mine: str, theirs: str) -> str:
    """*base* with both sets of changes. Lines that both changed are there in both versions, between markers."""
    if theirs in (base, mine) or mine == base:
        return theirs if mine == base else mine
    old, ours, others = (text.split("\n") for text in (base, mine, theirs))
    in_ours, in_others = _unchanged(old, ours), _unchanged(old, others)
    lines: list[str] = []
    last = -1
    for kept in sorted(in_ours.keys() & in_others.keys())[1:]:
        was = old[last + 1 : kept]
        one, other = ours[in_ours[last] + 1 : in_ours[kept]], others[in_others[last] + 1 : in_others[kept]]
        if one == was:
            lines += other
        elif other in (was, one):
            lines += one
        else:
            lines += [_MINE, *one, _BETWEEN, *other, _THEIRS]
        lines += old[kept : kept + 1]
        last = kept
    return "\n".join(lines)


def _unchanged(old: list[str], new: list[str]) -> dict[int, int]:
    """Where each line that is kept has gone. The places just before and after the text count as kept."""
    blocks = SequenceMatcher(None, old, new).get_matching_blocks()
    return {-1: -1, len(old): len(new)} | {at + step: to + step for at, to, size in blocks for step in range(size)}
