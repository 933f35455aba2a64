"""Where the data that iiiv ships lie."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the data inside the package; a checkout keeps it at the top.
ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parents[1]
ASSESSMENTS = ROOT / "assessments"
ALLOYS = ASSESSMENTS / "alloys"
COMMON = ASSESSMENTS / "common"
