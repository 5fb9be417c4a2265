"""The results that lesson 15 saves, whose comments may speak of codes in its data."""

from ..stages import Text


def prepare(lines: list[str]) -> Text | None:
    is_results = lines[0].startswith("# geoinv results format")  # not translated
    return Text(lines, may_have_codes=False) if is_results else None
