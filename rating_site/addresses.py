"""Where the server listens, and the addresses at which colleagues can reach it."""

import socket
from ipaddress import ip_address

import ifaddr

_EVERYWHERE = ("0.0.0.0", "::", "*")


def bound_sockets(host: str, port: int) -> list[socket.socket]:
    """Waitress would ask to reuse the address, which on Windows lets two servers share a port."""
    if not 0 <= port < 2**16:  # The system would take it modulo 65536.
        raise ValueError("no such port")
    name = None if host == "*" else host.strip("[]")
    found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    sockets = []
    for family, address in dict.fromkeys((each[0], each[4]) for each in found):
        sockets.append(listener := socket.socket(family))
        reuse = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
        listener.setsockopt(socket.SOL_SOCKET, reuse, 1)
        if family == socket.AF_INET6:
            listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        listener.bind(address)
    return sockets


def hosts_to_open(host: str) -> list[str]:
    """As an address writes them. Listening everywhere, those that reach it from outside lead."""
    if host not in _EVERYWHERE:
        return [_in_address(host.strip("[]"))]
    texts = (each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips)
    own = [ip_address(text if isinstance(text, str) else text[0]) for text in texts]
    usable = [ip for ip in own if ip.version == (6 if host == "::" else 4) and not ip.is_link_local]
    usable.sort(key=lambda ip: ip.is_loopback)
    return [_in_address(str(ip)) for ip in usable] or ["localhost"]


def own_names(host: str) -> list[str]:
    """All that a browser may call this server, short of a name that only DNS knows."""
    name = socket.gethostname().lower()
    return [*hosts_to_open(host), name, f"{name}.local"]


def _in_address(host: str) -> str:
    return f"[{host}]" if ":" in host else host
