"""The form: its steps, and the result of whatever they say now."""

from dataclasses import asdict
from os import PathLike
from typing import Any

import ipywidgets as widgets

from geoinv_course.explorers.live import LiveDisplay, asset, caught_warnings
from geoinv_course.explorers.pictures import blank
from geoinv_course.explorers.stills import Still
from geoinv_course.explorers.text import as_html
from geoinv_helpers.language import gettext

from . import plots, report, results_file
from .choices import Choices
from .earlier_work import TITLE, EarlierWork
from .fitting import Result, fit
from .input_file import InputFile
from .parts import Parts, put_back, reveal, upload_label_as_css
from .problem import EmptyCells, build_problem
from .saving import Saving
from .settings import Mistake, Step
from .source import Source
from .stored import StoredForm

open_forms: dict[tuple[str, str], "Form"] = {}


def open_workbench(path: str | PathLike[str] = "") -> None:
    """Show a form that fits a linear model to a table of your own.

    It minimises rᵀΣ⁻¹r + μ ‖L (p − p₀)‖² subject to F p = h, where A is a polynomial
    or comes from a second file, and Σ, the damping and the constraints are optional.
    When its cell is run again, the form comes back with the settings that it had.

    Parameters
    ----------
    path : str or path, optional
        The file to open on: any table that `read_table` reads. Another can be named
        or uploaded in the form.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> gi.open_workbench()
    Workbench
    Type the name of a file, or upload one.
    """
    Form(str(path)).show()


