"""What the course changes in the HTML that a Jupyter server exports."""

from typing import Any

import nh3

from geoinv_course.outputs import add_alt_text, drop_live_widgets, update_old_pictures


def prepare(notebook: Any, resources: Any) -> tuple[Any, Any]:
    """An nbconvert preprocessor. It changes a copy, not the file."""
    drop_live_widgets(notebook)
    update_old_pictures(notebook)
    add_alt_text(notebook)
    return notebook, resources


def clean_html(markup: object) -> str:
    """Remove scripts and style sheets, and keep the document.

    nbconvert's own filter also turns paragraphs, headings, folds and pictures into
    raw text.
    """
    return nh3.clean(
        markup.decode() if isinstance(markup, bytes) else str(markup),
        attributes=nh3.ALLOWED_ATTRIBUTES | {"*": {"class", "id", "title"}},
        url_schemes=nh3.ALLOWED_URL_SCHEMES | {"data"},
        attribute_filter=_data_only_in_pictures,
        link_rel=None,
    )


def _data_only_in_pictures(tag: str, attribute: str, value: str) -> str | None:
    """A link to a `data:` address could hold a page with scripts."""
    address = "".join(letter for letter in value.lower() if letter > " ")
    return None if attribute == "href" and address.startswith("data:") else value
