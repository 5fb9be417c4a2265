"""What the tests of the reader share."""

import io
import warnings
import zipfile
from pathlib import Path

from geoinv_course.tables import read_table

CASES = Path(__file__).parent / "files" / "cases"
MORE_CASES = Path(__file__).parent / "files" / "more_cases"
EXPORTS = Path(__file__).parent / "files" / "exports"


def read(source, **keywords):
    """Return the table and its warnings. Text stands for a file's content."""
    source = source.encode() if isinstance(source, str) else source
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = read_table(source, **keywords)
    return table, [warning.message for warning in caught]


def typed(message):
    """Return the keywords of each fix, by running the words that the student sees."""
    calls = [str(fix).removesuffix(f": {fix.effect}") for fix in message.fixes]
    assert all(call in str(message) for call in calls)
    keywords = [eval(f"dict({call})") for call in calls]
    assert keywords == [fix.keywords for fix in message.fixes]
    return keywords


def saved(save, *arrays, **keywords):
    save(file := io.BytesIO(), *arrays, **keywords)
    return file.getvalue()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()
