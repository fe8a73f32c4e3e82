"""The two capstones, as a reader with the built site alone meets them."""

import pytest
from playwright.sync_api import expect

import reader

LADDER, FIELD = "19_capstone", "23_qualification"
UP_TO_ROBUST = ["Climb to Binomial-Berens", "Climb to the robust method"]
TIGHT_CRACKS = ["2", "1 to 4 mm", "−12 dB"]


@pytest.mark.parametrize(
    ("name", "choices", "score", "words"),
    [
        (LADDER, ["5", *UP_TO_ROBUST, "a90/95", "Not qualified", "not shown"], 4, "by chance"),
        (LADDER, ["5", "Keep", "a90:", "Qualified", "In the plant"], 0, "Unsafe"),
        (FIELD, [*TIGHT_CRACKS, "joined", "a90/95 does not"], 4, "partly closed"),
        (FIELD, [*TIGHT_CRACKS, "Simulation", "Sign"], 2, "Unsafe"),
        (FIELD, ["5", "0.1 to 0.4", "160", "Simulation", "Sign"], 0, "machined ones"),
    ],
)
def test_decisions_are_final_and_are_marked_only_at_the_end(
    new_tab, built, name, choices, score, words
):
    tab = new_tab(viewport=reader.PHONE)
    reader.load(tab, built(name))
    task = tab.locator(".decisions")
    for text in choices:
        assert words not in task.inner_text()
        assert task.locator(".decisions-score, .decisions-right, .decisions-wrong").count() == 0
        task.locator(f"fieldset:enabled button:text-matches('{text}')").press("Enter")
    expect(task.locator(".decisions-score")).to_contain_text(f"{score} of 4")
    expect(task).to_contain_text(words)
    assert task.locator("fieldset:enabled").count() == 0
    for picture in task.locator("img").all():
        picture.evaluate("picture => picture.decode()")
    assert tab.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0

    task.get_by_text("Start again").click()
    expect(task.locator(".decisions-stage")).to_have_count(1)
