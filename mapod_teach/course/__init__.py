"""Build or open a course folder: one that holds `_config.yml`, `_toc.yml` and `book/`."""

from .folder import build_page, build_site, open_lab

__all__ = ["build_page", "build_site", "open_lab"]
