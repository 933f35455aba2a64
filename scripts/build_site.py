"""Build the manual as a searchable site in build/site, with MkDocs. A warning fails the build."""

import os
import re
import shutil
import subprocess
import sys
import warnings

from manual import generated
from manual.examples import PAGES, ROOT
from manual.notebooks import NOTEBOOKS

import iiiv

# The pages link to one another as they lie in the repository, so its layout is kept.
LINKED = "docs", "figures", "tdb", "examples", "LICENSE", "CITATION.cff", "assessments/common"
source = ROOT / "build" / "manual"
shutil.rmtree(source, ignore_errors=True)
(source / "systems").mkdir(parents=True)
for name in LINKED:
    (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)

pages = {str(page.relative_to(ROOT)): page.read_text("utf-8") for page in PAGES}
for name, text in pages.items():  # a notebook has a page, and the folder of TDBs a list
    text = re.sub(r"\.ipynb\)", ".md)", text)
    pages[name] = re.sub(r"\]\(((?:\.\./)?)tdb\)", r"](\1systems/index.md)", text)
pages |= {f"examples/{path.stem}.md": generated.notebook_page(path) for path in NOTEBOOKS}
pages["docs/options.md"] = generated.command_reference()
pages["docs/functions.md"] = generated.function_reference()
pages["docs/results.md"] = generated.result_reference()
pages["systems/index.md"] = generated.list_of_systems()
with warnings.catch_warnings(action="ignore", category=iiiv.IiivWarning):  # each page has them
    for assessment in iiiv.assessments():
        page = generated.system_page(assessment, ROOT / "figures")
        pages[f"systems/{assessment.tdb.stem}.md"] = page
for name, text in pages.items():
    (source / name).write_text(text, "utf-8")

quiet_theme = os.environ | {"NO_MKDOCS_2_WARNING": "1"}  # its notice is not about these pages
command = sys.executable, "-m", "mkdocs", "build", "--strict"
subprocess.run(command, cwd=ROOT, env=quiet_theme, check=True)
print("The manual is build/site/index.html")
