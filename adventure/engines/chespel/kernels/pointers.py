"""What only machine code can do. `native.py` gives each its instructions."""

from adventure.engines.chespel.kernels.bits import Words


def words_at(address: int) -> Words:
    """The memory at an address, as words."""
    raise NotImplementedError


def beyond(words: Words, count: int) -> Words:
    """The words that start so many further on."""
    raise NotImplementedError


def read_afresh(words: Words, at: int) -> int:
    """Read a word that another thread may have written."""
    raise NotImplementedError


def short_at(words: Words, at: int) -> int:
    """Read the words as four times as many 16-bit numbers, which take less of the processor's cache."""
    raise NotImplementedError


def set_short(words: Words, at: int, number: int) -> None:
    """Store a 16-bit number, counting places in 16 bits."""
    raise NotImplementedError


def fetch_ahead(words: Words) -> None:
    """Have the processor start to fetch what will soon be read."""
    raise NotImplementedError


def call_evaluation(address: int, p: Words, me: int) -> int:
    """Call the compiled rules at an address."""
    raise NotImplementedError
