"""A workshop that runs on a thread of the test's own process, and is reached over HTTP."""

import asyncio
import threading
import time
from contextlib import AsyncExitStack

import requests

from adventure.bot.chat.posts import joined
from adventure.bot.settings import Settings
from adventure.bot.web.game_folder import find_game
from adventure.bot.web.server import serving
from adventure.bot.web.workshop import WORKSHOP
from adventure.engines.toolkit.limits import Limits


class RunningWorkshop:
    """`workshop` is the server's own object, `address` has the token, and `get` and `post` carry the cookie."""

    def __init__(self, game, limits=None):
        limits = limits or Limits()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._closing = AsyncExitStack()
        found = find_game(game and str(game), limits)
        settings = Settings(github_api_url="http://127.0.0.1:9")
        self.app, self.address = self.wait_for(self._closing.enter_async_context(serving(found, 0, limits, settings)))
        self.workshop = self.app[WORKSHOP]
        self.until(self.workshop.first_load.done)
        self.folder = found.folder
        self.origin = self.address.partition("/?")[0]
        self.session = requests.Session()
        self.session.get(self.address).raise_for_status()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.session.close()
        self.wait_for(self._closing.aclose())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def wait_for(self, coroutine):
        """Run it on the server's loop."""
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(100)

    def get(self, path, **options):
        return self.session.get(self.origin + path, **options)

    def post(self, path, body=None, **options):
        return self.session.post(self.origin + path, json=body or {}, **options)

    def say(self, text, place="play", person="author"):
        """Returns the text of the bot's answers."""
        if person not in self.workshop.people:
            self.post("/api/chat/people", {"name": person})
        posts = self.wait_for(self.workshop.send(person, place, text))
        return "\n".join("".join(run.text for run in joined([post.text, post.prompt])) for post in posts)

    def entries(self, place):
        return [entry for entry in list(self.workshop.history.entries.values()) if entry.post.place == place]

    def text_in(self, place):
        return "\n".join("".join(run.text for run in joined([e.post.text, e.post.prompt])) for e in self.entries(place))

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)
