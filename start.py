"""Install the course into .venv, once, and start it.

python3 start.py             update your copy of the course, geoinv-course, and open it
python3 start.py --source    open notebooks/ itself, to change the course
python3 start.py test        run every lesson and the quick tests
python3 start.py test --all  also run the browser's, the site's and other slow tests
python3 start.py demo 08     any `geoinv` command: lab, demo, fetch, init
python3 start.py demo PATH   project any notebook

Further arguments are passed on. On Windows, type `py` for `python3`.
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
import venv
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

OLDEST_PYTHON = (3, 11)
WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
INSTALLED = VENV / "geoinv-installed.txt"
# Exists only while pip works. One left behind means packages may be half written.
UNFINISHED = VENV / "geoinv-unfinished.txt"
LONGEST_PATH = 160  # characters below .venv; the deepest files are JupyterLab's


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Wait for any other start.py, whose unfinished installation would look broken."""
    with Path(__file__).open("rb") as file:
        with suppress(OSError):  # Some network drives have no locks.
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    print("Waiting for another start.py to finish.", flush=True)
                    fcntl.flock(file, fcntl.LOCK_EX)
        yield


def venv_works() -> bool:
    try:
        subprocess.run([PYTHON, "-c", "import pip"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


def check_path_limit() -> None:
    """Stop now if Windows refuses long paths. pip would take minutes to find out."""
    VENV.mkdir(exist_ok=True)
    probe = VENV / ("x" * LONGEST_PATH)
    try:
        probe.touch()
    except FileNotFoundError:
        sys.exit(
            "Windows allows 259 characters in a path, and JupyterLab's files would "
            f"need about {len(str(probe))} under {ROOT}\nMove that whole folder to a "
            "short path, such as C:\\geoinv, and run this command there."
        )
    probe.unlink()


def install(extras: str) -> None:
    """Bring .venv up to date. If it already is, this needs no network."""
    # The folder counts too: an installation that has been moved points at the old one.
    recipe = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    stamp = hashlib.sha256(recipe).hexdigest()
    usable = not UNFINISHED.exists() and venv_works()
    installed = INSTALLED.read_text("ascii") if usable and INSTALLED.exists() else ""
    if installed in (stamp + extras, stamp + "[test]"):
        return
    print(f"Installing into {VENV}. This takes a few minutes, once.", flush=True)
    try:
        if not usable:
            if WINDOWS:
                check_path_limit()
            venv.create(VENV, clear=True, symlinks=not WINDOWS, with_pip=True)
    finally:
        UNFINISHED.touch()
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    status = subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT)
    if status == 0:
        INSTALLED.write_text(stamp + extras, "ascii")
    # Status 1 is what a failed download gives. It changes nothing, so an earlier
    # installation still works.
    if status == 0 or (status == 1 and installed):
        UNFINISHED.unlink()
    if status != 0:
        sys.exit(
            "The installation failed; pip gives the reason above. Check the internet "
            "connection and the free disk space, then run this command again."
        )


def hand_over(arguments: list[str]) -> None:
    # A terminal inside JupyterLab should find this environment's commands.
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    command = [str(PYTHON), "-m", *arguments]
    if not WINDOWS:
        os.execv(PYTHON, command)
    # Windows cannot replace a process. Wait instead, and leave Ctrl+C to the child.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def absolute_if_notebook(argument: str) -> str:
    if argument.lower().endswith(".ipynb") and not argument.startswith("-"):
        return str(Path(argument).expanduser().absolute())
    return argument


def main(arguments: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"This is Python {sys.version.split()[0]}, and the course needs 3.11 or "
            "newer. Get one from https://www.python.org/downloads/"
        )
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return
    if not arguments or (arguments[0].startswith("-") and arguments != ["--version"]):
        arguments = ["lab", *arguments]
    testing = arguments[0] == "test"
    try:
        with one_at_a_time():
            install("[test]" if testing else "")
    except KeyboardInterrupt:
        sys.exit("\nThe installation was interrupted. Run this command again.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The folder {VENV} could not be made: {error}\nThe folder that holds it "
            "must be writable. On Debian and Ubuntu, "
            "Python also needs: sudo apt install python3-venv"
        )
    if arguments[0] == "demo":  # A notebook's path starts at the user's folder.
        arguments = [absolute_if_notebook(argument) for argument in arguments]
    # Stay in the user's folder if `init` has a path from it, or if it is a course copy.
    if testing or not (arguments[0] == "init" or Path(".geoinv").is_dir()):
        os.chdir(ROOT)
    hand_over(["pytest", *arguments[1:]] if testing else ["geoinv_helpers", *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
