"""In JupyterLab, an answer that never ends gets a short reply, and the kernel lives."""

import nbformat
import pytest
from browser_tools import close_notebooks, open_notebook, shared_lab
from playwright.sync_api import expect

PATIENCE = 120_000  # ms
SETUP = "import sys\nimport numpy as np\nimport geoinv_helpers as gi\nkept = 41"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("runaway")
    with shared_lab(scratch) as page:
        yield page, scratch / "course" / "notebooks"


@pytest.fixture
def notebook(lab, request):
    """Opens a notebook of the given cells, and gives a function that runs the next."""
    page, folder = lab

    def open_(*sources):
        cells = [nbformat.v4.new_code_cell(source) for source in (SETUP, *sources)]
        kernel = {"name": "python3", "display_name": "Python 3"}
        name = f"{request.node.name}.ipynb"
        made = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(made, folder / name)
        open_notebook(page, name)
        in_order = iter(page.locator(".jp-CodeCell").all())

        def run_next():
            cell = next(in_order)
            cell.locator(".cm-content").click()
            page.keyboard.press("Shift+Enter")
            return cell.locator(".jp-OutputArea-output")

        run_next()
        return run_next

    yield open_
    close_notebooks(page)


def answer(body, call="gi.check('03.3', projector)"):
    return f"def projector(A):\n    {body}\n\n{call}"


def test_runaway_answers_get_short_replies(notebook):
    replies = {
        "while True: print(1)": "printed too much",
        "while True: A = np.vstack([A, A])": "too much memory",
        "while True: display(1)": "more than 10 s",
        "sys.exit()": "SystemExit",
        "exit()": "SystemExit",
    }
    run_next = notebook(*map(answer, replies), "kept + 1")
    for words in replies.values():
        output = run_next()
        expect(output).to_contain_text(words, timeout=PATIENCE)
        expect(output).to_have_count(1)
        assert output.inner_text().startswith("✗ Not yet.")
        assert len(output.inner_text()) < 500
    expect(run_next()).to_have_text("42", timeout=PATIENCE)


def test_judge_shows_nothing_and_strict_shows_an_error(notebook):
    noisy = "print(1); display(2); print(3, file=sys.stderr); return A"
    run_next = notebook(
        answer(noisy, "print(gi.judge('03.3', projector).status)"),
        answer("return ...", "gi.check('03.3', projector, strict=True)"),
    )
    expect(run_next()).to_have_text(["wrong"], timeout=PATIENCE)
    expect(run_next()).to_contain_text("NotCorrect: ○ Your turn", timeout=PATIENCE)


def test_the_stop_button_interrupts_a_check(lab, notebook):
    page, folder = lab
    patient = "Function(lambda rng: (1,), abs, seconds=600)"
    run_next = notebook(
        "from geoinv_helpers.exercises import Function\n"
        + answer(
            "while True: open('started', 'w').close()",
            f"gi.check({patient}, projector)",
        ),
        "print(sys.gettrace(), kept)",
    )
    output = run_next()
    while not (folder / "started").exists():
        assert output.count() == 0
        page.wait_for_timeout(100)
    page.get_by_role("button", name="Interrupt the kernel").click()
    expect(output).to_contain_text("KeyboardInterrupt", timeout=PATIENCE)
    expect(run_next()).to_have_text("None 41", timeout=PATIENCE)
