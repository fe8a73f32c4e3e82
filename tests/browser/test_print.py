"""The summary prints on one A4 page, with nothing left out."""

import re

import pytest

import reader
from book_pages import PAGES


@pytest.mark.skipif("summary" not in PAGES, reason="another page is being previewed")
def test_the_summary_prints_on_one_a4_page(new_tab, built):
    tab = new_tab()
    reader.load(tab, built("summary"))
    pdf = tab.pdf(format="A4", prefer_css_page_size=True)
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\.?\d* (\d+)", pdf)
    assert len(sheets) == 1
    assert [int(side) for side in sheets[0]] == pytest.approx([595, 842], abs=2)  # points

    tab.emulate_media(media="print")
    parts = tab.locator("article.bd-article #summary-on-one-page :is(h1, h2, li, tr, img)").all()
    assert parts and all(part.is_visible() for part in parts)
