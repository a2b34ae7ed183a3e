"""The limits that keep one person's code from harming anyone else's game."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """Each field is set by `ADVENTURE_MAX_` and its name in capitals."""

    source_bytes: int = 2_000_000
    nesting: int = 200
    # Python refuses a function whose loops are nested more than 20 deep.
    loop_nesting: int = 15

    steps: int = 10_000_000
    call_depth: int = 1_000
    seconds: float = 10
    memory_bytes: int = 2**30
    length: int = 1_000_000
    output: int = 20_000

    world_bytes: int = 100_000_000
    timers: int = 1_000
    unsent_posts: int = 100

    commands_per_minute: int = 120
    worlds_per_person: int = 100


def describe_bytes(count: int) -> str:
    """In the first of GiB, MB, MiB and kB that gives a whole number."""
    for size, unit in ((2**30, "GiB"), (10**6, "MB"), (2**20, "MiB"), (1000, "kB")):
        if count % size == 0:
            return f"{count // size} {unit}"
    return f"{count:,} bytes"
