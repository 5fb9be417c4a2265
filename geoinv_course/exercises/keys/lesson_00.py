"""Key to the practice exercise of lesson 00."""

from geoinv_helpers.language import gettext_noop

from ..kinds import Value

EXERCISES = {
    "00.1": Value(
        300 / 1500,
        {
            gettext_noop("That is speed over distance. Check the units."): 1500 / 300,
            gettext_noop("That is distance times speed. Check the units."): 300 * 1500,
            gettext_noop(
                "That is in milliseconds; the question asks for seconds."
            ): 200,
        },
        takeaway=gettext_noop("Every exercise is checked in this way."),
    ),
}
