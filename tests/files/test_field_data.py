"""The field-data loader, against loopback servers."""

import contextlib
import dataclasses
import hashlib
import http.server
import importlib.util
import os
import shutil
import socket
import ssl
import subprocess
import threading

import numpy as np
import pooch
import pytest
import requests

import geoinv_helpers as gi
from geoinv_course.field_data import download
from geoinv_course.field_data import loading as loader
from geoinv_course.field_data.catalogue import DATA_SETS

CONTENT = b"z,T\n" + b"10,-99\n" + b"20,12.5\n" * 2000


class Handler(http.server.BaseHTTPRequestHandler):
    def do_HEAD(self):
        if self.server.behaviour == "silent":
            self.server.finished.wait()
            return
        behaviour = self.server.behaviour
        if behaviour == "hung up":
            return
        self.send_response(behaviour if isinstance(behaviour, int) else 200)
        if behaviour not in ("no length", "cut with no length"):
            self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()

    def do_GET(self):
        self.server.downloads += 1
        if self.server.downloads > self.server.recovers_after:
            self.server.behaviour = "good"
        self.do_HEAD()
        behaviour = self.server.behaviour
        if behaviour == "corrupt":
            self.wfile.write(CONTENT.replace(b"10,", b"11,"))
        elif behaviour in ("interrupted", "stalled", "cut with no length"):
            self.wfile.write(CONTENT[: len(CONTENT) // 2])
            if behaviour == "stalled":
                self.server.finished.wait()
        elif behaviour in ("good", "no length"):
            self.wfile.write(CONTENT)

    def do_CONNECT(self):
        self.send_error(407)

    def log_message(self, *arguments):
        pass


def offer_from(port, monkeypatch, scheme="http"):
    """Replace the catalogue by one synthetic file on a loopback port."""
    data_set = dataclasses.replace(
        DATA_SETS["forge_temperature"],
        credit="Synthetic",
        url=f"{scheme}://127.0.0.1:{port}/toy.csv",
        sha256=hashlib.sha256(CONTENT).hexdigest(),
        size_bytes=len(CONTENT),
        columns=("depth_m", "temperature_C"),
        missing_marker="-99",
    )
    monkeypatch.setattr(loader, "DATA_SETS", {"toy": data_set})


@pytest.fixture
def cache(tmp_path, monkeypatch):
    folder = tmp_path / "my cache"
    monkeypatch.setattr(pooch, "os_cache", lambda project: folder)
    monkeypatch.delenv("GEOINV_DATA_DIR", raising=False)
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "PAUSES_SECONDS", (0, 0))
    return folder


@pytest.fixture
def class_folder(cache, tmp_path, monkeypatch):
    folder = tmp_path / "class folder"
    folder.mkdir()
    monkeypatch.setenv("GEOINV_DATA_DIR", str(folder))
    yield folder
    folder.chmod(0o755)


@contextlib.contextmanager
def serving(tls=None):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.behaviour, server.downloads, server.recovers_after = "good", 0, np.inf
        server.finished = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture
def server(cache, monkeypatch):
    with serving() as server:
        offer_from(server.server_port, monkeypatch)
        yield server


@pytest.fixture
def certificate(cache, tmp_path, monkeypatch):
    """The file of a self-signed certificate, under which the toy file is served."""
    if not shutil.which("openssl"):
        pytest.skip("Install OpenSSL's command, `openssl`.")
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem "
        "-subj /CN=toy -addext subjectAltName=IP:127.0.0.1 "
        "-addext keyUsage=digitalSignature,keyCertSign"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    with serving(tls) as server:
        offer_from(server.server_port, monkeypatch, "https")
        yield tmp_path / "cert.pem"


@pytest.fixture
def offline(cache, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # Ours, but nobody listens.
        offer_from(closed.getsockname()[1], monkeypatch)
        yield closed.getsockname()[1]


def failure():
    with pytest.raises(OSError, match=r"Could not download toy\.csv") as caught:
        gi.load_field_data("toy")
    return str(caught.value)


@pytest.mark.parametrize("behaviour", ["good", "no length"])
def test_download_is_cached(server, cache, behaviour):
    server.behaviour = behaviour
    assert loader.local_path("toy") is None
    assert server.downloads == 0
    assert loader.fetch("toy").read_bytes() == CONTENT
    assert loader.fetch("toy") == loader.local_path("toy") == cache / "toy.csv"
    assert server.downloads == 1


def test_only_a_download_prints(server, capfd, caplog):
    gi.load_field_data("toy")
    assert "toy.csv: 100%" in capfd.readouterr().err
    caplog.clear()
    gi.load_field_data("toy")
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_table_has_names_nan_and_credit(server):
    table = gi.load_field_data("toy")
    assert list(table.columns) == ["depth_m", "temperature_C"]
    assert len(table) == 2001
    np.testing.assert_array_equal(table[:2], [[10, np.nan], [20, 12.5]])
    assert table.attrs["credit"] == "Synthetic"


@pytest.mark.parametrize(
    ("behaviour", "cause", "attempts"),
    [
        ("corrupt", "SHA-256 differs", 1),
        ("cut with no length", f"has {len(CONTENT) // 2:,} bytes", 3),
        (404, "server answered with error 404", 1),
        (503, "server answered with error 503", 3),
        ("interrupted", "broke off", 3),
        ("hung up", "broke off", 3),
        ("stalled", "stalled", 3),
        ("silent", "stalled", 0),
    ],
)
def test_failed_download_names_its_cause_and_leaves_nothing(
    server, cache, monkeypatch, behaviour, cause, attempts
):
    server.behaviour = behaviour
    with monkeypatch.context() as impatient:
        if cause == "stalled":
            impatient.setattr(loader, "PATIENCE_SECONDS", 0.5)
        assert cause in failure()
    assert server.downloads == attempts
    assert not list(cache.glob("*"))
    server.behaviour = "good"
    assert loader.fetch("toy").read_bytes() == CONTENT


@pytest.mark.parametrize("behaviour", [429, 503, "interrupted", "hung up"])
def test_passing_failure_is_outlasted(server, behaviour):
    server.behaviour, server.recovers_after = behaviour, 2
    assert loader.fetch("toy").read_bytes() == CONTENT
    assert server.downloads == 3


def test_refused_certificate_is_named_and_the_remedy_works(certificate, monkeypatch):
    message = failure()
    assert "certificate was refused (self" in message
    assert "REQUESTS_CA_BUNDLE" in message
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate.with_name("mistyped")))
    assert "mistyped" in failure()
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    assert loader.fetch("toy").read_bytes() == CONTENT


