//! Reading a file into memory. Threads share the work, which is mostly that of getting fresh memory from the system.

use std::fs::File;
use std::io::{self, Read};

/// The content of a file, of which the bytes `start` have been read already.
pub(super) fn read_rest(mut file: File, start: Vec<u8>) -> io::Result<Vec<u8>> {
    #[cfg(unix)]
    let mut bytes = read_in_parallel(&mut file)?.unwrap_or(start);
    #[cfg(not(unix))]
    let mut bytes = start;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads a file from its beginning up to its present length, and goes on from there. A pipe or a small file is left as it
/// is, and gives `None`.
#[cfg(unix)]
fn read_in_parallel(file: &mut File) -> io::Result<Option<Vec<u8>>> {
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    /// A thread reads this many bytes at a time.
    const BYTES_A_TASK: usize = 1 << 19;

    let metadata = file.metadata()?;
    let length = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    if !metadata.is_file() || length <= BYTES_A_TASK {
        return Ok(None);
    }
    let mut bytes = bytemuck::try_zeroed_vec(length).map_err(|()| io::ErrorKind::OutOfMemory)?;
    let tasks = bytes.par_chunks_mut(BYTES_A_TASK).enumerate();
    tasks.try_for_each(|(task, part)| file.read_exact_at(part, (task * BYTES_A_TASK) as u64))?;
    file.seek(SeekFrom::Start(metadata.len()))?;
    Ok(Some(bytes))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn files_of_any_length_are_read_whole() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for length in [4, 1000, 1 << 19, (1 << 19) + 1, 3 << 19, 2_000_003] {
            let content = Vec::from_iter((0..length).map(|_| rng.u8(..)));
            let mut written = tempfile::NamedTempFile::new().unwrap();
            written.write_all(&content).unwrap();
            let (mut file, mut start) = (written.reopen().unwrap(), vec![0; 4]);
            file.read_exact(&mut start).unwrap();
            assert!(read_rest(file, start).unwrap() == content, "{length} bytes");
        }
    }
}
