"""The commands and Python snippets of the documentation run, and give the output and the pictures that it shows.

`cargo test` runs the Rust ones. With `DRAW_FIGURES` set, this writes the output and the pictures into the documentation.
"""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import beta_skeleton
import beta_skeleton.dask
import pytest

PAGES = [
    Path("README.md"),
    Path("CHANGELOG.md"),
    *sorted(Path().glob("docs/*.md")),
    *sorted(Path().glob("crates/*/README.md")),
]

# These take minutes, and the rest of CI builds what they build.
BUILDS = re.compile(r"^(\w+=\S+ )*(cargo|pip) .*", re.MULTILINE)


# A snippet, and the block of text that follows it at once, which is what it prints.
SNIPPET = re.compile(r"^(```(sh|python)\n(.*?)^```\n)(?:\n```text\n.*?^```\n)?", re.MULTILINE | re.DOTALL)

SEPARATOR = "-- the next snippet --"
RUNNERS = {
    "python": ([sys.executable], f"print('{SEPARATOR}')\n"),
    "sh": (["bash", "-e", "-o", "pipefail"], f"echo '{SEPARATOR}'\n"),
}


def printed(snippets, language, folder):
    """What each snippet of a language prints. They are one script, so that a later one can go on from an earlier."""
    codes = [BUILDS.sub("", snippet[3]) for snippet in snippets if snippet[2] == language]
    runner, separator = RUNNERS[language]
    path = f"{Path(os.environ['BETA_SKELETON']).absolute().parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [*runner, "-c", separator.join(codes)],
        check=True,
        cwd=folder,
        env={**os.environ, "PATH": path, "MPLBACKEND": "agg"},
        stdout=subprocess.PIPE,
        text=True,
    )
    return done.stdout.split(f"{SEPARATOR}\n")


def check(path, text):
    if "DRAW_FIGURES" in os.environ:
        path.write_text(text)
    assert path.read_text() == text, f"{path} is stale; run this test with DRAW_FIGURES=1"


@pytest.mark.parametrize("page", [page for page in PAGES if SNIPPET.search(page.read_text())], ids=str)
def test_snippets_give_what_the_page_shows(page, tmp_path):
    (tmp_path / "fixtures").symlink_to(Path("fixtures").absolute())
    text = page.read_text()
    outputs = {language: printed(SNIPPET.finditer(text), language, tmp_path) for language in RUNNERS}

    def with_output(snippet):
        output = outputs[snippet[2]].pop(0)
        return f"{snippet[1]}\n```text\n{output}```\n" if output else snippet[1]

    check(page, SNIPPET.sub(with_output, text))
    for name in re.findall(r"\]\(figures/(example-[^)]+)\)", text):
        check(page.parent / "figures" / name, (tmp_path / name.removeprefix("example-")).read_text())


def test_the_commands_of_the_gallery_run(tmp_path):
    folder = shutil.copytree("fixtures/riverside", tmp_path / "riverside")
    lines = re.findall(r"^\|.*`beta-skeleton (.*)` \|$", Path("README.md").read_text(), re.MULTILINE)
    assert len(lines) >= 12
    for line in lines:
        subprocess.run([os.environ["BETA_SKELETON"], *line.split()], check=True, cwd=folder)
        assert (folder / line.split()[-1]).stat().st_size > 0


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_python_reference_has_every_name_and_argument():
    text = Path("docs/python.md").read_text()
    for module in (beta_skeleton, beta_skeleton.dask):
        for name in set(module.__all__) - {"__version__"}:
            value = getattr(module, name)
            is_class = inspect.isclass(value)
            members = (
                [*dir(value), *value.__dataclass_fields__]
                if is_class
                else inspect.signature(value).parameters
            )
            words = {name, *(word for word in members if not word.startswith("_"))} - {"options"}
            assert [word for word in words if not re.search(rf"`[^`\n]*\b{word}\b", text)] == [], name
