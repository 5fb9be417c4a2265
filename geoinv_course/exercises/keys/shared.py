"""What the keys of several lessons have in common."""

from geoinv_helpers.language import gettext_noop

# For `forbidden`, where the question says not to use the helper.
THE_HELPER = {
    gettext_noop(
        "The numbers are right, but your function calls the helper, `gi`. This "
        "exercise asks you to write it with NumPy."
    ): ["geoinv_helpers.*"]
}
