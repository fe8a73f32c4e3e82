import pytest

from book_pages import ROOT
from mapod_teach.course import build_page, build_site, open_lab
from mapod_teach.errors import InputError


@pytest.mark.parametrize("action", [build_site, open_lab])
def test_a_folder_with_no_course_is_refused_and_left_alone(tmp_path, action):
    with pytest.raises(InputError, match="not a course folder"):
        action(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_an_unknown_page_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"no page book/berens\.md.*01_pod_curve"):
        build_page(ROOT, "berens")
