"""Runs the example notebooks, and keeps their stored outputs small."""

import base64
import io
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

NOTEBOOKS = sorted((Path(__file__).parents[2] / "examples").glob("*.ipynb"))
_WIDEST = 900  # pixels


def small_png(source: Path | io.BytesIO) -> bytes:
    """Return a picture at the size of a screen, with a palette."""
    picture = Image.open(source).convert("RGB")
    picture.thumbnail((_WIDEST, 4 * _WIDEST), Image.Resampling.LANCZOS)
    picture.quantize(64, Image.Quantize.FASTOCTREE).save(out := io.BytesIO(), "PNG", optimize=True)
    return out.getvalue()


def executed(path: Path, folder: Path) -> nbformat.NotebookNode:
    """Return a notebook that has been run in that folder, with nothing in it of this machine."""
    notebook = nbformat.read(path, 4)
    metadata, options = dict(notebook.metadata), {"metadata": {"path": folder}}
    NotebookClient(notebook, timeout=300, record_timing=False, resources=options).execute()
    notebook.metadata = nbformat.from_dict(metadata)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        for output in cell.outputs:
            if output.get("name") == "stderr":  # a warning begins with the path of its caller
                lines = (line for line in output.text.splitlines(True) if not line[0].isspace())
                output.text = "".join(line.split(": ", 1)[-1] for line in lines)
            data = output.get("data", {})
            if "image/png" in data:
                picture = io.BytesIO(base64.b64decode(data["image/png"]))
                data["image/png"] = base64.b64encode(small_png(picture)).decode()
            if "image/png" in data or "text/html" in data:
                data["text/plain"] = "(a figure)" if "image/png" in data else "(a table)"
    return notebook


def said(notebook: nbformat.NotebookNode) -> str:
    """Return the text and the tables among a notebook's outputs."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    data = (output.get("data", {"text/plain": output.get("text")}) for output in outputs)
    return "\n".join(own.get("text/html") or own["text/plain"] for own in data)
