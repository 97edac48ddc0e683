import pytest
from harness import Faults, visit
from nbformat.v4 import new_code_cell, new_markdown_cell
from sample_course import write_notebook

from congest_edu.cli import main
from congest_edu.serving.export import link_pages
from congest_edu.serving.notebooks import course_folder, pages

EXERCISE = """from congest_edu.widgets import NumberQuestion
NumberQuestion("1.1", "A sum", "What is $6 + 7$?", answer=13, mistakes={}, solution="A dozen and one.")
"""


def export(target, *flags):
    return main(["export", str(target), *map(str, flags)])


@pytest.fixture
def quiz(tmp_path):
    folder = tmp_path / "quiz"
    folder.mkdir()
    write_notebook(folder / "00_quiz.ipynb", new_markdown_cell("# Quiz"), new_code_cell(EXERCISE))
    return folder


def test_the_whole_course_opens_from_disk(browser, tmp_path):
    assert export(tmp_path, "--solutions") == 0
    names = {f"{notebook.stem}.html" for notebook in pages(course_folder())} | {"index.html"}
    assert {path.name for path in tmp_path.iterdir()} == names

    with visit(browser, (tmp_path / "index.html").as_uri(), width=400, live=False) as (page, faults):
        with page.expect_download() as saved:
            page.locator("[data-save=svg]").first.click()
        assert "<svg" in saved.value.path().read_text("utf-8")
        linked = set()
        for name in sorted(names):
            page.goto((tmp_path / name).as_uri())
            links = page.locator("a[href]").evaluate_all("links => links.map(link => link.getAttribute('href'))")
            linked |= {link.split("#")[0] for link in links if not link.startswith(("http", "#"))}
            assert page.locator(".ce-still").count() > 0, name
            assert page.locator("input, textarea, select, button:not([data-save]):not([data-cell])").count() == 0, name
            assert page.evaluate("document.documentElement.scrollWidth") <= 400, name
        assert linked == names - {"index.html"}
        assert faults == Faults()


def test_solutions_are_there_only_when_asked_for(quiz, tmp_path):
    target = tmp_path / "pages"
    assert export(target, "--notebooks", quiz, "--solutions") == 0
    assert "A dozen and one." in (target / "index.html").read_text("utf-8")
    (target / "notes.txt").write_text("mine")

    assert export(target, "--notebooks", quiz) == 0
    for name in ("index.html", "00_quiz.html"):
        html = (target / name).read_text("utf-8")
        assert "A sum" in html and "A dozen and one." not in html
    assert (target / "notes.txt").read_text() == "mine"


def test_someone_elses_page_is_not_replaced(quiz, tmp_path, capsys):
    (tmp_path / "index.html").write_text("my home page")
    assert export(tmp_path, "--notebooks", quiz) == 2
    assert "index.html is not from an earlier export" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.glob("*.html")] == ["my home page"]


def test_a_failing_notebook_is_named_and_nothing_is_written(quiz, tmp_path, capsys):
    write_notebook(quiz / "01_broken.ipynb", new_code_cell("1 / 0"))
    assert export(tmp_path / "pages", "--notebooks", quiz) == 2
    assert "01_broken.ipynb failed with ZeroDivisionError" in capsys.readouterr().err
    assert not list((tmp_path / "pages").iterdir())


@pytest.mark.parametrize("content", ["", "[1]", "{}", '{"nbformat": 4}'])
def test_a_file_that_is_no_notebook_is_named(tmp_path, capsys, content):
    (tmp_path / "odd.ipynb").write_text(content)
    assert export(tmp_path / "pages", "--notebooks", tmp_path) == 2
    assert "odd.ipynb cannot be read" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("link", "rewritten"),
    [
        ("01_model.ipynb", "01_model.html"),
        ("./01_model.ipynb#end", "01_model.html#end"),
        ("my%20page.ipynb", "my%20page.html"),
        ("other.ipynb", "other.ipynb"),
        ("https://example.org/01_model.ipynb", "https://example.org/01_model.ipynb"),
    ],
)
def test_only_links_to_exported_notebooks_change(link, rewritten):
    assert link_pages(f'<a href="{link}">{link}</a>', {"01_model", "my page"}) == f'<a href="{rewritten}">{link}</a>'
