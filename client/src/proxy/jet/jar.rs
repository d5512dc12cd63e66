//! Reads a jar in parts, off the async threads.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use sha2::{Digest, Sha256};
use tokio::runtime::Handle;

use crate::error::{Error, Result};

/// How much of the file one blocking step hashes, so that a dropped call soon stops reading.
const HASH_STEP: usize = 1 << 20;

/// An open jar. Renaming another file over it does not disturb the upload.
pub(super) struct JarFile {
    file: Arc<File>,
    runtime: Handle,
    pub(super) size: u64,
    pub(super) sha256_hex: String,
}

pub(super) struct Part {
    pub(super) bytes: Vec<u8>,
    pub(super) sha256_hex: String,
}

impl JarFile {
    /// Reads it once, as a member wants the checksum before the first part.
    pub(super) async fn open(runtime: &Handle, path: PathBuf) -> Result<Self> {
        let (file, size) = blocking(runtime, move || {
            // Opening a pipe would wait for its writer.
            if !fs::metadata(&path)?.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let file = File::open(path)?;
            match file.metadata()?.len() {
                0 => Err(io::Error::other("it is empty")),
                size => Ok((Arc::new(file), size)),
            }
        })
        .await?;
        let mut jar = Self { file, runtime: runtime.clone(), size, sha256_hex: String::new() };
        let mut hasher = Sha256::new();
        for offset in (0..size).step_by(HASH_STEP) {
            hasher = jar.read(offset, HASH_STEP, |bytes| hasher.chain_update(bytes)).await?;
        }
        jar.sha256_hex = hex(hasher);
        Ok(jar)
    }

    /// The `length` bytes from `offset`, or as many as the jar has there.
    pub(super) async fn part(&self, offset: u64, length: usize) -> Result<Part> {
        let with_checksum =
            |bytes| Part { sha256_hex: hex(Sha256::new_with_prefix(&bytes)), bytes };
        self.read(offset, length, with_checksum).await
    }

    async fn read<T: Send + 'static>(
        &self,
        offset: u64,
        length: usize,
        digest: impl FnOnce(Vec<u8>) -> T + Send + 'static,
    ) -> Result<T> {
        let (file, left) = (Arc::clone(&self.file), self.size - offset);
        blocking(&self.runtime, move || {
            let mut bytes = vec![0; length.min(left.try_into().unwrap_or(usize::MAX))];
            (&*file).seek(SeekFrom::Start(offset))?;
            (&*file).read_exact(&mut bytes).map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("it shrank while it was read"),
                _ => cause,
            })?;
            Ok(digest(bytes))
        })
        .await
    }
}

async fn blocking<T: Send + 'static>(
    runtime: &Handle,
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Result<T> {
    let result = runtime.spawn_blocking(work).await.map_err(|_| Error::closed())?;
    result.map_err(Error::invalid_argument)
}

fn hex(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