def test_other_failure_of_tls_does_not_blame_the_certificate(server, monkeypatch):
    offer_from(server.server_port, monkeypatch, "https")
    assert "No secure connection" in failure()


@pytest.mark.parametrize(
    ("proxy", "cause"),
    [
        ("http://me:secret@127.0.0.1:{closed}", "The proxy failed"),
        ("http://me:secret@127.0.0.1:{refusing}", "407 Proxy Authentication"),
        ("http://me:secret@127.0.0.1:port", "proxy's address is not valid"),
        ("htp://me:secret@127.0.0.1:{closed}", "proxy's address is not valid"),
        ("socks5://me:secret@127.0.0.1:{closed}", "pip install pysocks"),
    ],
)
def test_proxy_is_named_without_its_password(offline, monkeypatch, proxy, cause):
    def no_socks(*arguments, **options):  # What requests has in place of PySocks.
        raise requests.exceptions.InvalidSchema(
            "Missing dependencies for SOCKS support."
        )

    if importlib.util.find_spec("socks"):
        monkeypatch.setattr(requests.adapters, "SOCKSProxyManager", no_socks)
    offer_from(offline, monkeypatch, "https")
    monkeypatch.delenv("no_proxy")
    with serving() as refusing:
        address = proxy.format(closed=offline, refusing=refusing.server_port)
        monkeypatch.setenv("https_proxy", address)
        message = failure()
    assert cause in message
    assert "secret" not in message


def test_hanging_name_lookup_is_abandoned(server, monkeypatch):
    def hang(*arguments):
        server.finished.wait(30)
        lookups_finished.append(arguments)
        raise socket.gaierror

    lookups_finished = []
    monkeypatch.setattr(socket, "getaddrinfo", hang)
    monkeypatch.setattr(loader, "PATIENCE_SECONDS", 0.2)
    assert "no connection" in failure()
    assert not lookups_finished


def test_offline_says_which_file_from_where_and_where_to(offline, cache, class_folder):
    message = failure()
    assert "no connection" in message
    assert loader.DATA_SETS["toy"].url in message
    assert str(class_folder / "toy.csv") in message
    assert str(cache / "toy.csv") in message


def test_following_the_offline_advice_works(offline, cache):
    assert str(cache / "toy.csv") in failure()
    (cache / "toy.csv").write_bytes(CONTENT)
    assert len(gi.load_field_data("toy")) == 2001


def test_damaged_cache_is_downloaded_again(server, cache):
    loader.fetch("toy").write_bytes(CONTENT[:-1])
    assert loader.local_path("toy") is None
    assert loader.fetch("toy").read_bytes() == CONTENT
    assert server.downloads == 2


def test_cache_that_cannot_be_made_is_named_as_the_cause(server, cache):
    cache.write_bytes(b"a file in the way")
    assert "could not be saved" in failure()


def test_read_only_class_folder_needs_no_download(server, cache, class_folder):
    (class_folder / "toy.csv").write_bytes(CONTENT)
    class_folder.chmod(0o555)
    assert loader.fetch("toy") == class_folder / "toy.csv"
    assert server.downloads == 0
    assert not cache.exists()


def test_class_folder_is_never_written(server, cache, class_folder):
    (class_folder / "toy.csv").write_bytes(b"edited")
    assert loader.fetch("toy") == cache / "toy.csv"
    assert [path.read_bytes() for path in class_folder.iterdir()] == [b"edited"]


def test_changed_copy_is_named_and_never_substituted(offline, class_folder):
    (class_folder / "toy.csv").write_bytes(CONTENT.replace(b"12.5", b"12.6"))
    assert f"{class_folder / 'toy.csv'} was not used" in failure()


@pytest.mark.parametrize("call", ["load_field_data", "fetch", "local_path"])
def test_unknown_name_gets_the_list(call):
    with pytest.raises(ValueError, match=r"'forge'.*'forge_temperature'"):
        getattr(loader, call)("forge")


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("bern_valley", "one of 'holes'"), ("forge_temperature", "Leave the part out")],
)
def test_unknown_part_gets_the_list(name, remedy):
    with pytest.raises(ValueError, match=f"no part called 'hole'.*{remedy}"):
        gi.load_field_data(name, "hole")


def test_part_in_a_second_file_is_fetched_and_needed(server, cache, monkeypatch):
    url = loader.DATA_SETS["toy"].url.replace("toy", "second")
    monkeypatch.setattr(loader, "PARTS", {"toy": {"same": {}, "other": {"url": url}}})
    gi.load_field_data("toy", "same")
    assert loader.local_path("toy") is None
    assert loader.fetch("toy") == loader.local_path("toy") == cache / "toy.csv"
    assert gi.load_field_data("toy", "other").attrs["url"] == url
    assert server.downloads == 2
