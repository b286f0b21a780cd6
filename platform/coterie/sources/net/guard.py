"""Keep a crawl out of the network that it runs in: a page or a reply can name any host."""

from __future__ import annotations

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from coterie.sources.net.trouble import Inaccessible

_CARRYING_IPV4 = (ip_network("64:ff9b::/96"), ip_network("::/96"), ip_network("::ffff:0:0/96"))


def resolve(hostname: str) -> list[str]:
    """Return the addresses of a host, or raise OSError."""
    try:
        found = socket.getaddrinfo(hostname, None, type=socket.SOCK_STREAM)
    except UnicodeError:
        raise Inaccessible("invalid URL") from None
    return list(dict.fromkeys(str(entry[4][0]) for entry in found))


def public_addresses(hostname: str) -> list[str]:
    """Return the addresses of a host if all are public. The caller connects to these, and does not resolve again."""
    addresses = resolve(hostname)
    if not all(map(is_public, addresses)):
        raise Inaccessible("private address")
    return addresses


def is_public(text: str) -> bool:
    """Say whether an address belongs to the open internet, also when IPv6 wraps an IPv4 address.

    >>> is_public("10.0.0.1"), is_public("::ffff:127.0.0.1")
    (False, False)
    """
    address = ip_address(text.partition("%")[0])
    if isinstance(address, IPv6Address):
        if address.is_site_local:
            return False
        if any(address in network for network in _CARRYING_IPV4):
            address = IPv4Address(int(address) & 0xFFFFFFFF)
        else:
            address = address.sixtofour or address
    return address.is_global and not address.is_multicast and not address.is_reserved
