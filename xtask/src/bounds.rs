//! Each use of an error bound has a name of its own, and a test that fails when that use is set to zero.
//!
//! `crates/seg-predicates/src/error_bound.rs` has the macro that names a use, and the function that tests it.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};

use crate::sources::{self, Source};

pub(crate) fn check() -> Result<()> {
    for (name, sources) in sources::of_all_crates()? {
        check_crate(&sources).with_context(|| format!("in {name}"))?;
    }
    Ok(())
}

fn check_crate(sources: &[Source]) -> Result<()> {
    let mut tested = BTreeSet::new();
    for source in sources {
        tested.extend(names_after(&source.text, "assert_needed("));
    }
    let mut used = BTreeSet::new();
    for source in sources {
        let path = source.path.display();
        for name in names_after(&source.text, "error_bound!(") {
            ensure!(used.insert(name), "{path} has a second use of the bound {name:?}");
            ensure!(tested.contains(name), "the bound {name:?} in {path} has no test");
        }
    }
    Ok(())
}

/// The string literals that follow the opening of a call, outside comments.
fn names_after<'a>(text: &'a str, opening: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (start, _) in text.match_indices(opening) {
        let line_so_far = text[..start].rsplit('\n').next().unwrap_or_default();
        if !line_so_far.contains("//")
            && let Some(literal) = text[start + opening.len()..].trim_start().strip_prefix('"')
            && let Some((name, _)) = literal.split_once('"')
        {
            names.push(name);
        }
    }
    names
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bound_without_a_test_or_with_two_uses_is_refused() {
        let passes = |code, tests| {
            super::check_crate(&crate::sources::of_texts(&[("a.rs", code), ("tests.rs", tests)]))
                .is_ok()
        };
        let test = "assert_needed(\n    \"cut\", 9, is_right)";
        assert!(passes(r#"error_bound!("cut", 1.0)"#, test));
        assert!(!passes(r#"error_bound!("ray", 1.0)"#, test));
        assert!(!passes(r#"error_bound!("cut", 1.0)"#, r#"// assert_needed("cut", 9, is_right)"#));
        assert!(!passes(r#"error_bound!("cut", 1.0) + error_bound!("cut", 2.0)"#, test));
    }
}
