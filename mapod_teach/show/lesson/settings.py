"""Tell a reader, once, that the text no longer describes the settings of the notebook."""

from collections.abc import Mapping
from typing import Any

from IPython import get_ipython

from ..markup import inline, show_html

CHANGED = "lesson-changed"  # the class of the notice


def watch_settings(written_for: Mapping[str, object]) -> None:
    shell: Any = get_ipython()
    if shell is None or not written_for:
        return
    for earlier in list(shell.events.callbacks["post_run_cell"]):  # "Run All" starts afresh
        if isinstance(earlier, _Watch):
            shell.events.unregister("post_run_cell", earlier)
    shell.events.register("post_run_cell", _Watch(shell.user_ns, written_for))


class _Watch:
    def __init__(self, names: Mapping[str, object], written_for: Mapping[str, object]) -> None:
        self.names, self.written_for = names, written_for
        self.told = False

    def __call__(self, result: Any) -> None:
        cell = result.info.raw_cell if result else ""
        if self.told or "lesson.start(" in cell:  # there the values are those of the last run
            return
        changed = [
            f"`{name} = {value!r}`"
            for name, value in self.written_for.items()
            if _shown(self.names.get(name, value)) != _shown(value)
        ]
        if changed:
            self.told = True
            text = inline(
                f"The text, its pictures and its sliders use {', '.join(changed)}. "
                "The code that you see follows your settings, so its numbers will differ from "
                "the text. That is fine: compare them."
            )
            show_html(f'<p class="lesson-notice {CHANGED}"><b>Your own settings.</b> {text}</p>')


def _shown(value: object) -> str:
    """So that 200 and 200.0 are the same, and any two values can be compared."""
    return repr(value).removesuffix(".0")
