"""A folded "In the package": functions shown from their source, so that a page cannot drift."""

import html
import inspect
import textwrap
from itertools import groupby
from pkgutil import resolve_name

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ...errors import InputError
from ..markup import inline, show_html
from .old_copies import disagrees, in_a_copy


def in_the_package(*names: str, note: str) -> None:
    """Show functions of the package, such as "pod.berens.size_at", in a closed fold.

    `note` ties the chapter's symbols to the names in the code. The functions are named, not
    imported, so that a reader's copy of the course still runs after one of them has moved.
    """
    try:
        sources = [_source(name) for name in names]
    except InputError as refusal:
        if not in_a_copy():
            raise
        disagrees(str(refusal))
        return
    parts = [f"<p>{inline(note)}</p>"]
    for file, of_file in groupby(sources, key=lambda source: source[0]):
        parts.append(f'<p class="lesson-file">From the file <b>{html.escape(file)}</b></p>')
        parts += [_highlighted(code) for _, code in of_file]
    show_html(
        '<details class="lesson-source tex2jax_ignore mathjax_ignore">'
        f"<summary><b>In the package</b> (code, optional)</summary>{''.join(parts)}</details>"
    )


def _source(name: str) -> tuple[str, str]:
    """The file of a function, and its code."""
    try:
        function = resolve_name(f"mapod_teach.{name}")
        file = function.__module__.replace(".", "/") + ".py"
        return file, textwrap.dedent(inspect.getsource(function))
    except (ImportError, AttributeError):
        raise InputError(f"The package has no function `{name}` to show here.") from None


def _highlighted(code: str) -> str:
    """Each line is a block that knows its indent, so that on a phone it wraps under itself."""
    coloured = highlight(code, PythonLexer(), HtmlFormatter(nowrap=True, classprefix="code-"))
    lines = []
    for plain, line in zip(code.splitlines(), coloured.splitlines(), strict=True):
        hang = len(plain) - len(plain.lstrip()) + 2
        lines.append(
            f'<span style="padding-left: {hang}ch; text-indent: -{hang}ch">{line}\n</span>'
        )
    return f"<pre>{''.join(lines)}</pre>"
