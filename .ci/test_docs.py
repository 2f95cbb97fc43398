"""The commands and Python snippets of the documentation run as written. `cargo test` runs the Rust ones."""

import inspect
import os
import re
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


def blocks(page):
    found = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(language, BUILDS.sub("", code)) for language, code in found if BUILDS.sub("", code).strip()]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=str)
def test_snippets_run(page, tmp_path):
    (tmp_path / "fixtures").symlink_to(Path("fixtures").absolute())
    path = f"{Path(os.environ['BETA_SKELETON']).absolute().parent}{os.pathsep}{os.environ['PATH']}"
    # Each language's snippets are one script, so that a later one can go on from an earlier.
    for language in dict.fromkeys(language for language, _ in blocks(page)):
        code = "".join(text for block_language, text in blocks(page) if block_language == language)
        shell = [sys.executable] if language == "python" else ["bash", "-e", "-o", "pipefail"]
        subprocess.run(
            [*shell, "-c", code],
            check=True,
            cwd=tmp_path,
            env={**os.environ, "PATH": path, "MPLBACKEND": "agg"},
        )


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
