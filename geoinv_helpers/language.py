"""Marks on the sentences that a user reads, so that they can be translated.

Mark one whole sentence or more, with named fields, and fill the fields afterwards:

>>> gettext("{name} is empty.").format(name="y")
'y is empty.'
>>> ngettext("{count} row", "{count} rows", 2).format(count=2)
'2 rows'
"""

from gettext import NullTranslations

catalogue = NullTranslations()  # gives back the English


def gettext(message: str) -> str:
    """The message in the user's language."""
    return catalogue.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    """The form of the message that suits `count`, in the user's language."""
    return catalogue.ngettext(singular, plural, count)


def gettext_noop(message: str) -> str:
    """Mark a constant. Pass it to `gettext` later, at the place where it is shown."""
    return message
