"""The released import paths, which users' programs and Jupyter's settings hold."""

import json
import re
import sys
import urllib.request

import pytest
from browser_tools import TOKEN, free_port, private_jupyter, running_server
from nbformat.v4 import new_code_cell, new_notebook, new_output
from releases import python

# Each program runs in a new process, so that its path is the first to be imported.
PROGRAMS = {
    "exercises": """
from geoinv_helpers.exercises import Function, Rule, Value
import geoinv_helpers as gi
with redirect_stdout(io.StringIO()) as printed:
    gi.check(Value(0.5), 0.5)
    gi.check(Function(lambda rng: (rng.normal(size=3),), sum), sum)
    gi.check(Rule((2,), lambda answer: None), [1, 2])
    gi.check(gi.exercises.Value(0.5), 7)
assert [line[0] for line in printed.getvalue().splitlines()][:4] == list("✓✓✓✗")
""",
    "files.table": """
from geoinv_helpers.files.table import TableError, TableWarning, read_table
import geoinv_helpers as gi
assert read_table is gi.read_table is gi.files.table.read_table
assert type(raised_by(gi.read_table, io.BytesIO(b""))) is TableError
Path("log.csv").write_text("z,T\\n1,10\\n2,-9999\\n3,12\\n4,13\\n")
warning = raised_by(gi.read_table, "log.csv")
assert type(warning) is TableWarning and warning.cause and warning.remedy
fix = warning.fixes[0]
assert fix.effect and gi.read_table("log.csv", **fix.keywords)["T"].isna().sum() == 1
""",
    "errors": """
from geoinv_helpers.errors import InputError
import geoinv_helpers as gi
for call in [(gi.least_squares, [[1]], [1, 2]), (gi.read_table, io.BytesIO(b""))]:
    error = raised_by(*call)
    assert isinstance(error, InputError) and str(error).startswith(error.cause)
""",
    "numerics.errors": """
from geoinv_helpers.numerics.errors import ContradictionError, NotUniqueError
import geoinv_helpers as gi
assert isinstance(raised_by(gi.least_squares, [[1, 1]], [1]), NotUniqueError)
error = raised_by(gi.constrained_least_squares, [[1]], [1], [[1], [1]], [1, 2])
assert isinstance(error, ContradictionError) and set(error.rows) == {0, 1}
""",
    "the modules behind gi": """
import geoinv_helpers as gi
for line in Path(sys.argv[1], "geoinv_helpers/__init__.pyi").read_text().splitlines():
    exec(line.replace("from .", "from geoinv_helpers."))
    name = line.split()[-1]
    assert globals()[name] is getattr(gi, name), line
assert "tikhonov" in globals()
""",
}
PREAMBLE = """
import io, sys
from contextlib import redirect_stdout
from pathlib import Path

def raised_by(function, *arguments):
    try:
        function(*arguments)
    except (ValueError, UserWarning) as error:
        return error
"""


@pytest.mark.parametrize("path", PROGRAMS)
def test_a_program_that_imports_a_released_path_runs(path, folder_of, tmp_path):
    released = folder_of("b1882e2")
    program = ["-Werror::UserWarning", "-c", PREAMBLE + PROGRAMS[path], released]
    python(*program, code=released, cwd=tmp_path)  # It is a program of that release.
    python(*program, cwd=tmp_path)


class NoRedirects(urllib.request.HTTPRedirectHandler):
    def http_error_302(self, request, response, *_):
        return response


def ask(url, **request):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), NoRedirects)
    headers = {"Authorization": f"token {TOKEN}"}
    with opener.open(urllib.request.Request(url, headers=headers, **request)) as reply:
        return reply.headers


@pytest.mark.slow
@pytest.mark.parametrize("with_todays", [False, True], ids=["alone", "with today's"])
def test_a_server_set_up_for_b1882e2_loads_the_course(with_todays, folder_of, tmp_path):
    settings = json.loads(
        (folder_of("b1882e2") / "geoinv_helpers/cli/geoinv.json").read_bytes()
    )
    server = settings["ServerApp"]
    server["jpserver_extensions"]["geoinv_course.launcher.server"] = with_todays
    server["contents_manager_class"] = "geoinv_helpers.cli.server.Contents"
    (tmp_path / "config").mkdir()
    (tmp_path / "config/jupyter_server_config.json").write_text(json.dumps(settings))
    (tmp_path / "page.md").write_text("# A page")
    widget = new_output("display_data", metadata={"geoinv": "live"})
    notebook = new_notebook(cells=[new_code_cell("1 + 1", outputs=[widget])])
    upload = json.dumps({"type": "notebook", "content": notebook}).encode()

    port, log = free_port(), tmp_path / "server.log"
    address = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "notebook", "--no-browser", "--allow-root"]
    command += [f"--port={port}", "--ip=127.0.0.1"]
    options = {"cwd": tmp_path, "env": private_jupyter(tmp_path)}
    with running_server(command, f"{address}/api", log, **options):
        # The extension redirects this link, and the contents manager drops widgets.
        link = ask(f"{address}/tree/page.md")["Location"]
        ask(f"{address}/api/contents/mine.ipynb", data=upload, method="PUT")
    assert link.startswith("/edit/page.md")
    saved = json.loads((tmp_path / "mine.ipynb").read_bytes())
    assert [cell["outputs"] for cell in saved["cells"]] == [[]]
    loaded = re.findall(
        r"(geoinv_\S+) \| extension was successfully loaded", log.read_text("utf-8")
    )
    assert "geoinv_helpers.cli.server" in loaded and len(loaded) == 1 + with_todays
