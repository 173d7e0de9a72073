"""Run the tutorials, and refresh their outputs, their figures and their scripts in examples/.

python docs/tutorials/make.py [NAME ...]
"""

import contextlib
import io
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

FOLDER = Path(__file__).resolve().parent
STEP = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)
"""A block of code, and the output that is shown under it."""


def run(code, namespace):
    """What the code prints, with long lines folded."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, namespace)
    lines = printed.getvalue().splitlines()
    return "".join(f"{textwrap.fill(line, 100)}\n" for line in lines)


def script_of(page):
    text = page.read_text("utf-8")
    title = f'"""{text.splitlines()[0][2:]} See docs/tutorials/{page.name}."""\n'
    return "\n".join([title, *(code for code, _ in STEP.findall(text))])


def refresh(page):
    namespace = {}

    def with_output(step):
        printed = run(step[1], namespace)
        return f"```python\n{step[1]}```\n" + f"\n```text\n{printed}```\n" * bool(printed)

    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        page.write_text(STEP.sub(with_output, page.read_text("utf-8")), "utf-8")
        with Image.open(f"{page.stem}.png") as image:
            small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    small.save(FOLDER.parent / "images" / f"{page.stem}.png", optimize=True)
    script = FOLDER.parents[1] / "examples" / f"{page.stem}.py"
    script.write_text(script_of(page), "utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", script], check=True)


if __name__ == "__main__":
    plt.switch_backend("Agg")
    plt.rcParams["savefig.dpi"] = 120
    for page in sorted(FOLDER.glob("*.md")):
        if page.stem in sys.argv[1:] or len(sys.argv) == 1:
            refresh(page)
