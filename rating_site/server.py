"""Waitress, set up for a TLS proxy and for uploads that do not fit."""

from contextlib import suppress
from copy import copy
from io import BytesIO
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.utils import translation
from django.utils.translation import gettext_noop
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer, create_server
from waitress.utilities import RequestEntityTooLarge

from .addresses import bound_sockets
from .messages import UserError
from .security.middleware import BODY_LOST
from .upload_limits import FORM_BYTES, upload_limit

THREADS = 8
CONNECTIONS = 500


class _Body(OverflowableBuffer):
    """Reads on when it cannot keep the body, as a browser shows no answer until it has sent all."""

    is_lost = False
    size = 0

    def append(self, s: bytes) -> None:
        self.size += len(s)
        if self.is_lost:
            return
        try:
            super().append(s)
        except OSError:
            self.is_lost = True
            self.close()

    def __len__(self) -> int:
        return self.size

    def getfile(self) -> BytesIO:
        return BytesIO() if self.is_lost else super().getfile()

    def close(self) -> None:
        with suppress(OSError):
            super().close()


class _Parser(HTTPRequestParser):
    query: str | None
    _body: _Body | None = None

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = self._body = _Body(self.adj.inbuf_overflow)
            limit = upload_limit(self.query or "")
            self._body.is_lost = self.content_length > limit + FORM_BYTES
            if limit > settings.MAX_UPLOAD_BYTES:
                self.adj = copy(self.adj)
                self.adj.max_request_body_size = 2 * limit

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if isinstance(self.error, RequestEntityTooLarge):
            self.error.body = _limit_in_both_languages()
        if self._body is not None and self._body.is_lost:
            self.headers[BODY_LOST] = "1"  # type: ignore[index]
        return consumed


class _Channel(HTTPChannel):
    parser_class = _Parser


def _limit_in_both_languages() -> str:
    lines = []
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            lines.append(translation.gettext("One upload may hold {megabytes} MB at most."))
    return "\n".join(lines).format(megabytes=settings.MAX_UPLOAD_BYTES // 1024**2)


def _proxy_options() -> dict[str, Any]:
    """Waitress drops these headers from anyone else, so a visitor cannot choose an address."""
    if not settings.TRUSTED_PROXY:
        return {}
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}


def listen(host: str, port: int) -> tuple[Any, int]:
    """The server, and the port that it got."""
    application = get_wsgi_application()
    sockets: dict[int, Any] = {}
    try:
        server = create_server(
            application,
            map=sockets,
            sockets=bound_sockets(host, port),
            threads=THREADS,
            connection_limit=CONNECTIONS,
            asyncore_use_poll=True,
            ident="",
            max_request_body_size=5 * settings.MAX_UPLOAD_BYTES,
            **_proxy_options(),
        )
    except (OSError, ValueError) as error:
        template = gettext_noop("Cannot listen on {address}: {cause}. Try another --port.")
        raise UserError(template, address=f"{host}:{port}", cause=str(error)) from error
    listeners: list[Any] = [each for each in sockets.values() if isinstance(each, BaseWSGIServer)]
    for listener in listeners:
        listener.channel_class = _Channel
    return server, int(listeners[0].effective_port)
