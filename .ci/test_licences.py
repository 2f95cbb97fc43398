"""Each crate's package has the licences as files of its own, since Windows checks a symbolic link out as a stub."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def test_each_crate_has_a_copy_of_each_licence():
    manifests = list(ROOT.glob("crates/*/Cargo.toml"))
    assert manifests
    for manifest in manifests:
        for name in ("LICENSE-APACHE", "LICENSE-MIT"):
            copy = manifest.with_name(name)
            assert not copy.is_symlink() and copy.read_bytes() == (ROOT / name).read_bytes(), copy
