"""The filter that sanitises an exported notebook."""

import pytest

from geoinv_course.launcher.export import clean_html


@pytest.mark.parametrize(
    "markup",
    [
        '<h2 id="a">Title</h2><p>Text <span class="k">code</span></p>',
        "<details><summary>Hint</summary><p>Text</p></details>",
        "<table><thead><tr><th>μ</th></tr></thead></table>",
        '<img src="data:image/png;base64,AAAA" alt="A plot." width="880">',
        '<a href="01_forward_and_inverse.ipynb">Next</a>',
    ],
)
def test_a_lessons_own_html_is_kept(markup):
    assert clean_html(markup) == markup


@pytest.mark.parametrize(
    ("markup", "cleaned"),
    [
        ("<script>go()</script><style>p {}</style>Text", "Text"),
        ('<img src="a.png" onload="go()" style="top: 0">', '<img src="a.png">'),
        ('<a href="javascript:go()">Text</a>', "<a>Text</a>"),
        ('<a href=" Da\tta:text/html,page">Text</a>', "<a>Text</a>"),
    ],
)
def test_scripts_and_styles_are_removed(markup, cleaned):
    assert clean_html(markup) == cleaned
