"""Who may use the dashboard, and for what: ASGI middleware that goes around the whole site."""

import re
import secrets
from collections.abc import Awaitable, Callable, MutableMapping
from http import HTTPStatus
from typing import Any
from urllib.parse import parse_qs

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
App = Callable[[Message, Receive, Send], Awaitable[None]]

_NO_TOKEN = "Open the address that `optrial dashboard` printed, with its token."


def only_routes(app: App, routes: re.Pattern[str]) -> App:
    """`app`, with no paths but those that match."""

    async def restricted(scope: Message, receive: Receive, send: Send) -> None:
        if routes.fullmatch(scope["path"]):
            await app(scope, receive, send)
        else:
            await _refuse(send, HTTPStatus.NOT_FOUND, "The dashboard does not serve this.")

    return restricted


def behind_token(app: App, token: str, port: int) -> App:
    """`app`, for requests that have the token in their query, `Authorization` or cookie.

    A token in the query sets the cookie, so that the page's own requests and links need none.
    """
    cookie = f"optrial-{port}"  # a browser keeps one set of cookies for all ports of a host
    set_cookie = f"{cookie}={token}; Path=/; HttpOnly; SameSite=Strict".encode()

    def has_token(words: list[str]) -> bool:
        return any(secrets.compare_digest(word.encode(), token.encode()) for word in words)

    async def guarded(scope: Message, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), (b"set-cookie", set_cookie)]
            await send(message)

        headers = {name.decode(): value.decode("latin-1") for name, value in scope["headers"]}
        offered = headers.get("authorization", "").split()
        if _is_from_own_page(headers):
            offered += re.findall(rf"(?:^|; *){cookie}=(\w+)", headers.get("cookie", ""))
        if has_token(parse_qs(scope["query_string"].decode("latin-1")).get("token", [])):
            await app(scope, receive, send_with_cookie)
        elif has_token(offered):
            await app(scope, receive, send)
        else:
            await _refuse(send, HTTPStatus.FORBIDDEN, _NO_TOKEN)

    return guarded


def _is_from_own_page(headers: dict[str, str]) -> bool:
    """A browser also adds the cookie for a page on another port, which may be another account's."""
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return False
    return "origin" not in headers or headers["origin"].partition("://")[2] == headers.get("host")


async def _refuse(send: Send, status: HTTPStatus, text: str) -> None:
    headers = [(b"content-type", b"text/plain; charset=utf-8")]
    await send({"type": "http.response.start", "status": status.value, "headers": headers})
    await send({"type": "http.response.body", "body": f"{text}\n".encode()})
