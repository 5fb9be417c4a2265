"""The form: its steps, and the result of whatever they say now."""

from os import PathLike
from pathlib import Path

import ipywidgets as widgets

from geoinv_course.explorers.live import LiveDisplay, asset, caught_warnings
from geoinv_course.explorers.pictures import blank
from geoinv_course.explorers.stills import Still
from geoinv_course.explorers.text import as_html

from . import plots, report, results_file
from .choices import Choices
from .fitting import Result, fit
from .parts import Parts, reveal
from .problem import EmptyCells, build_problem
from .settings import Mistake
from .source import Source

open_forms: dict[tuple[str, str], "Form"] = {}


def open_workbench(path: str | PathLike[str] = "") -> None:
    """Show a form that fits a linear model to a table of your own.

    It minimises rᵀΣ⁻¹r + μ ‖L (p − p₀)‖² subject to F p = h, where A is a polynomial
    or comes from a second file, and Σ, the damping and the constraints are optional.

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

    def __init__(self, path: str) -> None:
        super().__init__()
        self.result: Result | None = None
        self._editions: list[object] = []
        self._constrained_on = ("", "")  # the constraints, and the file they were for
        self._parts = parts = Parts(self._update)
        self.data = Source(parts, "File", "data file", path, self._update)
        self._opened_on = self.data.name
        self.matrix = Source(parts, "Model", "file with A", "", self._update)
        self.choices = Choices(parts, self.matrix.box)
        self._make_page(parts)
        parts.run(self._update)

    def close(self) -> None:
        super().close()
        self._parts.close()

    def still(self) -> Still:
        advice = "Run the cell to open the form."
        lines, markup = [self._mistake], _classed("problem", self.problem.value)
        markup += _classed("cautions", self.cautions.value)
        markup += _classed("summary", self.summary.value)
        if self.result:
            summary = "; ".join(report.summary_lines(self.result))
            lines = [report.parameter_line(self.result), summary]
            markup += _classed("table", self.table.value)
        name = "" if self.data.name == self._opened_on else f": {self.data.name}"
        caveats = [" ".join(self.result.caveats)] if self.result else []
        return Still(
            self._drawn,
            "\n".join([f"Workbench{name}", *lines]),
            [*self._heading(), *lines, *caveats, *self._cautions, advice],
            f"<style>{asset(__package__, 'report.css')}</style>"
            f"{markup}{as_html([advice])}",
        )

    def _make_page(self, parts: Parts) -> None:
        self.target = parts.make(widgets.Text, description="name", value="results.csv")
        self.save_button = parts.button("Save", self._save)
        self.saved = parts.hint("")
        pages = {"File": [self.data.box], **self.choices.pages}
        pages["Save"] = [parts.row(self.target, self.save_button), self.saved]
        self._step_names = list(pages)
        stacks = [parts.stack(*rows) for rows in pages.values()]
        self.steps = parts.make(widgets.Tab, children=stacks)
        self.problem, self.cautions, self.table, self.summary = (
            parts.make(widgets.HTML, f"geoinv-{name}")
            for name in ("problem", "cautions", "table", "summary")
        )
        self.picture = parts.make(widgets.Image)
        views = {"Fit": "fit", "Spectrum and resolution": "spectrum"}
        self.view = parts.make(widgets.ToggleButtons, options=views)
        self.view.observe(
            lambda _: parts.run(lambda: self._update(self.result)), "value"
        )
        picture = parts.make(widgets.GridBox, "geoinv-picture", children=[self.picture])
        shown = [parts.row(self.table, self.summary), self.view, picture]
        self.results = parts.make(widgets.VBox, "geoinv-results", children=shown)
        rows = [self.steps, self.problem, self.cautions, self.results]
        self.assemble(rows, "geoinv-form", asset(__package__, "form.css", "report.css"))

    def _update(self, result: Result | None = None) -> None:
        """Show this result, or else the one that the controls now ask for."""
        self.result, self._drawn, self._mistake, step = None, blank(), "", ""
        self.results.add_class("geoinv-working")
        self.saved.value = ""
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
                self._mistake = f"The fit failed. {type(error).__name__}: {error}"
        cautions = [caution for s in self._sources() for caution in s.cautions]
        cautions += self._inherited_constraints()
        summary = self._heading()
        if self.result:
            cautions += self.result.cautions
            summary += report.summary_lines(self.result)
            summary += [" ".join(self.result.caveats)]
        cautions += [str(w.message) for w in caught if w.category is RuntimeWarning]
        self._cautions = list(dict.fromkeys(cautions))
        self.cautions.value, self.summary.value = map(
            as_html, (self._cautions, summary)
        )
        self.problem.value = as_html(filter(None, [self._mistake]))
        for index, name in enumerate(self._step_names):  # Colab's Tab has no `titles`.
            self.steps.set_title(index, f"{'⚠' if name == step else index + 1} {name}")
        self.save_button.disabled = self.result is None
        self.choices.reveal_what_applies()
        reveal(self.results, self.result)
        self.results.remove_class("geoinv-working")
        self.changed(alt=self._drawn.alt)

    def _fit(self) -> Result:
        consent = self.choices.skip_empty
        reveal(consent, consent.value)
        table = self.data.read()
        self.choices.offer(table, self.data.choice)
        matrix = self.matrix.read() if self.matrix in self._sources() else None
        # Consent to leave rows out holds for the files that it was given for.
        if self._editions != (editions := [self.data.edition, self.matrix.edition]):
            self._editions, consent.value = editions, False
            reveal(consent, False)
        named_a_code = any(source.missing.value for source in self._sources())
        settings = self.choices.settings(skip_empty=named_a_code)
        try:
            problem = build_problem(settings, table, matrix)
        except EmptyCells:
            reveal(consent, True)
            raise
        self.data.refuse_codes(problem.rows, settings.columns)
        if matrix is not None:
            self.matrix.refuse_codes(problem.rows)
        return fit(settings, problem)

    def _sources(self) -> list[Source]:
        return [self.data, self.matrix][: 1 + (self.choices.model.value == "matrix")]

    def _heading(self) -> list[str]:
        """The files and how they are read, then what is fitted to them."""
        names = " and ".join(
            f"{source.name} ({source.options.value})".removesuffix(" ()")
            for source in self._sources()
        )
        return [names, report.model_line(self.result)] if self.result else [names]

    def _inherited_constraints(self) -> list[str]:
        typed = self.choices.constraints.value.strip()
        if typed != self._constrained_on[0]:
            self._constrained_on = typed, self.data.name
        name = self._constrained_on[1]
        if not typed or name == self.data.name:
            return []
        return [f"The constraints were typed for {name}. Do they hold for this file?"]

    def _save(self) -> None:
        if any(source.has_changed() for source in self._sources()):
            self._update()
            message = "Not saved: a file has changed. Look at the new result first."
        elif self.result is None:
            message = "Not saved: there is no result."
        else:
            message = self._write(self.result, self.target.value.strip())
        self.saved.value = as_html([message])

    def _write(self, result: Result, name: str) -> str:
        if not name.lower().endswith(".csv"):
            return "Not saved: give a name that ends in .csv."
        names = {}
        for role, source in zip(("data", "matrix"), self._sources(), strict=False):
            names[f"{role} file"] = source.name
            names[f"{role} options"] = source.options.value
        try:
            results_file.save(Path(name).expanduser(), result, names, self._cautions)
        except FileExistsError:
            return f"Not saved: {name} exists, and is left as it is. Use another name."
        except (OSError, ValueError, RuntimeError) as error:
            return f"Not saved: {name}: {getattr(error, 'strerror', None) or error}."
        return f"Saved {name}. To download it, right-click it in the file browser."


def _classed(name: str, markup: str) -> str:
    return f'<div class="geoinv-{name}"><div>{markup}</div></div>'
