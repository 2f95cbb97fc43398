//! The peers in C++, which are compiled when they are wanted.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

/// A peer's program, which lasts as long as this value.
pub(crate) struct Peer(TempDir);

impl Peer {
    /// Compiles a source file of this folder. If that fails, this says so and gives `None`.
    pub(crate) fn compile(source: &str) -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/bin/large").join(source);
        let mut compiler = Command::new("c++");
        compiler
            .args(["-std=c++17", "-O3", "-DNDEBUG", "-o"])
            .arg(folder.path().join("peer"))
            .arg(path);
        if compiler.args(["-lgmp", "-lmpfr"]).output().is_ok_and(|done| done.status.success()) {
            return Some(Self(folder));
        }
        eprintln!("The peer {source} is left out, since it needs a C++ compiler, Boost and CGAL.");
        None
    }

    /// What the program prints for some arguments and a text on its standard input.
    pub(crate) fn output(&self, arguments: &[&str], input: &str) -> String {
        let path = self.0.path().join("input.txt");
        std::fs::write(&path, input).unwrap();
        let mut program = Command::new(self.0.path().join("peer"));
        let done = program.args(arguments).stdin(File::open(path).unwrap()).output().unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
        String::from_utf8(done.stdout).unwrap().trim().to_owned()
    }
}
