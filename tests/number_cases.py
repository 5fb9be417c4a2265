"""The table of typed numbers, and Python's reading in the form that number.js gives."""

import json
from pathlib import Path

from geoinv_course.typed_numbers import Context, NumberError, read_number

# Each case is [text, context, the value or the kind of problem].
TABLE = json.loads(Path(__file__).with_name("typed_numbers.json").read_text("utf-8"))
CASES = [case for group in TABLE.values() for case in group]


def read_in_python(text, context):
    try:
        return {"value": read_number(text, Context(**context))}
    except NumberError as error:
        return {"problem": error.problem, "fields": error.fields}


def outcome(reading):
    return reading.get("problem") or reading["value"]
