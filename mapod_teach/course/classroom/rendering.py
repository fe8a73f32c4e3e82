"""Fill a template. Jinja2 escapes every text, unless it is `Markup`."""

from typing import Any

import jinja2

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("mapod_teach.course.classroom"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, **parts: Any) -> bytes:
    return _TEMPLATES.get_template(template).render(**parts).encode()
