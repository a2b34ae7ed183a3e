"""What keeps the workshop to its author: every request passes here, and every answer gets these headers."""

import secrets

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

LOOPBACK = "127.0.0.1"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'; trusted-types 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def guard(token: str, port: int) -> Middleware:
    """Refuses all but the page that was opened at the printed address."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
    # A browser sends a host's cookies to all its ports, so two workshops need two names.
    cookie = f"adventure-{port}"

    def is_token(given: str) -> bool:
        return given.isascii() and secrets.compare_digest(given, token)

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        # A name that someone else has pointed at loopback shows here.
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="The workshop answers only its own page.")
        if request.path == "/" and is_token(request.query.get("token", "")):
            response = await handler(request)
            response.set_cookie(cookie, token, httponly=True, samesite="Strict")
            return response
        # A page on another port has the cookie sent for it, and its pictures and links carry no Origin.
        is_own = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        if not is_own or not is_token(request.cookies.get(cookie, "")):
            raise web.HTTPForbidden(text="Open the address that `adventure web` printed, with its token.")
        return await handler(request)

    return check


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    """For refusals and errors too."""
    response.headers.update(_HEADERS)
