"""The machinery of the course, with a folder for each job.

Students reach it through a few names of `geoinv_helpers`, such as ``gi.explore``.
"""
