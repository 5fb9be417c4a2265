"""Download one file: verify it, retry what may pass, and name what went wrong."""

import contextlib
import ssl
import threading
import time
from pathlib import Path

import pooch  # type: ignore[import-untyped]
from requests import exceptions as http
from tqdm import tqdm  # type: ignore[import-untyped]

PAUSES_SECONDS = (0.5, 1.0)  # Before the second attempt, and the third.
PASSING_STATUSES = {408, 429, 500, 502, 503, 504}
NO_CONNECTION = "there is no connection to the server"
PROXY_SETTINGS = "Check the proxy settings (HTTPS_PROXY, ALL_PROXY or the system's)"


class DownloadError(Exception):
    """Why a download failed, in a student's words, and whether that may pass."""

    def __init__(self, cause: str, passing: bool = False) -> None:
        super().__init__(cause)
        self.passing = passing


def download(url: str, sha256: str, size: int, path: Path, patience: float) -> None:
    """Save `url` at `path`, or raise DownloadError and leave no file.

    `patience` is how many seconds of silence from the server are borne.
    """
    for pause in (*PAUSES_SECONDS, None):
        try:
            return _attempt(url, sha256, size, path, patience)
        except (OSError, ValueError) as error:
            failure = _diagnose(error)
        except DownloadError as error:
            failure = error
        if pause is None or not failure.passing:
            raise failure
        time.sleep(pause)


def _attempt(url: str, sha256: str, size: int, path: Path, patience: float) -> None:
    def receive(url: str, temporary: str, _: object) -> None:
        _wait_for_server(url, patience)
        with tqdm(desc=path.name, total=size, unit="B", unit_scale=True) as progress:
            pooch.HTTPDownloader(progress, timeout=patience)(url, temporary, None)
        # pooch would check this too, but its ValueError is like any other.
        if pooch.file_hash(temporary) != sha256:
            arrived = Path(temporary).stat().st_size
            raise DownloadError(
                "what arrived was not the expected file (its SHA-256 differs, and it "
                f"has {arrived:,} bytes where {size:,} were expected). A network that "
                "wants you to log in may have sent its own page",
                passing=arrived < size,
            )

    # pooch moves the file into place only once it is whole.
    pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=receive)
    # pooch leaves it private to its owner, who may want to share it with a class.
    path.chmod(0o644)


def _wait_for_server(url: str, patience: float) -> None:
    """Raise DownloadError unless the server soon answers or refuses.

    A socket's timeout does not cover the name look-up and starts afresh for
    each of the host's addresses, so on a dead network it can take a minute.
    """

    def knock() -> None:
        with contextlib.suppress(OSError, ValueError):  # The download will report it.
            pooch.HTTPDownloader(timeout=2 * patience)(url, None, None, check_only=True)

    thread = threading.Thread(target=knock, daemon=True)
    thread.start()
    thread.join(patience)
    if thread.is_alive():
        raise DownloadError(
            f"{NO_CONNECTION}, or it stalled (no answer in {patience:g} s)"
        )


def _diagnose(error: OSError | ValueError) -> DownloadError:
    chain: list[BaseException] = [error]
    while earlier := chain[-1].__cause__ or chain[-1].__context__:
        chain.append(earlier)
    root = chain[-1]

    if isinstance(root, ssl.SSLCertVerificationError):
        return DownloadError(
            f"the server's certificate was refused ({root.verify_message}). Check the "
            "computer's date. If your network inspects secure connections, ask its "
            "administrator for its certificate, and set REQUESTS_CA_BUNDLE to that file"
        )
    if isinstance(error, http.HTTPError) and error.response is not None:
        status = error.response.status_code
        who = "the proxy" if status == 407 else "the server"
        return DownloadError(
            f"{who} answered with error {status}", status in PASSING_STATUSES
        )
    if isinstance(error, http.InvalidSchema) and "SOCKS" in str(error):
        return DownloadError(
            "a SOCKS proxy is set, and Python's support for it is not installed. "
            "Run `%pip install pysocks` in a notebook, and restart the kernel"
        )
    # Our own addresses are sound, so a bad one is the proxy's. It may hold a password.
    if isinstance(error, http.InvalidURL):
        return DownloadError(f"the proxy's address is not valid. {PROXY_SETTINGS}")
    from_socks = any(type(link).__module__ == "socks" for link in chain)
    if isinstance(error, http.ProxyError) or from_socks:
        return DownloadError(f"the proxy failed ({root}). {PROXY_SETTINGS}", True)
    if isinstance(error, http.SSLError):
        return DownloadError(f"no secure connection could be made ({root})", True)
    if isinstance(error, http.ChunkedEncodingError) or isinstance(
        root, TimeoutError | ConnectionResetError | ConnectionAbortedError
    ):
        return DownloadError("the connection stalled or broke off", True)
    if isinstance(error, http.ConnectionError):
        return DownloadError(f"{NO_CONNECTION} ({root})", True)
    # Errors of the network carry no error number by the time they reach us.
    if isinstance(error, PermissionError) or getattr(error, "errno", None):
        return DownloadError(f"it could not be saved ({error})")
    return DownloadError(str(error).rstrip("."))
