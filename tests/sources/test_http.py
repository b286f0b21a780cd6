"""The HTTP layer, seen through the sources."""

import gzip
import itertools
import logging
import socket
import ssl
import time
import zlib
from datetime import UTC, datetime
from email.utils import formatdate

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

import coterie
from coterie.errors import InputError, SourceError, UsageError
from coterie.services.opening.sources import open_source
from coterie.sources.net import guard, wire
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, Outage
from sources.imitations import QUICK, crawl, spec
from sources.loopback import DROP, Server


def gaps(server):
    return [later.time - earlier.time for earlier, later in itertools.pairwise(server.requests)]


def test_faults_are_retried_and_counted_over_pooled_connections(service):
    source = service("bluesky")
    clean, [server] = crawl(source), source.servers
    assert len({request.client_port for request in server.requests}) == 1
    assert server.requests[0].headers["User-Agent"] == f"Coterie/{coterie.__version__} (tests@example.org)"
    server.fail_next(
        None, (500, ""), DROP, (200, "<html>Log in to the hotel's network"), (429, "<html>"), None, (502, "")
    )
    shaken = crawl(source)
    assert (shaken.order, shaken.requests) == (clean.order, clean.requests + 5)
    assert source.requests == clean.requests + shaken.requests


def test_retries_are_bounded_and_fit_the_budget(service):
    source = service("bluesky")
    for reply, options, ending in [
        ((500, ""), {"retries": 2}, ("outage", 4)),
        ((500, ""), {"budget": 3}, ("budget", 3)),
        ((429, ""), {}, ("quota", 10)),
    ]:
        source.servers[0].fail_after(1, reply)
        run = crawl(source, **options)
        assert ((run.stop_reason, run.requests), run.unavailable) == (ending, {})


def test_a_node_that_always_fails_can_be_passed_over(service):
    source = service("bluesky")
    source.servers[0].fault = lambda request: (500, "") if request.get("actor") == source.id(2) else None
    assert "skip_failing" in crawl(source).stop_message
    assert crawl(source, skip_failing=True).unavailable == {source.id(2): "kept failing"}


def test_a_silent_server_times_out(service):
    source = service("bluesky")
    source.servers[0].fault = lambda request: time.sleep(0.5)
    with pytest.raises(InputError, match="timed out"):
        crawl(source, timeout=0.05, retries=0)


def test_the_delay_holds_across_workers(service):
    source = service("bluesky")
    began = time.monotonic()
    run = crawl(source, delay=0.03, workers=8, max_nodes=6)
    assert time.monotonic() - began >= 0.03 * (run.requests - 1)


def in_an_hour(form):
    moment = time.time() + 3600
    iso = datetime.fromtimestamp(moment, UTC).isoformat().replace("+00:00", "Z")
    return {"epoch": int(moment), "iso": iso, "http": formatdate(moment, usegmt=True), "seconds": 3600}[form]


SPENT = {"X-RateLimit-Remaining": 0}


@pytest.mark.parametrize(
    ("kind", "status", "body", "header", "form", "more"),
    [
        ("bluesky", 429, {"error": "RateLimitExceeded"}, "RateLimit-Reset", "epoch", {}),
        ("bluesky", 429, {}, "Retry-After", "http", {}),
        ("mastodon", 429, {"error": "Too many requests"}, "X-RateLimit-Reset", "iso", SPENT),
        ("github-rest", 403, {"message": "API rate limit exceeded"}, "X-RateLimit-Reset", "epoch", SPENT),
        ("github-graphql", 200, {"errors": [{"type": "RATE_LIMITED"}]}, "X-RateLimit-Reset", "epoch", SPENT),
        ("github-graphql", 403, {"message": "secondary rate limit"}, "Retry-After", "seconds", {}),
        ("openalex", 429, {"message": "Insufficient budget"}, "X-RateLimit-Reset", "seconds", {"Retry-After": 1}),
        ("wikipedia", 200, {"error": {"code": "maxlag"}}, "Retry-After", "seconds", {}),
        ("wayback", 429, "slow down", "Retry-After", "seconds", {}),
        ("web", 503, "", "Retry-After", "seconds", {}),
    ],
)
def test_a_spent_quota_pauses_with_the_time_to_resume(service, kind, status, body, header, form, more):
    source = service(kind)
    source.servers[0].fail_after(1, (status, body, {header: in_an_hour(form), **more}))
    run = crawl(source)
    assert (run.stop_reason, run.requests, run.unavailable) == ("quota", 2, {})
    moment = datetime.strptime(run.stop_message.partition("resume after ")[2], "%Y-%m-%d %H:%M:%S UTC")
    assert moment.replace(tzinfo=UTC).timestamp() == pytest.approx(time.time() + 3600, abs=30)


