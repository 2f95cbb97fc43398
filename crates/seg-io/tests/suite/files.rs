//! Files appear whole or not at all.

use std::{fs, io};

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.csv");
    seg_io::write_file(&path, |out| out.write_all(b"old")).unwrap();
    let failed = seg_io::write_file(&path, |out| {
        out.write_all(&[0; 100_000]).and(Err(io::Error::other("full")))
    });
    assert!(failed.is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
