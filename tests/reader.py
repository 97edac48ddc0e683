"""What a reader does on a page, for the browser tests and the benchmarks."""


def settle(page):
    """Wait until the kernel has answered everything that was done."""
    page.wait_for_function("!document.querySelector('[data-busy]')")


def answer(card, text):
    """Enter an answer as a student would, whatever the kind of question, and return the verdict on the page."""
    if card.locator(".ce-pool").count():
        while card.locator("[data-name=undo]:not([aria-disabled])").count():
            card.locator("[data-name=undo]").click()
            settle(card.page)
        for line in text.split():
            card.locator(f".ce-pool button[value='{line}']").click()
            settle(card.page)
    elif card.locator("[type=radio]").count():
        card.locator(f"[type=radio][value='{text}']").check()
    else:
        card.locator("[name=answer]").fill(text)
    card.get_by_role("button", name="Check", exact=True).click()
    settle(card.page)
    return card.locator(".ce-feedback").get_attribute("data-outcome")