@pytest.mark.parametrize(
    ("kind", "reply"),
    [
        ("wikipedia", (200, {"error": {"code": "maxlag"}}, {"Retry-After": 0.2})),
        ("github-graphql", (200, {"errors": [{"type": "RATE_LIMIT"}]}, {"Retry-After": 0.2})),
        ("openalex", (429, {"message": "Rate limit exceeded"}, {"Retry-After": 0.2, "X-RateLimit-Reset": 50000})),
    ],
)
def test_a_short_wait_is_sat_out(service, kind, reply):
    source = service(kind)
    source.servers[0].fail_next(None, reply)
    assert crawl(source, max_nodes=1).order == [source.id(0)]
    assert gaps(source.servers[0])[1] >= 0.2


def test_the_last_request_of_a_quota_holds_back_the_next(service):
    source = service("bluesky")
    [server] = source.servers
    server.fault = lambda request: (*server.app(request), {**SPENT, "X-RateLimit-Reset": in_an_hour("epoch")})
    assert (crawl(source).stop_reason, source.requests) == ("quota", 1)


def test_a_reset_is_read_by_the_servers_clock():
    headers = httpx.Headers({"Date": formatdate(2e9, usegmt=True), "X-RateLimit-Reset": "2000000060"})
    assert Reply("", 429, headers).quota_reset == 60
    for nonsense in ("nan", "inf", "soon", ""):
        assert Reply("", 429, httpx.Headers({"Retry-After": nonsense})).retry_after is None


def test_a_list_cut_short_is_marked(service):
    source = service("bluesky")
    with open_source("bluesky", {**source.options, "max_pages": 2}) as opened:
        answer = opened.fetch(source.id(0))
        assert (len(answer.neighbours), answer.truncated, answer.degree) == (6, True, None)
        assert (opened.fetch(source.id(0), limit=2).truncated, opened.meter.requests) == (True, 3)
        endless = {"subject": {"did": "did:a"}, "follows": [{"did": "did:b"}], "cursor": "again"}
        source.servers[0].fail_after(0, (200, endless))
        opened.max_pages = 100
        assert (opened.fetch("did:a").truncated, opened.meter.requests) == (True, 5)


def test_a_reply_is_capped_after_unpacking(service):
    source = service("bluesky")
    with open_source("bluesky", {**source.options, "max_bytes": 5000}) as opened:
        packed = {"Content-Encoding": "gzip"}
        source.servers[0].fail_next(
            *[(200, gzip.compress(b" " * size + b"[1]"), packed) for size in (10, 10**6, 10**6)]
        )
        assert opened.request(source.servers[0].url).json == [1]
        assert len(opened.request(source.servers[0].url).body) == 5000
        assert opened.fetch(source.id(0)).reason == "reply too large"


def test_a_token_goes_to_its_own_origin_and_nowhere_else(service, serve, monkeypatch, tmp_path, caplog):
    source, token = service("api"), "s3cret/t0ken+value"
    [server] = source.servers
    monkeypatch.setenv("TEST_TOKEN", token)
    spec(
        tmp_path / "spec.toml", more='[headers]\nAuthorization = "Bearer ${TEST_TOKEN}"\n[query]\nkey = "${TEST_TOKEN}"'
    )
    elsewhere = serve(server.app)
    echo = lambda request: {"message": f"{request.target} {request.headers['Authorization']}"}  # noqa: E731
    redirect = (302, "", {"Location": f"{elsewhere.url}/users/key0/out"})
    server.fault = lambda request: [None, redirect, (400, echo(request))][len(server.requests) - 1]
    with caplog.at_level(logging.DEBUG), pytest.raises(SourceError, match="HTTP 400") as refused:
        crawl(source, cache=tmp_path / "cache")
    assert {(seen.headers["Authorization"], seen.get("key")) for seen in server.requests} == {
        (f"Bearer {token}", token)
    }
    assert [(seen.headers["Authorization"], seen.get("key")) for seen in elsewhere.requests] == [(None, None)]
    cached = [zlib.decompress(path.read_bytes()).decode() for path in (tmp_path / "cache").glob("*/*")]
    assert len(cached) == 3
    assert "t0ken" not in "".join([str(refused.value), caplog.text, *cached])


@pytest.mark.parametrize(("kind", "status"), [("github-graphql", 401), ("wikipedia", 403)])
def test_a_refusal_does_not_outlive_its_cause_in_the_cache(service, tmp_path, kind, status):
    source = service(kind)
    source.servers[0].fail_after(0, (status, {}))
    with pytest.raises(SourceError, match=f"HTTP {status}"):
        crawl(source, cache=tmp_path / "cache")
    source.servers[0].mend()
    assert crawl(source, cache=tmp_path / "cache", max_nodes=1).order == [source.id(0)]


