"""Sphinx's settings."""

project = html_title = "geoinv"
extensions = ["myst_nb"]

nb_execution_mode = "off"  # The lessons are stored with their outputs.
nb_merge_streams = True
myst_enable_extensions = ["dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False
myst_heading_anchors = 4
smartquotes = False  # It would make a dash of an option's "--".

mathjax_path = "mathjax/tex-chtml-full.js"
# The menu's speech and other renderers would be fetched from elsewhere.
mathjax3_config = {"options": {"enableMenu": False}}

html_theme = "furo"
html_css_files = ["live.css", "site.css", "texts.css"]
html_js_files = [
    (f"{name}.js", {"defer": "defer"})
    for name in ("number", "explorer", "exercise", "page")
]
html_copy_source = html_show_copyright = html_use_index = False
