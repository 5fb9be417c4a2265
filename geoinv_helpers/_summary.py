"""The small table that shows an estimate, as text and as HTML."""

from dataclasses import dataclass
from html import escape


def few_digits(value: float, digits: int = 4) -> str:
    """Format a number so that round-off cannot change what is shown."""
    # Rounding twice settles ties: 1.0625 reads the same from either side.
    return f"{float(f'{value:.9g}') + 0.0:.{digits}g}"


@dataclass(frozen=True)
class Summary:
    """A title, rows of cells of which the first is the header, and notes."""

    title: str
    rows: list[list[str]]
    notes: list[str]

    def as_text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in self.rows]
        return "\n".join([self.title, *lines, *self.notes])

    def as_html(self) -> str:
        def line(cells: list[str], tag: str) -> str:
            inner = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
            return f"<tr>{inner}</tr>"

        header, *body = self.rows
        return (
            f"<div><b>{escape(self.title)}</b>"
            f'<table style="margin-left: 0"><thead>{line(header, "th")}</thead>'
            f"<tbody>{''.join(line(row, 'td') for row in body)}</tbody></table>"
            f"{'<br>'.join(map(escape, self.notes))}</div>"
        )