def test_the_flags_of_the_command_reach_the_source(cli, name, service, tmp_path):
    [server] = service("bluesky").servers
    flags = ["--base-url", server.url, "--delay", 0, "--contact", "ann@example.org", "--cache", tmp_path / "cache"]
    cli("crawl", "bluesky", "--name", name, "--seed", "person0x", "--workers", 4, "--anonymize", "--budget", 9, *flags)
    record = cli("resume", name, "--budget", 999, "--json").json
    assert (record["visited"], record["requests"]) == (18, len(server.requests))
    assert all("ann@example.org" in request.headers["User-Agent"] for request in server.requests)


def test_a_damaged_cache_is_fetched_again_and_an_offline_miss_pauses(service, tmp_path):
    source = service("bluesky")
    first = crawl(source, cache=tmp_path / "cache", max_nodes=3)
    assert crawl(source, cache=tmp_path / "cache", offline=True).stop_reason == "not_cached"
    for path in (tmp_path / "cache").glob("*/*"):
        path.write_bytes(b"damaged")
    assert crawl(source, cache=tmp_path / "cache", max_nodes=3).requests == first.requests


@pytest.mark.parametrize(
    "address",
    "127.0.0.1 10.1.2.3 192.168.0.1 172.16.0.1 169.254.7.7 100.64.0.1 0.0.0.0 224.0.0.1 ::1 fe80::1%eth0 fd00::1 "  # noqa: SIM905
    "::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1::".split(),
)
def test_private_addresses_are_refused_before_anything_is_sent(service, monkeypatch, address):
    monkeypatch.setattr(guard, "resolve", lambda hostname: ["93.184.216.34", address])
    with open_source("bluesky", service("bluesky").options) as opened:
        monkeypatch.setattr(opened.wire, "send", lambda *_: pytest.fail("a request was sent"))
        with pytest.raises(Inaccessible, match="private address"):
            opened.request("http://named-by-a-reply.example/")
        assert opened.meter.requests == 0


def test_the_connection_goes_to_the_address_that_was_checked(service, monkeypatch):
    dialled = []

    def never_connect(address, *_, **__):
        dialled.append(address)
        raise ConnectionRefusedError

    with open_source("bluesky", {**service("bluesky").options, "retries": 0}) as opened:
        monkeypatch.setattr(guard, "resolve", lambda hostname: ["2606:2800::1", "93.184.216.34"])
        monkeypatch.setattr(socket, "create_connection", never_connect)
        with pytest.raises(Outage, match="no connection"):
            opened.request("https://rebinding.example/")
    assert dialled == [("2606:2800::1", 443), ("93.184.216.34", 443)]


def test_a_certificate_is_checked_against_the_name_and_not_the_address(service, monkeypatch, tmp_path):
    key, subject = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=right.example")
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, datetime(2020, 1, 1), datetime(2120, 1, 1))
    names = x509.SubjectAlternativeName([x509.DNSName("right.example")])
    certificate = builder.add_extension(names, critical=False).sign(key, SHA256()).public_bytes(Encoding.PEM)
    (pem := tmp_path / "own.pem").write_bytes(
        certificate + key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    )
    serving, trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    serving.load_cert_chain(pem)
    trusting.load_verify_locations(pem)
    server = Server(lambda request: (200, [request.headers["Host"]]))
    server.socket = serving.wrap_socket(server.socket, server_side=True)
    monkeypatch.setattr(wire, "certificates", lambda: trusting)
    monkeypatch.setattr(guard, "public_addresses", lambda hostname: ["127.0.0.1"])
    with server, open_source("bluesky", {**service("bluesky").options, "retries": 0}) as opened:
        host = f"right.example:{server.server_port}"
        assert opened.request(f"https://{host}/").json == [host]
        with pytest.raises(Outage, match="certificate is not trusted"):
            opened.request(f"https://wrong.example:{server.server_port}/")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"base_url": "127.0.0.1"}, "must look like"),
        ({"base_url": "http://ann:hunter2@127.0.0.1"}, "no user, password"),
        ({"delay": -1}, "delay must be"),
        ({"delay": "nan"}, "delay must be"),
        ({"contact": "a\r\nX-Evil: 1"}, "one line"),
        ({"offline": True}, "--cache"),
        ({"dealy": 1}, "Did you mean 'delay'"),
    ],
)
def test_bad_options_are_explained(serve, options, words):
    with pytest.raises(UsageError, match=words):
        open_source("bluesky", {**QUICK, "base_url": serve().url, **options})
