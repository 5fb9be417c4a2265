"""The result that a cell had before it was run again, kept until its file is back."""

import html
from collections.abc import Iterable, Sequence

import ipywidgets as widgets

from geoinv_course.explorers.saved import Earlier
from geoinv_course.explorers.stills import Still
from geoinv_course.explorers.text import as_html
from geoinv_helpers.language import gettext

from .input_file import InputFile
from .parts import Action, Parts, reveal
from .settings import Step
from .source import Source
from .stored import StoredFile, StoredForm, read_stored

TITLE = "Workbench"  # opens the plain text of every saved form, in every language


class EarlierWork:
    """While `kept` is set, the form fits nothing, and the notebook saves `kept`."""

    def __init__(self, parts: Parts, earlier: Earlier | None, update: Action) -> None:
        self.kept = earlier
        self.stored: StoredForm = read_stored(
            earlier and earlier.settings, StoredForm()
        )
        # Releases up to b1882e2 saved the picture alone.
        self.has_settings = bool(earlier and earlier.settings)
        self._accepts_any_file = False
        self.notice = parts.make(widgets.HTML, "geoinv-earlier")
        self.accept = parts.button(gettext("Fit this file"), self._accept, update)
        still = earlier.still if earlier else None
        self.picture = parts.make(
            widgets.HTML, value=_image_tag(still) if still else ""
        )
        self.notice_row = parts.row(self.notice, self.accept)
        reveal(self.accept, False)
        reveal(self.picture, False)

    def reopen(
        self, data: Source, matrix: Source, at_hand: Iterable[InputFile]
    ) -> None:
        """Turn to the stored files. An upload is `at_hand` until the kernel stops."""
        if not self.has_settings:
            if self._name_in_picture():
                data.use(InputFile())
            return
        uploads = {f.fingerprint(): f for f in at_hand if f.upload is not None}
        # If the cell has been edited to name another file, that one is meant.
        is_same_cell = data.path.value == self.stored.opened_on
        for source, stored in [(data, self.stored.data), (matrix, self.stored.matrix)]:
            if source is matrix or is_same_cell:
                upload = None if stored.path else uploads.get(stored.fingerprint)
                source.use(upload or InputFile(stored.path))

    def step_that_waits(self, sources: Sequence[Source]) -> Step | None:
        """Ask for the first file that is not as it was. None if all are here."""
        for source, stored in zip(
            sources, [self.stored.data, self.stored.matrix], strict=False
        ):
            source.look()
            if self.has_settings and stored.fingerprint in ("", source.fingerprint):
                continue
            if source.fingerprint and self._accepts_any_file:
                continue
            self.notice.value = as_html([self._request(source, stored)])
            reveal(self.accept, source.fingerprint)
            reveal(self.picture, True)
            return source.step
        return None

    def hand_over(self) -> None:
        """From now on, the form's own result is the one that is saved."""
        if self.has_settings:
            notice = gettext(
                "The form has the settings that this cell had before. To begin again, "
                "press Start afresh under File."
            )
        else:
            notice = gettext(
                "Your earlier result is at the bottom, so that you can choose the same "
                "settings. The notebook now saves the new result in its place."
            )
        self.kept, self.notice.value = None, as_html([notice])
        reveal(self.accept, False)
        reveal(self.picture, not self.has_settings)

    def forget(self) -> None:
        self.kept, self.notice.value = None, ""
        reveal(self.accept, False)
        reveal(self.picture, False)

    def _accept(self) -> None:
        self._accepts_any_file = True

    def _request(self, source: Source, stored: StoredFile) -> str:
        if not self.has_settings:
            request = gettext(
                "The result below was saved by an earlier version of the form, which "
                "did not keep its settings. To work on it again, upload or name {name} "
                "under {step}, and press Fit this file."
            )
        elif not source.fingerprint and source.file.path:
            request = gettext(
                "There is no file {path}. The saved result below was made from {name}. "
                "To go on with your settings, upload that file under {step}, or type "
                "where it is now."
            )
        elif not source.fingerprint:
            request = gettext(
                "The saved result below was made from {name}. To go on with your "
                "settings, upload that file under {step}, or type its name there."
            )
        elif source.name == stored.name:
            request = gettext(
                "{name} has changed since the result below was saved. Press Fit this "
                "file to fit it with your settings, in place of that result."
            )
        else:
            request = gettext(
                "The saved result below was made from {name}, and {path} is another "
                "file. Press Fit this file to fit it with your settings, in place of "
                "that result."
            )
        name = stored.name or self._name_in_picture() or source.name
        request = request.format(
            name=name, path=source.file.path, step=source.step.label
        )
        return " ".join(
            [request, gettext("To discard the saved result, press Start afresh.")]
        )

    def _name_in_picture(self) -> str:
        """The file of an earlier version's result, unless it was the cell's own."""
        plain = self.kept.still.plain if self.kept and self.kept.still else ""
        return plain.partition("\n")[0].removeprefix(TITLE).removeprefix(": ")


def _image_tag(still: Still) -> str:
    source = f"data:image/png;base64,{still.picture.base64()}"
    alt = html.escape(still.picture.alt)
    return f'<img class="geoinv-earlier-picture" alt="{alt}" src="{source}">'
