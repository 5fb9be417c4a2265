"""Hides an optional library of jsonschema's from the tests' processes.

It checks a format that no schema of Jupyter's uses, and takes two seconds to import.
"""

raise ImportError("rfc3987_syntax is hidden from the tests")
