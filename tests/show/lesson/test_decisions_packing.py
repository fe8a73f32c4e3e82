"""What a task of decisions puts in the page."""

import base64
import gzip
import json
import re

import pytest

import mapod_teach as mt
from mapod_teach.show.lesson import decisions
from mapod_teach.show.lesson.decisions import Mark, Option, Picture, Stage


def test_each_stage_and_picture_is_stored_once_and_none_is_readable(monkeypatch):
    shown = []
    monkeypatch.setattr(decisions, "show_html", shown.append)
    picture = Picture("<svg></svg>", 100, "A caption.", "A picture.")
    end = Stage("End", {"Truth": "A secret"}, picture)
    options = [Option(text, end, Mark("Verdict", text == "Yes", "So.")) for text in ("Yes", "No")]
    decisions.decide(Stage("Start", picture=picture, question="Sign?", options=options))

    assert "A secret" not in shown[0]
    packed = re.search('data-stages="([^"]+)"', shown[0])[1]
    task = json.loads(gzip.decompress(base64.b64decode(packed)))
    assert [stage["picture"] for stage in task["stages"]] == [0, 0]
    assert [option["then"] for option in task["stages"][0]["options"]] == [1, 1]


def test_a_task_needs_a_decision():
    with pytest.raises(mt.InputError, match="nothing to decide"):
        decisions.decide(Stage("End"))
