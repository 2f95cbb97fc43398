//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Creates or replaces a file with what `write` gives. If anything fails, the path is left as it was.
///
/// A link is followed. A device or a pipe, which cannot be replaced, is written to directly.
///
/// # Errors
/// If `write` or the file system fails.
pub fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fill(&File::create(path)?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    // An ordinary new file, so that it gets ordinary permissions.
    let temporary = tempfile::Builder::new()
        .prefix(".beta-skeleton-")
        .make_in(path.parent().unwrap_or(&path), |name| File::create_new(name))?;
    fill(temporary.as_file())?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    temporary.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// Creates or replaces a file as [`write_file`] does, but gives up as soon as `proceed` says no.
pub(super) fn write_while(
    path: &Path,
    proceed: &dyn Fn() -> bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    write_file(path, |out| {
        let mut out = Interruptible { out, proceed };
        write(&mut out)?;
        out.flush()
    })
}

struct Interruptible<'a> {
    out: &'a mut dyn Write,
    proceed: &'a dyn Fn() -> bool,
}

impl Interruptible<'_> {
    /// Fails if the work may not proceed. The error is not of the kind `Interrupted`, after which a writer tries again.
    fn check(&self) -> io::Result<()> {
        if (self.proceed)() { Ok(()) } else { Err(io::Error::other("interrupted")) }
    }
}

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check().and_then(|()| self.out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.check().and_then(|()| self.out.flush())
    }
}
