"""Where the server listens, and who may come in."""

import errno
import ipaddress
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import quote

from tornado.netutil import bind_sockets

from congest_edu.errors import InputError

USUAL_PORT = 8866
SHORTEST_TOKEN = 12
EVERY_INTERFACE = ("0.0.0.0", "::")


@dataclass(frozen=True)
class Access:
    """A host to listen on and the token that visitors need. Only on loopback can the token be empty."""

    host: str
    token: str

    def __post_init__(self) -> None:
        if not self.host.strip():
            raise InputError("The host is empty. Give an address of this computer, or 0.0.0.0 for all of them.")
        if (self.token or not self.is_local) and len(self.token) < SHORTEST_TOKEN:
            raise InputError(
                f"Serving on {self.host} with this token is refused: it needs {SHORTEST_TOKEN} characters."
            )

    @classmethod
    def choose(cls, host: str, token: str | None) -> "Access":
        """Use the given token. Without one, make a random one unless the host is loopback."""
        if token is None:
            token = "" if _is_loopback(host) else secrets.token_urlsafe(18)
        return cls(host, token)

    @property
    def is_local(self) -> bool:
        return _is_loopback(self.host)

    def link(self, port: int) -> str:
        """The address to give to a reader."""
        name = socket.gethostname() if self.host in EVERY_INTERFACE else self.host
        query = f"?token={quote(self.token, safe='')}" if self.token else ""
        return f"http://{f'[{name}]' if ':' in name else name}:{port}/{query}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def listen(host: str, port: int | None) -> list[socket.socket]:
    """Open the given port or, given none, the first free one from the usual port upwards."""
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"The port must be between 0 and 65535, not {port}.")
    for candidate in [*range(USUAL_PORT, USUAL_PORT + 20), 0] if port is None else [port]:
        try:
            return bind_sockets(candidate, host)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(f"Cannot listen on {host}, port {candidate}: {error.strerror}.") from error
    raise InputError(f"Port {port} is in use. Choose another with --port, or leave the flag out to get a free one.")
