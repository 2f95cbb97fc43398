//! Within a crate, the modules of one folder import each other in no circle.
//!
//! A module stands here for itself and all that is below it. An import through a re-export counts for the module that
//! defines the item. A parent may use its children and they may use it, and tests may use anything.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use syn::{Item, UseTree};

use crate::sources::{self, Source};

/// The names on the way from the crate's root to a module or an item.
type Path = Vec<String>;

/// A name that a module imports, and the path that it has in the crate.
struct Import {
    name: String,
    path: Path,
}

pub(crate) fn check() -> Result<()> {
    for (name, sources) in sources::of_all_crates()? {
        check_crate(&sources).with_context(|| format!("in {name}"))?;
    }
    Ok(())
}

fn check_crate(sources: &[Source]) -> Result<()> {
    let modules = imports_by_module(sources)?;
    let mut uses: BTreeMap<Path, BTreeSet<Path>> = BTreeMap::new();
    for (module, imports) in &modules {
        for import in imports {
            let home = home_of(&import.path, &modules);
            let shared =
                module.iter().zip(&home).take_while(|(first, second)| first == second).count();
            if shared < module.len() && shared < home.len() {
                uses.entry(module[..=shared].to_vec())
                    .or_default()
                    .insert(home[..=shared].to_vec());
            }
        }
    }
    // Take away each module that uses none of those that are left. What remains is in a circle, or leads to one.
    while let Some(free) =
        uses.iter().find(|(_, used)| used.iter().all(|other| !uses.contains_key(other)))
    {
        let free = free.0.clone();
        uses.remove(&free);
    }
    let names = Vec::from_iter(uses.keys().map(|module| module.join("::")));
    ensure!(names.is_empty(), "there is a circle of imports among {}", names.join(", "));
    Ok(())
}

fn imports_by_module(sources: &[Source]) -> Result<BTreeMap<Path, Vec<Import>>> {
    let mut modules = BTreeMap::new();
    for source in sources {
        let stem = source.path.with_extension("");
        let mut module =
            Path::from_iter(stem.iter().map(|name| name.to_string_lossy().into_owned()));
        module.pop_if(|name| ["mod", "lib", "main"].contains(&name.as_str()));
        if module.iter().any(|name| name == "tests") {
            continue;
        }
        let file = syn::parse_file(&source.text)
            .with_context(|| format!("cannot parse {}", source.path.display()))?;
        let mut imports = Vec::new();
        for item in &file.items {
            if let Item::Use(statement) = item {
                add_imports(&statement.tree, module.clone(), &mut imports);
            }
        }
        modules.insert(module, imports);
    }
    Ok(modules)
}

/// Another crate's name is taken for an item of the importing module, and so leads to no other module.
fn add_imports(tree: &UseTree, mut path: Path, imports: &mut Vec<Import>) {
    match tree {
        UseTree::Path(step) => {
            match step.ident.to_string().as_str() {
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                "self" => {}
                name => path.push(name.to_owned()),
            }
            add_imports(&step.tree, path, imports);
        }
        UseTree::Group(group) => {
            for member in &group.items {
                add_imports(member, path.clone(), imports);
            }
        }
        UseTree::Name(item) => {
            path.push(item.ident.to_string());
            imports.push(Import { name: item.ident.to_string(), path });
        }
        UseTree::Rename(item) => {
            path.push(item.ident.to_string());
            imports.push(Import { name: item.rename.to_string(), path });
        }
        UseTree::Glob(_) => imports.push(Import { name: "*".to_owned(), path }),
    }
}

/// The module that defines what a path names.
fn home_of(path: &[String], modules: &BTreeMap<Path, Vec<Import>>) -> Path {
    let mut path = path.to_vec();
    let mut module = Path::new();
    // A chain of re-exports meets no module twice.
    for _ in 0..modules.len() {
        let length =
            (0..=path.len()).rfind(|&length| modules.contains_key(&path[..length])).unwrap_or(0);
        module = path[..length].to_vec();
        let mut imports = modules.get(&module).into_iter().flatten();
        match imports.find(|import| Some(&import.name) == path.get(length)) {
            Some(re_export) => path = re_export.path.clone(),
            None => break,
        }
    }
    module
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_circle_through_a_re_export_is_found() {
        let check = |low| {
            super::check_crate(&crate::sources::of_texts(&[
                ("lib.rs", "pub use high::High;"),
                ("high/mod.rs", "use part::Part;"),
                ("high/part.rs", "use super::High; use crate::{low::{self, Low}};"),
                ("low.rs", low),
            ]))
        };
        assert!(check("use std::fmt;").is_ok());
        let error = check("use crate::High;").unwrap_err();
        assert_eq!(error.to_string(), "there is a circle of imports among high, low");
    }
}
