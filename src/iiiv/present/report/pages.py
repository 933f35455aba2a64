"""HTML pages. They are static, and need nothing but the files beside them."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from iiiv.files.text import write_file
from iiiv.version import __version__


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("iiiv.present.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def write_page(path: Path, template: str, **values: Any) -> None:
    page = _environment().get_template(f"{template}.html")
    write_file(path, page.render(version=__version__, **values))
