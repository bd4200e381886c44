//! A temporary file that holds vertices until they are exported, so that a large city is never in
//! memory as a whole.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::platform::locked;

/// The file has no name, so it goes when the program ends, however that happens.
#[derive(Debug)]
pub(crate) struct Spool(Mutex<File>);

/// Where finished shapes go: to a spool, or with `None` nowhere but memory.
pub(crate) type Store<'a> = Option<&'a Arc<Spool>>;

/// Some words in a [`Spool`].
#[derive(Clone, Debug)]
pub(super) struct Record {
    spool: Arc<Spool>,
    start: u64,
    words: usize,
}

impl Spool {
    /// A spool on the disk that `output` is bound for. The system's temporary folder may be in memory.
    pub fn beside(output: &Path) -> io::Result<Arc<Self>> {
        let folder = output.parent().filter(|folder| *folder != Path::new(""));
        let file = tempfile::tempfile_in(folder.unwrap_or(Path::new(".")))?;
        Ok(Arc::new(Self(file.into())))
    }

    pub(super) fn write(self: &Arc<Self>, words: &[[u8; 4]]) -> io::Result<Record> {
        let mut file = locked(&self.0);
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(words.as_flattened())?;
        Ok(Record {
            spool: self.clone(),
            start,
            words: words.len(),
        })
    }
}

impl Record {
    pub fn read(&self) -> io::Result<Vec<[u8; 4]>> {
        let mut words = vec![[0; 4]; self.words];
        let mut file = locked(&self.spool.0);
        file.seek(SeekFrom::Start(self.start))?;
        file.read_exact(words.as_flattened_mut())?;
        Ok(words)
    }
}
