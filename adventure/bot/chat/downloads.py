"""Downloads, from known hosts only, within a time and a size."""

import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from urllib.parse import urljoin, urlsplit

import requests
from urllib3.exceptions import HTTPError

_SECONDS = 15
_MOST_REDIRECTS = 3


class FetchError(Exception):
    """Its text is a sentence for the person who asked."""


@dataclass(frozen=True)
class Fetched:
    status: int
    headers: Mapping[str, str]
    data: bytes


def origin(url: str) -> str:
    """The scheme, host and port. Anything odd before the host stays in, so that it matches nothing."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return ""
    return f"{parts.scheme}://{parts.netloc}".lower()


def fetch(url: str, allowed: Collection[str], headers: Mapping[str, str], most_bytes: int, too_large: str) -> Fetched:
    """GET a URL whose origin is allowed. The Authorization header goes to the first origin alone."""
    deadline, first = time.monotonic() + _SECONDS, origin(url)
    for _ in range(_MOST_REDIRECTS + 1):
        if origin(url) not in allowed:
            raise FetchError("That points to a host that I do not fetch from.")
        sent = {name: value for name, value in headers.items() if name != "Authorization" or origin(url) == first}
        try:
            with requests.get(url, headers=sent, stream=True, allow_redirects=False, timeout=_SECONDS) as response:
                if not response.is_redirect:
                    return Fetched(
                        response.status_code, response.headers, _body(response, deadline, most_bytes, too_large)
                    )
                url = urljoin(url, response.headers["location"])
        except (requests.RequestException, HTTPError, TimeoutError) as error:
            slow = isinstance(error, requests.Timeout) or time.monotonic() > deadline
            cause = f"did not answer within {_SECONDS} seconds" if slow else "cannot be reached"
            raise FetchError(f"{urlsplit(url).hostname} {cause}.") from None
    raise FetchError("That is redirected too many times.")


def _body(response: requests.Response, deadline: float, most_bytes: int, too_large: str) -> bytes:
    data = bytearray()
    # `read1` returns whatever has come, so a server that sends a byte at a time still meets the deadline.
    while chunk := response.raw.read1(65536, decode_content=True):
        data += chunk
        if len(data) > most_bytes:
            raise FetchError(too_large)
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(data)
