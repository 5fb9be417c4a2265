"""``python -m geoinv_helpers`` is the `geoinv` command."""

from geoinv_course.launcher.commands import main

if __name__ == "__main__":
    main()
