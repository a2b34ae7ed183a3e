"""A gist's files, from any of the addresses that GitHub gives it."""

import base64
import json
import re
import time
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

from adventure.bot.chat.downloads import Fetched, FetchError, fetch, origin
from adventure.bot.chat.messages import code_among
from adventure.engines.toolkit.files import WIDEST_ENCODING, in_name_order, read_source, too_much_source
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, tidy
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.backends import extensions

_RAW = "https://gist.githubusercontent.com"
_HOSTS = ("gist.github.com", "gist.githubusercontent.com", "api.github.com")
# A revision is 40 digits long and an id never is, which tells /ID/REVISION from /USER/ID.
_PAGE = re.compile(r"(?i)(?:/[\w-]+)??/(?P<id>[0-9a-f]{1,32})(?:\.git|/(?P<revision>[0-9a-f]{40})|/revisions|/edit)?/?")
_RAW_PATH = re.compile(r"(?i)(?:/[\w-]+)?/(?P<id>[0-9a-f]+)/raw(?:/(?P<sha>[0-9a-f]{40}))?(?:/(?P<file>[^/]+))?/?")


@dataclass(frozen=True)
class Gists:
    api_url: str
    token: str
    limits: Limits

    def sources(self, url: str) -> list[Source]:
        """The files that an address stands for, in name order. This blocks.

        Raises:
            FetchError: it says why there are none.
            GameError: they are too large, or not text.
        """
        url = url.rstrip(".,!")
        try:
            address = urlsplit(url if "://" in url else f"https://{url}")
        except ValueError:
            address = urlsplit("")
        known = address.netloc.lower() in _HOSTS and address.scheme in ("http", "https")
        if known or origin(url) == origin(self.api_url):
            if raw := _RAW_PATH.fullmatch(address.path):
                return self._raw(raw)
            if page := _PAGE.fullmatch(address.path):
                files = self._listing(page["id"], page["revision"])
                return self._read(_anchored(files, address.fragment) or _code_among(files))
        raise FetchError("That is not a gist's address. One looks like https://gist.github.com/someone/0123abcd.")

    def _raw(self, path: re.Match[str]) -> list[Source]:
        name = unquote(path["file"] or "")
        if path["sha"]:
            # This may name one version of one file, which only the raw host knows.
            is_github = origin(self.api_url) == "https://api.github.com"
            return [
                read_source(name or "gist", self._download((_RAW if is_github else origin(self.api_url)) + path[0]))
            ]
        files = self._listing(path["id"], None)
        if name and name not in files:
            raise FetchError(f"That gist has no file called {name}.")
        return self._read({name: files[name]} if name else _code_among(files))

    def _listing(self, gist: str, revision: str | None) -> dict[str, Any]:
        headers = {"Accept": "application/vnd.github+json", "X-GitHub-Api-Version": "2022-11-28"}
        if self.token:
            headers["Authorization"] = f"Bearer {self.token}"
        url = "/".join(filter(None, (self.api_url.rstrip("/"), "gists", gist, revision)))
        # JSON may spend six bytes on one, and the gist may hold other files than the game's.
        answer = self._get(url, headers, 10 * self.limits.source_bytes + 1_000_000)
        try:
            listing = json.loads(answer.data)
            files = {name: dict(file) for name, file in listing["files"].items()}
        except (ValueError, KeyError, TypeError, AttributeError):
            raise FetchError("GitHub's answer was not a gist.") from None
        if listing.get("truncated"):
            raise FetchError("That gist has more files than GitHub will list.")
        return files

    def _read(self, files: dict[str, Any]) -> list[Source]:
        sources: list[Source] = []
        for name in sorted(files, key=in_name_order):
            file = files[name]
            content = file.get("content")
            # GitHub gives text that is not UTF-8 with its odd bytes replaced, so that too is fetched raw.
            if file.get("truncated") or content is None or (file.get("raw_url") and re.search("[\0\ufffd]", content)):
                sources.append(read_source(name, self._download(file.get("raw_url", ""))))
            elif file.get("encoding") == "base64":
                sources.append(read_source(name, _from_base64(name, content)))
            else:
                sources.append(Source(name, tidy(content)))
            if sum(len(source.text) for source in sources) > self.limits.source_bytes:
                raise too_much_source(self.limits)
        return sources

    def _download(self, url: str) -> bytes:
        return self._get(url, {}, WIDEST_ENCODING * (self.limits.source_bytes + 1)).data

    def _get(self, url: str, headers: dict[str, str], most_bytes: int) -> Fetched:
        allowed = (origin(self.api_url), _RAW, "https://gist.github.com")
        too_large = f"That gist is too large: {too_much_source(self.limits).message}"
        answer = fetch(url, allowed, {"User-Agent": "adventure", **headers}, most_bytes, too_large)
        if answer.status != 200:
            raise FetchError(self._cause(answer))
        return answer

    def _cause(self, answer: Fetched) -> str:
        headers = answer.headers
        if answer.status == 429 or (
            answer.status == 403 and (headers.get("x-ratelimit-remaining") == "0" or "retry-after" in headers)
        ):
            wait, reset = headers.get("retry-after", ""), headers.get("x-ratelimit-reset", "")
            seconds = int(wait) if wait.isdigit() else int(reset) - time.time() if reset.isdigit() else 0
            advice = "" if self.token else " The bot's operator can raise the limit by setting GITHUB_TOKEN."
            minutes = counted(max(1, round(seconds / 60)), "minute")
            return f"GitHub's rate limit has been reached. Try again in {minutes}.{advice}"
        return {
            401: "GitHub refused the bot's GITHUB_TOKEN.",
            404: "That gist was not found. It may have been deleted, or the address may be wrong.",
            422: "That revision of the gist was not found.",
        }.get(answer.status, f"GitHub answered with error {answer.status}.")


def _from_base64(name: str, content: str) -> bytes:
    try:
        return base64.b64decode("".join(content.split()), validate=True)
    except ValueError:
        raise FetchError(f"GitHub's copy of {name} could not be decoded.") from None


def _anchored(files: dict[str, Any], fragment: str) -> dict[str, Any]:
    """The file that `#file-cave-gn-L12` stands for. Punctuation is ignored: its rule is not published."""
    if not fragment.startswith("file-"):
        return {}

    def letters(name: str) -> str:
        return re.sub(r"[\W_]", "", name.lower())

    wanted = letters(re.sub(r"(-L\d+(C\d+)?)+$", "", unquote(fragment).removeprefix("file-")))
    found = {name: file for name, file in files.items() if letters(name) == wanted}
    if not found:
        raise FetchError(f"That gist has no such file. It has {listed(sorted(files)[:20])}.")
    return found


def _code_among(files: dict[str, Any]) -> dict[str, Any]:
    code = files if len(files) == 1 else {name: files[name] for name in code_among(files)}
    if not code:
        raise FetchError(f"That gist has no game in it: no file's name ends in {listed(extensions(), 'or')}.")
    return code
