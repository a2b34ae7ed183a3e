"""The main process's end of a worker or a bot process."""

import asyncio
import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

# All that a worker is given of the environment. Tokens stay in the main process.
_PASSED_ON = ("PATH", "HOME", "LANG", "LC_ALL", "TZ", "TMPDIR", "XDG_CACHE_HOME", "LD_LIBRARY_PATH", "SYSTEMROOT")


class SubprocessDied(Exception):
    def __init__(self, was_asked: bool) -> None:
        # If not, the question is not to blame.
        self.was_asked = was_asked


class Subprocess:
    """Runs a module that reads its set-up, and then answers each line of JSON with one. Started again when it dies."""

    def __init__(self, module: str, setup: object) -> None:
        self.module = module
        self.setup = setup
        self._process: asyncio.subprocess.Process | None = None
        self._greeting: asyncio.Task[bytes] | None = None

    @property
    def is_ready(self) -> bool:
        """Is it running, and done with loading its code?"""
        return bool(self._process and self._process.returncode is None and self._has_greeted())

    def _has_greeted(self) -> bool:
        return bool(self._greeting and self._greeting.done() and self._greeting.result())

    async def start(self) -> asyncio.subprocess.Process:
        """Start it, unless it is running."""
        if not self._process or self._process.returncode is not None:
            environment = {name: os.environ[name] for name in _PASSED_ON if name in os.environ}
            # It must run this very code, also from a checkout that is not installed.
            paths = (str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH"))
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
            pipe = asyncio.subprocess.PIPE
            self._process = await asyncio.create_subprocess_exec(
                sys.executable, "-P", "-m", self.module, stdin=pipe, stdout=pipe, env=environment, limit=2**24
            )
            self._write(self._process, self.setup)
            assert self._process.stdout
            self._greeting = asyncio.create_task(self._process.stdout.readline())
        return self._process

    async def ask(self, question: object, seconds: float) -> Any:
        """Raises SubprocessDied if it dies, or has not answered in time and is killed."""
        process = await self.start()
        assert process.stdout and self._greeting
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                greeting = self._greeting.result() if self._greeting.done() else await asyncio.shield(self._greeting)
                if greeting:
                    self._write(process, question)
                    if answer := await process.stdout.readline():
                        return json.loads(answer)
        was_asked = self._has_greeted()
        await self.stop()
        raise SubprocessDied(was_asked)

    @staticmethod
    def _write(process: asyncio.subprocess.Process, value: object) -> None:
        assert process.stdin
        process.stdin.write(json.dumps(value).encode() + b"\n")

    async def stop(self) -> None:
        """Kill it, and wait for its end."""
        if self._process:
            with suppress(ProcessLookupError):
                self._process.kill()
            await self._process.wait()
