import pytest
from harness import COMMAND, assert_a_slider_answers, run_server, visit

from congest_edu.errors import InputError
from congest_edu.serving.notebooks import copy_missing, course_folder, pages


def test_a_copy_never_replaces_a_students_work(sample, tmp_path):
    target = tmp_path / "my notes" / "course"
    assert [path.name for path in copy_missing(sample, target)] == ["00_start.ipynb", "01_next.ipynb"]
    (target / "00_start.ipynb").write_text("my edits")
    (target / "01_next.ipynb").unlink()

    assert copy_missing(sample, target) == [target / "01_next.ipynb"]
    assert (target / "00_start.ipynb").read_text() == "my edits"
    assert (target / "01_next.ipynb").read_bytes() == (sample / "01_next.ipynb").read_bytes()
    assert len(list(target.iterdir())) == 2


def test_a_file_in_the_folders_place_is_named(sample, tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match="notes: it is a file"):
        copy_missing(sample, tmp_path / "notes")


def test_a_lesson_runs_in_jupyterlab(browser, tmp_path):
    command = [*COMMAND, "lab", "my course", "--port", "0", "--no-browser"]
    with (
        run_server(command, ready=r"(http://127\.0\.0\.1:\d+/lab\S*token=\w+)\s", cwd=tmp_path) as server,
        visit(browser, server.url, live=False) as (page, faults),
    ):
        assert len(pages(tmp_path / "my course")) == len(pages(course_folder()))
        page.wait_for_selector(".lm-TabBar-tab.jp-mod-current:has-text('00_start.ipynb')")
        page.locator(".lm-TabBar-tab.jp-mod-current:has-text('00_start.ipynb') .lm-TabBar-tabCloseIcon").click()
        page.locator(".jp-NotebookPanel").wait_for(state="detached")
        page.locator(".jp-DirListing-item", has_text="01_model.ipynb").dblclick()
        page.wait_for_selector(".lm-TabBar-tab.jp-mod-current:has-text('01_model.ipynb')")
        lesson = page.locator(".jp-NotebookPanel")
        page.get_by_text("| Idle").wait_for()

        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
        # JupyterLab draws only the cells in view, and running them all scrolls to the last.
        page.set_viewport_size({"width": 1280, "height": 20_000})
        lesson.locator(".ce-exercise").last.wait_for()
        page.get_by_text("| Idle").wait_for()
        assert_a_slider_answers(lesson)
        assert lesson.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
        assert faults.outside == []
