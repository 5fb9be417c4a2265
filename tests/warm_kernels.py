"""Kernels forked from a process that has imported the libraries, which saves 3 s each.

Jupyter starts this file with a connection file, as a stand-in that lives as long as its
kernel. The helper is not imported beforehand, and nbval's kernels start as usual.
"""

import gc
import json
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from importlib import import_module
from tempfile import TemporaryDirectory

LIBRARIES = """
    ipykernel.kernelapp ipykernel.debugger ipywidgets matplotlib.pyplot
    matplotlib.backends.backend_agg matplotlib.backends.backend_svg pandas
    scipy.linalg scipy.optimize scipy.sparse.linalg scipy.stats
"""


@contextmanager
def warm_kernels(scratch):
    """Provide the kernels of a server that runs in `private_jupyter(scratch)`."""
    if sys.platform != "linux":  # Elsewhere a fork is unsafe, or there is none.
        yield
        return
    with TemporaryDirectory() as private, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := f"{private}/kernels")
        listener.listen()
        argv = [sys.executable, "-IS", __file__, address, "{connection_file}"]
        spec = scratch / "share" / "kernels" / "python3" / "kernel.json"
        spec.parent.mkdir(parents=True)
        spec.write_text(
            json.dumps({"argv": argv, "display_name": "Python 3", "language": "python"})
        )
        # Matplotlib reads this as it is imported; ipykernel would set it too late.
        backend = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        command = [sys.executable, "-P", __file__]
        parent = subprocess.Popen(command, stdin=listener, env=os.environ | backend)
        try:
            yield
        finally:
            parent.kill()
            parent.wait()


def stand_in(address, connection_file):
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Jupyter interrupts, then stops.
    with socket.socket(socket.AF_UNIX) as line:
        line.connect(address)
        request = [connection_file, os.path.realpath("."), dict(os.environ)]
        line.sendall(json.dumps(request).encode() + b"\n")
        line.recv(1)


def fork_kernels():
    for name in LIBRARIES.split():
        import_module(name)
    gc.freeze()  # A kernel that searched them for garbage would copy their pages.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    listener = socket.socket(fileno=0)
    while True:
        line, _ = listener.accept()
        if os.fork() == 0:
            try:
                be_kernel(line)
            finally:
                os._exit(0)
        line.close()


def be_kernel(line):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    connection_file, folder, environment = json.loads(line.makefile().readline())
    os.chdir(folder)
    os.environ.update(environment)
    threading.Thread(target=lambda: (line.recv(1), os._exit(0)), daemon=True).start()
    import_module("ipykernel.kernelapp").launch_new_instance(["-f", connection_file])


if __name__ == "__main__":
    stand_in(*sys.argv[1:]) if sys.argv[1:] else fork_kernels()
