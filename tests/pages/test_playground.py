"""The playground in Chromium, used as a teacher would use it."""

import subprocess
import sys
from contextlib import contextmanager

import numpy as np
from axe_playwright_python.sync_playwright import Axe
from harness import page_url, visit
from playwright.sync_api import expect
from reader import settle

import congest_edu as ce

CELLS = "\t=1+1\t<b>\tSupply\n$x$\t4\t9\t120\nCoast\t7\t3\t80\nDemand\t130\t70\n"
expect.set_options(timeout=30_000)


@contextmanager
def playground(browser, course_url):
    with visit(browser, page_url(course_url, "11_playground")) as (page, faults):
        yield page
        assert page.locator(".ce-fault").count() == 0
        assert faults.outside == faults.errors == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def upload(page, **contents):
    chosen = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": data} for name, data in contents.items()]
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Upload files").click()
    chooser.value.set_files(chosen)


def download(page, name, folder):
    with page.expect_download() as arrival:
        page.get_by_role("button", name=name, exact=True).click()
    path = folder / arrival.value.suggested_filename
    arrival.value.save_as(path)
    return path


def plan_on(page):
    press(page, "Plan")
    return page.locator(".ce-grid tbody tr:not(:last-child) td:not(.ce-total)").all_inner_texts()


def test_paste_edit_undo_and_download(browser, course_url, tmp_path):
    with playground(browser, course_url) as page:
        press(page, "Paste cells")
        page.locator("textarea").fill(CELLS.replace("\t3\t", "\t3.2S\t"))
        press(page, "Read the cells")
        expect(page.locator(".ce-error")).to_contain_text("3.2S")
        assert "3.2S" in page.locator("textarea").input_value()
        page.locator("textarea").fill(CELLS)
        press(page, "Read the cells")
        press(page, "Drop them: classical transport")
        assert plan_on(page) == ["120", "0", "10", "70"]
        assert page.locator(".ce-grid th").all_inner_texts()[:4] == ["=1+1", "<b>", "Total", "$x$"]

        press(page, "Edit")
        enter(page, "$x$, =1+1", "many")
        expect(page.locator(".ce-error")).to_be_in_viewport()
        assert page.get_by_label("$x$, =1+1", exact=True).input_value() == "4"
        enter(page, "$x$, =1+1", "20")
        expect(page.get_by_label("Coast, =1+1", exact=True)).to_be_focused()
        assert plan_on(page) == ["50", "70", "80", "0"]
        press(page, "Undo")
        assert plan_on(page) == ["120", "0", "10", "70"]
        press(page, "Redo")

        press(page, "Download")
        problem = ce.load(download(page, "problem.xlsx", tmp_path))
        assert problem == ce.Problem(
            c=[[20, 9], [7, 3]], mu=[120, 80], nu=[130, 70], rows=["$x$", "Coast"], columns=["=1+1", "<b>"]
        )
        plan = np.loadtxt(
            download(page, "plan.csv", tmp_path), delimiter=",", skiprows=1, usecols=(1, 2), encoding="utf-8-sig"
        )
        assert plan.tolist() == [[50, 70], [80, 0]]
        assert download(page, "Save this figure as PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
        assert ">&lt;b&gt;<" in download(page, "Save this figure as SVG", tmp_path).read_text("utf-8")
        script = download(page, "reproduce.py", tmp_path)
    printed = subprocess.run(
        [sys.executable, "-X", "utf8", script], capture_output=True, encoding="utf-8", check=True
    ).stdout
    assert "[[ 50 70] [ 80 0]]" in " ".join(printed.split())


def test_uploads_and_every_view(browser, course_url):
    def places(name, count):
        lines = [f"{name} {k},{-12 - k * 7 % 31 / 50},{-77 + k * 11 % 37 / 50},{20 + k}" for k in range(count)]
        return "\n".join(["name,latitude,longitude,population", *lines]).encode()

    with playground(browser, course_url) as page:
        title, error = page.locator(".ce-title"), page.locator(".ce-error")
        upload(page, huge=b"1" * 11_000_000)
        expect(error).to_contain_text("congest-edu solve")
        # Just under the limit, a file must arrive: only the kernel can say what is wrong with it.
        upload(page, scan=b"%PDF".ljust(8_000_000))
        expect(error).to_contain_text("PDF document")
        expect(title).to_contain_text("B.3")

        upload(page, marks=CELLS.replace("\t4\t", "\t1,250\t").encode())
        press(page, "Decimal comma")
        expect(title).to_have_text("marks.csv")

        upload(page, clinics=places("Clinic", 14), towns=places("Town", 30))
        press(page, "Swap the two lists")
        expect(page.get_by_role("img", name="Map of 30 groups and 14 destinations")).to_be_visible()
        page.set_viewport_size({"width": 400, "height": 800})
        for tab in page.locator("[data-name=tab]").all_inner_texts():
            press(page, tab)
            assert page.evaluate("document.documentElement.scrollWidth") <= 400, tab
            findings = Axe().run(page, context=".ce-playground").response["violations"]
            assert [(tab, finding["id"]) for finding in findings if finding["impact"] in ("serious", "critical")] == []

        press(page, "Edit")
        enter(page, "Find a group", "town 29")
        enter(page, "Town 29, Clinic 0", "77")
        assert page.get_by_label("Town 29, Clinic 0", exact=True).input_value() == "77"

        press(page, "Blank table")
        page.get_by_label("Groups", exact=True).fill("2")
        press(page, "Make the table")
        assert page.locator(".ce-grid input").count() == 6
        page.get_by_label("Start from an example").select_option("B.2 linear")
        assert plan_on(page) == ["90", "0", "10", "0", "40", "10", "0", "0", "20"]
