"""A task of several decisions, which are final and are marked only at the end.

Every path is worked out beforehand, so it is the same in a kernel and in the site. The stages are
packed: no search of the page, and no print, shows one before the reader reaches it.
"""

import html
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field

from matplotlib.figure import Figure

from ...errors import InputError
from ..markup import ASSETS, show_html
from ..pictures import page_width, to_svg
from .packing import packed


@dataclass(frozen=True)
class Picture:
    svg: str
    width: int
    caption: str
    alt: str

    @classmethod
    def of(cls, drawing: Figure, *, caption: str, alt: str) -> "Picture":
        return cls(to_svg(drawing), page_width(drawing), caption, alt)


@dataclass(frozen=True)
class Mark:
    topic: str
    right: bool
    why: str


@dataclass(frozen=True)
class Option:
    text: str
    then: "Stage"
    mark: Mark | None = None


@dataclass(frozen=True, eq=False)
class Stage:
    """What the reader sees before one decision. One with no options is an end, and shows the marks.

    All text is plain. Several options may lead to one stage, and stages may share a picture.
    """

    title: str
    facts: Mapping[str, str] = field(default_factory=dict)
    picture: Picture | None = None
    question: str = ""
    options: Sequence[Option] = ()


def decide(first: Stage) -> None:
    """Show the first stage, and each later one when the reader has decided."""
    if len(first.options) < 2:
        raise InputError("The first stage has nothing to decide. Give it two options or more.")
    script = (ASSETS / "decisions.js").read_text(encoding="utf-8")
    show_html(
        f'<lesson-decisions class="decisions" data-stages="{_packed(first)}">'
        f"<p>{html.escape(first.question)} This task needs JavaScript. "
        "In JupyterLab, run this cell.</p>"
        f"</lesson-decisions><script>{script}</script>"
    )


def _packed(first: Stage) -> str:
    stages = _numbered(first)
    shown = dict.fromkeys(stage.picture for stage in stages if stage.picture)
    pictures = {picture: number for number, picture in enumerate(shown)}
    return packed(
        (picture.svg for picture in pictures),
        labels=[{"width": p.width, "caption": p.caption, "alt": p.alt} for p in pictures],
        stages=[_record(stage, stages, pictures) for stage in stages],
    )


def _numbered(first: Stage) -> dict[Stage, int]:
    numbers: dict[Stage, int] = {}
    waiting = [first]
    while waiting:
        stage = waiting.pop()
        if stage not in numbers:
            numbers[stage] = len(numbers)
            waiting += [option.then for option in stage.options]
    return numbers


def _record(
    stage: Stage, stages: Mapping[Stage, int], pictures: Mapping[Picture, int]
) -> dict[str, object]:
    options = [
        {"text": each.text, "then": stages[each.then], "mark": each.mark and asdict(each.mark)}
        for each in stage.options
    ]
    return {
        "title": stage.title,
        "facts": list(stage.facts.items()),
        "picture": stage.picture and pictures[stage.picture],
        "question": stage.question,
        "options": options,
    }
