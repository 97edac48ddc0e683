"""The Voilà template, in a browser."""

import sys

import pytest
from axe_playwright_python.sync_playwright import Axe
from harness import Faults, course_server, page_url, visit, wait_live, wait_until
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect
from sample_course import assert_slider_works, write_notebook

pytestmark = pytest.mark.xdist_group("page")
expect.set_options(timeout=60_000)


def test_start_page_is_an_article_that_works_offline(server, browser):
    with visit(browser, server.url, width=400) as (page, faults):
        assert page.url == page_url(server.url, "00_start")
        assert page.title() == "Squares & roots"
        assert page.locator("main math").count() >= 5
        text = page.inner_text("main")
        assert f"<b> {sys.executable} threads 1" in text
        assert not any(word in text for word in ("$", "\\sum", "Only for the lab", "failed"))
        assert "private_name" not in page.content()
        assert page.evaluate("document.fonts.load('1em \"Course Math\"').then(faces => faces.length)") == 1
        assert_slider_works(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 400
        findings = Axe().run(page).response["violations"]
        assert [each["id"] for each in findings if each["impact"] in ("serious", "critical")] == []

        page.get_by_role("link", name="Next").click()
        expect(page.locator(".ce-page-output mfrac")).to_be_visible()
        wait_live(page)
        assert faults == Faults()
    wait_until(lambda: not server.kernels(), "the kernels of both pages to end", seconds=30)


def test_a_large_upload_arrives(server, browser):
    with visit(browser, server.url) as (page, _):
        page.evaluate("upload(20_000_000)")
        expect(page.locator("#size")).to_have_text("20000000")


def test_leaving_before_the_page_is_alive_ends_its_kernel(server, browser):
    with visit(browser, "about:blank", live=False) as (page, _):
        page.route("**/voila.js", lambda route: route.abort())
        page.goto(server.url)
        assert server.kernels()
        expect(page.get_by_role("status")).to_be_visible()
    wait_until(lambda: not server.kernels(), "the kernel to end", seconds=30)


def test_a_dead_kernel_is_reported_and_reloading_mends_it(server, browser):
    wait_until(lambda: not server.kernels(), "earlier kernels to end")
    with visit(browser, server.url) as (page, _):
        server.kernels()[0].kill()
        expect(page.get_by_role("alert")).to_contain_text("has stopped")
        assert page.locator(".ce-page-widget").evaluate("widget => widget.inert")
        with page.expect_navigation():
            page.get_by_role("button", name="Reload the page").click()
        wait_live(page)
        assert_slider_works(page)
        wait_until(lambda: len(server.kernels()) == 1, "the restarted kernel to end", seconds=30)


def test_a_passing_loss_of_network_is_reported_and_then_forgotten(server, browser):
    with visit(browser, server.url) as (page, _):
        page.context.set_offline(True)
        expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
        page.context.set_offline(False)
        expect(page.get_by_role("alert")).to_be_hidden()
        assert_slider_works(page)


def test_a_culled_kernel_is_reported(sample, browser):
    with (
        course_server("--idle-minutes", "0.1", notebooks=sample) as server,
        visit(browser, server.url, live=False) as (page, _),
    ):
        expect(page.get_by_role("alert")).to_contain_text("gone to sleep")
        wait_until(lambda: not server.kernels(), "the idle kernel to end", seconds=30)


def test_a_failing_cell_is_reported_and_the_prose_survives(tmp_path, browser):
    write_notebook(tmp_path / "only.ipynb", new_code_cell("raise KeyError('<i>')"), new_markdown_cell("Afterwards"))
    with course_server(notebooks=tmp_path) as server, visit(browser, server.url) as (page, _):
        assert "KeyError: '<i>'" in page.inner_text(".ce-page-error")
        assert "Afterwards" in page.inner_text("main")
        assert page.title() == "only"
        server.process.terminate()
        expect(page.locator(".ce-page-notice")).to_contain_text("cannot be reached")
