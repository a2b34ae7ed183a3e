"""Reading a request's JSON, and answering one that fails."""

from typing import Any, TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler

from adventure.engines.toolkit.errors import GameError

Value = TypeVar("Value")


async def field(request: web.Request, name: str, kind: type[Value]) -> Value:
    """A field of the JSON object in its body. The request is refused if there is none of that kind."""
    try:
        body: Any = await request.json()
        value = body[name]
        # JSON can spell half of a surrogate pair, which nothing can store.
        str(value).encode()
    except (ValueError, TypeError, LookupError, RecursionError):
        value = None
    if type(value) is not kind:
        raise web.HTTPBadRequest(text=f"The body must be a JSON object whose `{name}` is a {kind.__name__}.")
    assert isinstance(value, kind)
    return value


@web.middleware
async def refuse_game_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    """A route may raise GameError, and the page is then given its text."""
    try:
        return await handler(request)
    except GameError as error:
        raise web.HTTPBadRequest(text=str(error).removeprefix("error: ")) from None
