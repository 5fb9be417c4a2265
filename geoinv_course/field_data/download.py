"""Download one file: verify it, try again if that may help, and name any fault."""

import contextlib
import ssl
import threading
import time
from pathlib import Path

import pooch  # type: ignore[import-untyped]
from requests import exceptions as http
from tqdm import tqdm  # type: ignore[import-untyped]

from geoinv_helpers.language import gettext, gettext_noop

PAUSES_SECONDS = (0.5, 1.0)  # Before the second attempt, and the third.
TEMPORARY_STATUSES = {408, 429, 500, 502, 503, 504}
PROXY_SETTINGS = gettext_noop(
    "Check the proxy settings (HTTPS_PROXY, ALL_PROXY or the system's)."
)


class DownloadError(Exception):
    """Why a download failed, in whole sentences, and whether to try again."""

    def __init__(self, *sentences: str, temporary: bool = False) -> None:
        super().__init__(" ".join(sentences))
        self.temporary = temporary


def download(url: str, sha256: str, size: int, path: Path, patience: float) -> None:
    """Save `url` at `path`, or raise DownloadError and leave no file.

    `patience` is how many seconds to wait for a silent server.
    """
    for pause in (*PAUSES_SECONDS, None):
        try:
            return _attempt(url, sha256, size, path, patience)
        except (OSError, ValueError) as error:
            failure = _diagnose(error)
        except DownloadError as error:
            failure = error
        if pause is None or not failure.temporary:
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
            cause = gettext(
                "What arrived was not the expected file (its SHA-256 differs, and it "
                "has {arrived:,} bytes where {size:,} were expected). A network that "
                "wants you to log in may have sent its own page."
            ).format(arrived=arrived, size=size)
            raise DownloadError(cause, temporary=arrived < size)

    # pooch moves the file into place only once it is whole.
    pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=receive)
    # pooch leaves it private to its owner, who may want to share it with a class.
    path.chmod(0o644)


def _wait_for_server(url: str, patience: float) -> None:
    """Raise DownloadError unless the server soon answers or refuses.

    A socket's timeout does not cover the name look-up and starts afresh for
    each of the host's addresses, so on a dead network it can take a minute.
    """

    def ask_server() -> None:
        with contextlib.suppress(OSError, ValueError):  # The download will report it.
            pooch.HTTPDownloader(timeout=2 * patience)(url, None, None, check_only=True)

    thread = threading.Thread(target=ask_server, daemon=True)
    thread.start()
    thread.join(patience)
    if thread.is_alive():
        cause = gettext(
            "There is no connection to the server, or it stalled (no answer in "
            "{seconds:g} s)."
        )
        raise DownloadError(cause.format(seconds=patience))


def _diagnose(error: OSError | ValueError) -> DownloadError:
    chain: list[BaseException] = [error]
    while earlier := chain[-1].__cause__ or chain[-1].__context__:
        chain.append(earlier)
    root = chain[-1]

    if isinstance(root, ssl.SSLCertVerificationError):
        cause = gettext(
            "The server's certificate was refused ({error}). Check the computer's "
            "date. If your network inspects secure connections, ask its administrator "
            "for its certificate, and set REQUESTS_CA_BUNDLE to that file."
        )
        return DownloadError(cause.format(error=root.verify_message))
    if isinstance(error, http.HTTPError) and error.response is not None:
        status = error.response.status_code
        if status == 407:
            cause = gettext("The proxy answered with error {status}.")
        else:
            cause = gettext("The server answered with error {status}.")
        temporary = status in TEMPORARY_STATUSES
        return DownloadError(cause.format(status=status), temporary=temporary)
    # requests has no class of error for this, so only its text tells.
    if isinstance(error, http.InvalidSchema) and "SOCKS" in str(error):
        return DownloadError(
            gettext(
                "A SOCKS proxy is set, and Python's support for it is not installed. "
                "Run `%pip install pysocks` in a notebook, and restart the kernel."
            )
        )
    # Our own addresses are valid, so a bad one is the proxy's. It may hold a password.
    if isinstance(error, http.InvalidURL):
        cause = gettext("The proxy's address is not valid.")
        return DownloadError(cause, gettext(PROXY_SETTINGS))
    from_socks = any(type(link).__module__ == "socks" for link in chain)
    if isinstance(error, http.ProxyError) or from_socks:
        cause = gettext("The proxy failed ({error}).").format(error=root)
        return DownloadError(cause, gettext(PROXY_SETTINGS), temporary=True)
    if isinstance(error, http.SSLError):
        cause = gettext("No secure connection could be made ({error}).")
        return DownloadError(cause.format(error=root), temporary=True)
    if isinstance(error, http.ChunkedEncodingError) or isinstance(
        root, TimeoutError | ConnectionResetError | ConnectionAbortedError
    ):
        cause = gettext("The connection stalled or broke off.")
        return DownloadError(cause, temporary=True)
    if isinstance(error, http.ConnectionError):
        cause = gettext("There is no connection to the server ({error}).")
        return DownloadError(cause.format(error=root), temporary=True)
    # Errors of the network carry no error number by the time they reach us.
    if isinstance(error, PermissionError) or getattr(error, "errno", None):
        cause = gettext("It could not be saved ({error}).")
        return DownloadError(cause.format(error=error))
    return DownloadError(f"{str(error).rstrip('.')}.")