class Form(LiveDisplay):
    """The widgets. Any change discards the result and works out a new one."""

    on_show = open_forms
    keeps_picture = True

    def __init__(self, path: str) -> None:
        super().__init__("form")
        self.result: Result | None = None
        self._opened_on = path
        self._is_as_opened = True
        self._drawn, self._mistake = blank(), ""
        self._cautions: list[str] = []
        self._editions: list[str] = []  # of the files, for which rows may be left out
        self._constrained_on = ("", "")  # the constraints, and the file they were for
        self._parts = parts = Parts(self._on_change)
        self.data = Source(
            parts, Step.FILE, gettext("data file"), path, self._on_change
        )
        self.matrix = Source(
            parts, Step.MODEL, gettext("file with A"), "", self._on_change
        )
        self.choices = Choices(parts, self.matrix.box)
        self.saving = Saving(parts, self._save)
        self.earlier_work = EarlierWork(parts, self.earlier, self._on_change)
        self._make_page(parts)
        parts.run(self._open)

    def close(self) -> None:
        super().close()
        self._parts.close()

    def settings(self) -> dict[str, Any] | None:
        if kept := self.earlier_work.kept:
            return kept.settings
        if self._is_as_opened:
            return None
        stored = StoredForm(
            opened_on=self._opened_on,
            data=self.data.stored(),
            matrix=self.matrix.stored(),
            choices=self.choices.stored(),
            constraints_typed_for=self._constrained_on[1],
            view=self.view.value,
            results_name=self.saving.name.value,
        )
        return asdict(stored)

    def still(self) -> Still:
        kept = self.earlier_work.kept
        return kept.still if kept and kept.still else self._own_still()

    def _own_still(self) -> Still:
        is_first_file = self.data.name == InputFile(self._opened_on).name
        title = TITLE if is_first_file else f"{TITLE}: {self.data.name}"
        if self.result is None:
            plain, caption = [self._mistake], [self._mistake]
        else:
            summary = "; ".join(report.summary_lines(self.result))
            plain = [report.parameter_line(self.result), summary]
            caption = [*report.table_as_lines(self.result), summary]
            caption.append(" ".join(self.result.caveats))
        return Still(
            self._drawn,
            "\n".join([title, *plain]),
            [*self._heading(), *caption, *self._cautions],
        )

    def _make_page(self, parts: Parts) -> None:
        self.afresh = parts.button(gettext("Start afresh"), self._start_afresh)
        self.data.first_row.children += (self.afresh,)
        pages = {Step.FILE: [self.data.box], **self.choices.pages}
        pages[Step.SAVE] = self.saving.rows
        stacks = [parts.stack(*pages[step]) for step in Step]
        self.steps = parts.make(widgets.Tab, children=stacks)
        self.problem, self.cautions, self.table, self.summary = (
            parts.make(widgets.HTML, f"geoinv-{name}")
            for name in ("problem", "cautions", "table", "summary")
        )
        self.picture = parts.make(widgets.Image)
        views = {gettext("Fit"): "fit", gettext("Spectrum and resolution"): "spectrum"}
        self.view = parts.make(widgets.ToggleButtons, options=[*views.items()])
        self.view.observe(
            lambda _: parts.run(lambda: self._on_change(self.result)), "value"
        )
        picture = parts.make(widgets.GridBox, "geoinv-picture", children=[self.picture])
        shown = [parts.row(self.table, self.summary), self.view, picture]
        self.results = parts.make(widgets.VBox, "geoinv-results", children=shown)
        rows = [self.steps, self.earlier_work.notice_row, self.problem, self.cautions]
        rows += [self.results, self.earlier_work.picture]
        style = asset(__package__, "form.css") + upload_label_as_css()
        self.assemble(rows, "geoinv-form", style)

    def _open(self) -> None:
        work = self.earlier_work
        if work.kept and not work.has_settings:
            # An earlier version's result is the student's only if it is not the usual.
            self._show()
            if not work.kept.still or work.kept.still.plain == self._own_still().plain:
                work.forget()
        if work.kept:
            self._is_as_opened = False
            sources = [s for f in open_forms.values() for s in (f.data, f.matrix)]
            work.reopen(self.data, self.matrix, [source.file for source in sources])
            self.choices.restore_model(work.stored.choices)
            put_back(self.view, work.stored.view)
            self.saving.name.value = work.stored.results_name
        self._update()

    def _start_afresh(self) -> None:
        self.earlier_work.forget()
        self.data.use(InputFile(self._opened_on))
        self.matrix.use(InputFile())
        self.choices.reset()
        self._editions, self._is_as_opened = [], True
        self.data.measured.value, self.view.index = False, 0
        self._update()

    def _on_change(self, result: Result | None = None) -> None:
        self._is_as_opened = False
        self.earlier_work.notice.value = ""
        self._update(result)

    def _update(self, result: Result | None = None) -> None:
        """Show the earlier result while its file is awaited, or else a new one."""
        work = self.earlier_work
        awaited = work.step_that_waits(self._sources()) if work.kept else None
        if work.kept and not awaited:
            self._resume(work.stored)
            work.hand_over()
        if awaited:
            self.result, self._drawn, self._mistake, self._cautions = (
                None,
                blank(),
                "",
                [],
            )
            self.steps.selected_index = list(Step).index(awaited)
            self._show_words(marked=awaited)
        else:
            self._show(result)
        self.choices.enable(not awaited)
        self.changed(alt=self._drawn.alt)

    def _resume(self, stored: StoredForm) -> None:
        self.data.read_as_stored(stored.data)
        self.matrix.read_as_stored(stored.matrix)
        self._editions = [stored.data.edition, stored.matrix.edition]
        constraints = self.choices.constraints.value.strip()
        self._constrained_on = constraints, stored.constraints_typed_for
        self.choices.restore_columns_later(stored.choices, self.data.name)

    def _show(self, result: Result | None = None) -> None:
        """Show this result, or else the one that the controls now ask for."""
        self.result, self._drawn, self._mistake, step = None, blank(), "", None
        self.results.add_class("geoinv-working")
        with caught_warnings() as caught:
            try:
                result = result or self._fit()
                depth = self.choices.depth.value
                self._drawn = plots.picture_of(result, self.view.value, depth)
                self.picture.value = self._drawn.png()
                self.table.value = report.as_table(report.parameter_rows(result))
                self.result = result
            except Mistake as mistake:
                step, self._mistake = mistake.step, str(mistake)
            except Exception as error:
                reason = f"{type(error).__name__}: {error}"
                self._mistake = " ".join([gettext("The fit failed."), reason])
        cautions = [caution for s in self._sources() for caution in s.cautions]
        cautions += self.choices.take_cautions() + self._inherited_constraints()
        cautions += self.result.cautions if self.result else []
        cautions += [str(w.message) for w in caught if w.category is RuntimeWarning]
        self._cautions = list(dict.fromkeys(cautions))
        self._show_words(marked=step)
        self.results.remove_class("geoinv-working")

    def _show_words(self, marked: Step | None) -> None:
        summary = self._heading()
        if self.result:
            summary += report.summary_lines(self.result)
            summary += [" ".join(self.result.caveats)]
        self.summary.value = as_html(summary)
        self.cautions.value = as_html(self._cautions)
        self.problem.value = as_html([self._mistake] if self._mistake else [])
        for index, step in enumerate(Step):  # Colab's Tab has no `titles`.
            sign = "⚠" if step == marked else index + 1
            self.steps.set_title(index, f"{sign} {step.label}")
        self.saving.enable(self.result is not None)
        self.choices.reveal_what_applies()
        reveal(self.results, self.result)

    def _fit(self) -> Result:
        consent = self.choices.skip_empty
        reveal(consent, consent.value)
        table = self.data.read()
        self.choices.offer(table, self.data)
        matrix = self.matrix.read() if self.matrix in self._sources() else None
        # Consent to leave rows out holds for the files that it was given for.
        if self._editions != (editions := [self.data.edition, self.matrix.edition]):
            self._editions, consent.value = editions, False
            reveal(consent, False)
        named_a_code = any(source.missing.value for source in self._sources())
        settings = self.choices.settings(skip_empty=named_a_code)
        try:
            problem = build_problem(settings, table, matrix, self.data.labels_in)
        except EmptyCells:
            reveal(consent, True)
            raise
        self.data.refuse_codes(problem.rows, settings.columns)
        if matrix is not None:
            self.matrix.refuse_codes(problem.rows)
        return fit(settings, problem)

    def _sources(self) -> list[Source]:
        if self.choices.model.value == "matrix":
            return [self.data, self.matrix]
        return [self.data]

    def _heading(self) -> list[str]:
        """The files and how they are read, then what is fitted to them."""
        names = "; ".join(
            f"{s.name} ({s.options.value})" if s.options.value else s.name
            for s in self._sources()
        )
        return [names, report.model_line(self.result)] if self.result else [names]

    def _inherited_constraints(self) -> list[str]:
        typed = self.choices.constraints.value.strip()
        if typed != self._constrained_on[0]:
            self._constrained_on = typed, self.data.name
        name = self._constrained_on[1]
        if not typed or name == self.data.name:
            return []
        doubt = gettext(
            "The constraints were typed for {name}. Do they hold for this file?"
        )
        return [doubt.format(name=name)]

    def _save(self, suffix: str) -> None:
        if self.result is None:
            self.saving.say(gettext("Not saved: there is no result."))
        elif any(source.has_changed() for source in self._sources()):
            self._on_change()
            self.saving.say(
                gettext("Not saved: a file has changed. Look at the new result first.")
            )
        else:
            files = {}
            for role, source in zip(("data", "matrix"), self._sources(), strict=False):
                files[f"{role} file"] = source.name
                files[f"{role} options"] = source.options.value
            entries = results_file.entries_for(self.result, files, self._cautions)
            self.saving.save(suffix, self.result, entries)
