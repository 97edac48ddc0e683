import pytest
from course import text_of

from congest_edu.figures.markup import article, md, tag
from congest_edu.figures.mathml import math


def test_text_and_attributes_are_escaped():
    assert tag("p", "<b>", title='"x') == '<p title="&#34;x">&lt;b&gt;</p>'


def test_formulas_are_typeset_but_code_is_left_alone():
    html = article("| a |\n|---|\n| $|x|_1$ |\n\n`$y$` and\n\n> $$a <\n> b$$")
    assert html.count("<td>") == 1
    assert "<code>$y$</code>" in html
    assert "a<b" in text_of(html)


def test_one_line_has_no_paragraph():
    assert md("*x*") == "<em>x</em>"


def test_an_unknown_command_never_reaches_the_page():
    with pytest.raises(ValueError, match="nonsense"):
        math(r"\nonsense x")


def test_fonts_that_browsers_lack_become_unicode():
    assert text_of(math(r"\mathcal{P}\mathbb{R}\mathbf{1}")) == "𝒫ℝ𝟏"


def test_a_display_breaks_outside_brackets_only():
    assert math("a = (b + c)^2 - d", display=True).count("<wbr>") == 2
