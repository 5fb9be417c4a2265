"""The words that the site adds to the lessons. `Markup` escapes what fills a field."""

import json
from typing import Any

from markupsafe import Markup

from geoinv_course.typed_numbers import problem_sentences
from geoinv_helpers.language import gettext

_INSTALL = "../docs/install.html"


def about_lesson(address: str, is_first: bool, has_form: bool) -> Markup:
    sentences = [gettext("The code on this page has been run for you.")]
    if has_form:
        sentences.append(
            gettext(
                "<b>The form needs Python</b>, so only a picture of its result is here."
            )
        )
    else:
        sentences.append(
            gettext(
                "The sliders work here, and so do exercises whose answer is numbers: "
                "type it in the box."
            )
        )
    if is_first:
        sentences.append(
            gettext(
                "<b>What this lesson says of running cells, menus and saving is about "
                "its notebook, in Jupyter.</b>"
            )
        )
    sentences.append(
        gettext(
            'To change the code, <a href="{install}">install the course</a>, which '
            'holds <a href="{address}" download>this notebook</a>.'
        )
    )
    return Markup(" ".join(sentences)).format(install=_INSTALL, address=address)


def credit(title: str, credit: str, licence: str) -> Markup:
    text = gettext(
        '<a href="{page}">Field data</a>: {title}. {credit}. Licence: {licence}.'
    )
    page = "../docs/field-data.html"
    return Markup(text).format(page=page, title=title, credit=credit, licence=licence)


def project() -> Markup:
    text = gettext(
        "A project needs Python and the course's data files, so "
        '<a href="{install}">install the course</a>. The figures that its solutions '
        "discuss appear when you run them there."
    )
    return Markup(text).format(install=_INSTALL)


def still_picture() -> Markup:
    return _with_how_to_run(gettext("This is a still picture."))


def code_exercise() -> Markup:
    return _with_how_to_run(gettext("This exercise is checked by running code."))


def _with_how_to_run(sentence: str) -> Markup:
    how = gettext(
        'To run it, <a href="{install}">install the course</a>, type '
        "<code>python3 start.py</code>, and open this lesson."
    )
    return Markup(f"{sentence} {how}").format(install=_INSTALL)


def download(address: str) -> Markup:
    text = gettext(
        '<a href="{address}" download>Download the course</a> as a ZIP, and unpack it. '
        "It holds every notebook, the helper package and the synthetic data."
    )
    return Markup(text).format(address=address)


def welcome(address: str) -> str:
    """The opening of the home page, in Markdown."""
    paragraphs = [
        gettext(
            "**There is nothing to install here: [start with lesson 00]({first}).** "
            "The sliders work on these pages, on a phone too. To change the code, do "
            'the projects or fit your own data, <a href="{address}" download>download '
            "the course</a> and [install it]({install})."
        ),
        gettext("![A film of lesson 08's explorer]({film})"),
        gettext("*A film of [lesson 08]({filmed})'s explorer.*"),
    ]
    return "\n\n".join(paragraphs).format(
        first="notebooks/00_start_here.ipynb",
        address=address,
        install="docs/install.md",
        film="docs/explorer.gif",
        filmed="notebooks/08_instability_and_truncation.ipynb",
    )


def labels() -> dict[str, str]:
    """For the templates of an explorer and of an exercise."""
    return {
        "draw": gettext("draw {number} of {count}"),
        "reset": gettext("Reset"),
        "type_value": gettext("type a value for {label}"),
        "try_again": gettext("Try again"),
        "stops_kept": gettext("Stops of {label} on this page: {kept} of {count}."),
        "all_stops": gettext("The notebook has them all."),
        "needs_script": gettext("The controls need JavaScript."),
        "answer": gettext("Your answer"),
        "answer_to": gettext("Your answer to exercise {number}"),
        "example": gettext("0.25 or [1, 2]"),
        "check": gettext("Check"),
    }


def script_sentences() -> dict[str, Any]:
    """For explorer.js."""
    return {
        "draw": labels()["draw"],
        "problems": problem_sentences(),
        "nearest": gettext("The nearest stop to {text} is {stop}."),
        "range": gettext("The slider runs from {low} to {high}."),
        "fetching": gettext("Fetching the picture…"),
        "not_fetched": gettext("The picture for this setting could not be fetched."),
        "opened_as_file": gettext("Open the site through a web server, not as a file."),
        "server_answered": gettext("The server answered {status}."),
    }


def style_sheet_of_texts() -> str:
    """The hints that style sheets show, as CSS variables."""
    hints = {
        "--geoinv-swipe-rest": gettext("◂ swipe for the rest ▸"),
        "--geoinv-swipe": gettext("◂ swipe the picture ▸"),
    }
    lines = [
        f"{name}: {json.dumps(text, ensure_ascii=False)};"
        for name, text in hints.items()
    ]
    return f'@charset "utf-8";\n:root {{ {" ".join(lines)} }}\n'
