"""Key to the practice exercise of lesson 00."""

from ..kinds import Value

EXERCISES = {
    "00.1": Value(
        300 / 1500,
        {
            "That is speed over distance. Check the units.": 1500 / 300,
            "That is distance times speed. Check the units.": 300 * 1500,
            "That is in milliseconds; the question asks for seconds.": 200,
        },
        takeaway="That is all there is to checking an answer.",
    ),
}
