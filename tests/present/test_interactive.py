"""The diagram that zooms, in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import iiiv
from iiiv.present.figures.interactive import page

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), ""
)
# Runs after the page's own script, and uses it as a reader would.
READER = """<pre id="seen"></pre><script>
(async () => {
  const plot = document.querySelector(".panel"), seen = {};
  const rest = () => new Promise(go => setTimeout(go, 300));
  const at = (across, up) => {
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const clientX = box.left + across * box.width, clientY = box.bottom - up * box.height;
    return {clientX, clientY, bubbles: true, buttons: 0};
  };
  const point = async (across, up) => {
    plot.dispatchEvent(new PointerEvent("pointermove", at(across, up)));
    await rest();
    return document.getElementById("readout").textContent;
  };
  await rest();
  seen.tie = await point(0.3, 0.6);
  seen.drawn = plot.querySelectorAll(".shapelayer path").length;
  seen.melt = await point(0.05, 0.98);
  const area = plot.querySelector(".nsewdrag");
  area.dispatchEvent(new MouseEvent("mousedown", {...at(0.2, 0.8), buttons: 1}));
  document.dispatchEvent(new MouseEvent("mousemove", {...at(0.4, 0.5), buttons: 1}));
  document.dispatchEvent(new MouseEvent("mouseup", at(0.4, 0.5)));
  await rest();
  seen.zoomed = [...plot.layout.xaxis.range];
  document.getElementById("log").click();
  await rest();
  seen.scale = plot.layout.xaxis.type;
  seen.dilute = await point(0.9, 0.3);
  document.getElementById("seen").textContent = JSON.stringify(seen);
})();
</script>"""


def seen_in_browser(file):
    file.write_text(file.read_text("utf-8").replace("</body>", READER + "</body>"), "utf-8")
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = [BROWSER, "--headless", "--disable-gpu", "--window-size=1000,800", *offline]
    command += ["--no-sandbox"] * (os.geteuid() == 0)  # it does not start as root otherwise
    command += [f"--user-data-dir={file.parent / 'profile'}", "--virtual-time-budget=20000"]
    done = subprocess.run(
        [*command, "--dump-dom", file.as_uri()],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=True,
    )
    return json.loads(html.unescape(re.search(r'<pre id="seen">(.*?)</pre>', done.stdout)[1]))


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_it_shows_the_tie_line_and_pressure_zooms_and_turns_logarithmic_offline(cli, tmp_path):
    assert cli("diagram", "ga-as", "-o", "ga-as.html").status == 0
    seen = seen_in_browser(tmp_path / "ga-as.html")
    for text in (seen["tie"], seen["dilute"]):
        pattern = r"T = ([\d.]+) K.*liquid at (\S+) and GaAs at 0.5.*pressure: (\S+) bar"
        T, x, P = map(float, re.search(pattern, text, re.S).groups())
        (exact,) = iiiv.liquidus("ga-as", T, branch="Ga")
        assert (x, P * 1e5) == pytest.approx((exact.x, exact.total_pressure), rel=0.01)
    assert seen["drawn"] == 1
    assert "One phase" in seen["melt"]
    assert seen["zoomed"] == pytest.approx([0.2, 0.4], abs=0.01)
    assert seen["scale"] == "log"


def test_pages_share_one_script_and_keep_a_users_text_as_text(tmp_path):
    tdb = iiiv.export("ga-sb", tmp_path / "<script>.tdb")
    iiiv.diagram(tdb, tmp_path / "a.html")
    iiiv.plot(iiiv.melt("GaAs", [900, 1000]), tmp_path / "b.html")
    assert [file.name for file in tmp_path.glob("*.js")] == ["plotly.min.js"]
    for name in "ab":
        text = (tmp_path / f"{name}.html").read_text("utf-8")
        assert (text.count("<script"), "http" in text) == (2, False)


def test_a_contour_keeps_its_points():
    figure = iiiv.diagram("ga-in-as-p", kind="gap", T=800)
    drawn = sum(
        len(path.vertices) for own in figure.axes[0].collections for path in own.get_paths()
    )
    data = json.loads(re.search(r"warning} = (.*);", page(figure))[1])
    assert (
        sum(len(t["x"]) for t in data["panels"][0]["traces"] if not t["showlegend"]) == drawn > 500
    )
