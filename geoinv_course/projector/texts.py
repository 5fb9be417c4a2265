"""The words on the demo's pages."""

from geoinv_helpers.language import gettext


def page_texts() -> dict[str, str]:
    return {
        "language": gettext("en"),  # the code of the language that these are in
        "starting": gettext("Starting Python…"),
        "running": gettext("Running cell {number} of {count}…"),
        "failed": gettext("The demo stops here: a cell of the notebook failed"),
        "kernel_died": gettext(
            "The demo stops here: Python stopped while a cell of the notebook ran"
        ),
        "mend": gettext("Mend this, save the notebook, and reload the page."),
        "empty": gettext("The notebook ran, but it showed no explorer"),
        "tag_it": gettext(
            "If a cell shows one through a function of your own, give that cell the "
            "tag “explorer”. Then save the notebook, and reload the page."
        ),
        "kernel_stopped": gettext("Python has stopped"),
        "reload": gettext("Press Page Down to run the demo again."),
        "server_stopped": gettext("The demo's server has stopped"),
        "restart": gettext(
            "Start the demo again in the terminal, with the same command as before."
        ),
        "arrows_move_control": gettext("Tab: next control   Arrows: move it"),
        "arrows_turn_slides": gettext("Arrows: slides   Shift+arrows: control"),
        "more": gettext("▼ Page Down shows more"),
        "reveal": gettext("A: answer"),
        "choose": gettext("L: lessons"),
        "remote": gettext("R: remote"),
        "previous": gettext("Page Up"),
        "next": gettext("Page Down"),
        "choose_lesson": gettext("Choose a lesson"),
        "no_lesson": gettext("There is no demo of lesson {name}"),
    }
