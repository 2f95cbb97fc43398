//! The manual as a site with search, with the references for Python and Rust.
//!
//! MkDocs wants all pages in one folder. So they are copied there as they stand in the repository, with every file that
//! they link to, and their links work in both places.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::{cargo, python, root, run};

/// Where `mkdocs.yml` looks for the pages.
const PAGES: &str = "target/site-pages";

/// The theme keeps each cell of a table on one line, and ours hold sentences. It also shrinks the gallery's pictures.
const STYLE: &str = "\
.rst-content table.docutils :is(td, th, code) { white-space: normal; }
.rst-content td img { max-width: none; }
";

/// Builds the site. MkDocs fails if a link or an anchor leads nowhere, or a page is missing from its menu.
pub(crate) fn build() -> Result<()> {
    let pages = root().join(PAGES);
    if pages.exists() {
        fs::remove_dir_all(&pages)?;
    }
    copy_with_links(&pages)?;

    cargo("doc --workspace --locked --all-features --no-deps", &[])?;
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), PathBuf::from);
    copy_folder(&target.join("doc"), &pages.join("rust"))?;
    fs::write(pages.join("rust-reference.md"), rust_reference()?)?;
    let python_reference = "# Python reference\n\n::: beta_skeleton\n\n::: beta_skeleton.dask\n";
    fs::write(pages.join("python-reference.md"), python_reference)?;

    fs::write(pages.join("site.css"), STYLE)?;

    run(python().args(["-m", "mkdocs", "build", "--strict"]))?;
    eprintln!(
        "The site is in target/site. To read it, run `python3 -m http.server --directory target/site`."
    );
    Ok(())
}

/// Copies the README, and all that can be reached from it by links.
fn copy_with_links(pages: &Path) -> Result<()> {
    let repository = root().canonicalize()?;
    let mut waiting = vec![repository.join("README.md")];
    // A file adds its links only once, when it is copied.
    while let Some(file) = waiting.pop() {
        let copy = pages.join(file.strip_prefix(&repository)?);
        if copy.exists() {
            continue;
        }
        fs::create_dir_all(copy.parent().unwrap_or(pages))?;
        fs::copy(&file, &copy).with_context(|| format!("cannot copy {}", file.display()))?;
        if file.extension().is_some_and(|extension| extension == "md") {
            for link in links(&fs::read_to_string(&file)?) {
                let target = file.with_file_name(link).canonicalize();
                waiting
                    .push(target.with_context(|| format!("{} links to {link}", file.display()))?);
            }
        }
    }
    Ok(())
}

/// The relative paths that a page links to.
fn links(page: &str) -> Vec<&str> {
    let mut paths = Vec::new();
    for rest in page.split("](").skip(1) {
        let path = rest.split([')', '#']).next().unwrap_or_default();
        if !path.is_empty() && !path.contains(':') {
            paths.push(path);
        }
    }
    paths
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            copy_folder(&entry.path(), &copy)?;
        } else if entry.path().extension().is_none_or(|extension| extension != "md") {
            // Rustdoc has the licence of a font in Markdown, which MkDocs would take for a page.
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(())
}

/// A page that links to the documentation of each library.
fn rust_reference() -> Result<String> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root().join("crates"))? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| !name.ends_with("-cli") && !name.ends_with("-py"));
    names.sort();
    let mut page = "# Rust reference\n\n".to_owned();
    for name in names {
        page += &format!("- [`{name}`](rust/{}/index.html)\n", name.replace('-', "_"));
    }
    Ok(page)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_links_to_files_are_followed() {
        let page = "[a](a.md#top), ![b](figures/b.svg), [c](https://example.org), [d](#here)";
        assert_eq!(super::links(page), ["a.md", "figures/b.svg"]);
    }
}
