"""The limits, from the environment or `.env`.

Every verb needs these, and pydantic would add a third to the start of `adventure run`, so they are read apart.
"""

import math
import os
from dataclasses import fields
from typing import Any

from dotenv import dotenv_values

from adventure.engines.toolkit.errors import SetupError, did_you_mean
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.wording import listed

_PREFIX = "ADVENTURE_MAX_"


def load_limits() -> Limits:
    try:
        given = {
            name.upper(): value for name, value in (dotenv_values(".env", encoding="utf-8-sig") | os.environ).items()
        }
    except UnicodeError:
        raise SetupError(".env must be saved as UTF-8.") from None
    known = {_PREFIX + limit.name.upper(): limit for limit in fields(Limits)}
    for name in given:
        if name.startswith(_PREFIX) and name not in known:
            raise SetupError(f"{name} is not a limit. {did_you_mean(name, known) or f'They are {listed(known)}.'}")
    chosen: dict[str, Any] = {}
    for name, limit in known.items():
        if written := given.get(name):
            try:
                chosen[limit.name] = value = float(written) if limit.type is float else int(written)
            except ValueError:
                value = 0
            if not 0 < value < math.inf:
                raise SetupError(f"{name} is {written!r}, but must be a number above 0.")
    return Limits(**chosen)
