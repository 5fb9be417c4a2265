"""The step Save: write the result to a new file, for a spreadsheet or for a program."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import ipywidgets as widgets

from geoinv_course.explorers.text import as_html
from geoinv_course.tables import MOST_CELLS
from geoinv_helpers.language import gettext

from . import results_file, results_workbook
from .fitting import Result
from .parts import Parts
from .stored import StoredForm

SUFFIXES = (".xlsx", ".csv")


class Saving:
    """A name, and a button for each kind of file, which calls `save(suffix)`."""

    def __init__(self, parts: Parts, save: Callable[[str], None]) -> None:
        self._last_saved: tuple[Result, Path] | None = None
        self.name = parts.make(
            widgets.Text, description=gettext("name"), value=StoredForm().results_name
        )
        labels = {
            ".xlsx": gettext("Save for a spreadsheet (.xlsx)"),
            ".csv": gettext("Save for Python (.csv)"),
        }
        self.buttons = {s: parts.button(labels[s], partial(save, s)) for s in SUFFIXES}
        self.message = parts.hint("")
        self.rows = [parts.row(self.name, *self.buttons.values()), self.message]

    def enable(self, has_result: bool) -> None:
        self.message.value = ""
        for button in self.buttons.values():
            button.disabled = not has_result

    def say(self, message: str) -> None:
        self.message.value = as_html([message])

    def save(
        self, suffix: str, result: Result, entries: Sequence[tuple[str, str]]
    ) -> None:
        """Write a new file, and say what happened. The button decides the suffix."""
        name = self.name.value.strip()
        for typed_suffix in SUFFIXES:
            if name.lower().endswith(typed_suffix):
                name = name[: -len(typed_suffix)]
        if not name:
            self.say(gettext("Not saved: type a name for the file."))
            return
        name += suffix
        try:
            path = Path(name).expanduser()
            is_second_click = self._last_saved == (result, path) and path.exists()
            if not is_second_click:
                _write_new(path, _content(suffix, result, entries))
        except FileExistsError:
            message = gettext(
                "Not saved: {name} exists, and is left as it is. Use another name."
            )
            self.say(message.format(name=name))
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            self.say(
                gettext("Not saved: {name}: {reason}").format(name=name, reason=reason)
            )
        else:
            self._last_saved = result, path
            self.say(_saved(name, suffix))


def _saved(name: str, suffix: str) -> str:
    message = gettext(
        "Saved {name}. To download it, right-click it in the file browser."
    )
    if suffix == ".csv":
        message += " " + gettext(
            "Do not open it in a spreadsheet, which may misread its decimal points: "
            "save the .xlsx for that."
        )
    return message.format(name=name)


def _content(suffix: str, result: Result, entries: Sequence[tuple[str, str]]) -> bytes:
    count = sum(values.size for *_, values in results_file.quantities(result))
    if 3 * count > MOST_CELLS:  # A value takes three cells of the CSV.
        raise ValueError(
            gettext("Its values are more than read_table could read back.")
        )
    if suffix == ".csv":
        return results_file.as_csv(result, entries)
    return results_workbook.as_workbook(result, entries)


def _write_new(path: Path, content: bytes) -> None:
    """Raise FileExistsError if the name is taken."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # half a file would pass for a whole one
        raise
