"""The commands and Python snippets of the documentation run as written. `cargo test` runs the Rust ones."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGES = [Path("README.md"), *sorted(Path().glob("docs/*.md")), *sorted(Path().glob("crates/*/README.md"))]

# These take minutes, and the rest of CI builds what they build.
BUILDS = re.compile(r"^(\w+=\S+ )*(cargo|pip) .*", re.MULTILINE)


def blocks(page):
    found = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(language, BUILDS.sub("", code)) for language, code in found if BUILDS.sub("", code).strip()]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=str)
def test_snippets_run(page, tmp_path):
    (tmp_path / "fixtures").symlink_to(Path("fixtures").absolute())
    path = f"{Path(os.environ['BETA_SKELETON']).absolute().parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in blocks(page):
        shell = [sys.executable] if language == "python" else ["bash", "-e", "-o", "pipefail"]
        subprocess.run([*shell, "-c", code], check=True, cwd=tmp_path, env={**os.environ, "PATH": path})


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
