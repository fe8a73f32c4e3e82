"""Many pictures in one page, packed small for its script to unpack."""

import base64
import gzip
import json
from collections.abc import Iterable


def packed(svgs: Iterable[str], **content: object) -> str:
    """The pictures and other content as text. Each SVG element is stored once, if shared."""
    parts: dict[str, int] = {}
    pictures = [[parts.setdefault(part, len(parts)) for part in svg.split("<")] for svg in svgs]
    whole = {"parts": list(parts), "pictures": pictures, **content}
    text = json.dumps(whole, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), mtime=0)).decode()
