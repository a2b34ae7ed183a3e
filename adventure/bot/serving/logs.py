"""Logs are one JSON object a line, on standard error. They hold ids and causes, and never a token or anyone's words."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

_SECRET = re.compile(r"\b(?:xox[a-z]|xapp)-[\w-]+|\bwss?://\S+|(?<=Bearer )\S+")


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage()
        if not record.name.startswith("adventure"):
            # Libraries quote the request that went wrong, and that comes after a colon or in brackets.
            message = re.split(r"[:({\n]", message, maxsplit=1)[0].strip()
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": _SECRET.sub("[secret]", message),
        }
        if record.exc_info and record.exc_info[0]:
            # An exception's own text may quote a message, so only its kind and its frames are given.
            frames = traceback.extract_tb(record.exc_info[2])[-20:]
            line |= {
                "exception": record.exc_info[0].__name__,
                "frames": [f"{frame.filename}:{frame.lineno}" for frame in frames],
            }
        return json.dumps(line)


def start_logging() -> None:
    """Send this process's logs to standard error."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Json())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("adventure").setLevel(logging.INFO)
