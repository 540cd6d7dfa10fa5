//! Where a result goes. A file is replaced whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use tempfile::NamedTempFile;

pub(super) enum Output {
    Standard,
    /// A device or a pipe, which cannot be replaced.
    Stream(PathBuf, File),
    File(PathBuf),
}

impl Output {
    /// Finds out now, before any long work, whether the path can be written. `None` and `-` are
    /// standard output.
    pub fn open(path: Option<&Path>) -> Result<Output> {
        match path.filter(|&path| path != Path::new("-")) {
            None => Ok(Output::Standard),
            Some(path) => Output::probe(path).with_context(|| cannot_write(path)),
        }
    }

    fn probe(path: &Path) -> io::Result<Output> {
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let target = match OpenOptions::new().append(true).open(path) {
            // `/dev/stdout` may lead to a file that the shell has open and must keep.
            Ok(file) if !file.metadata()?.is_file() || is_standard_stream(path) => {
                return Ok(Output::Stream(path.into(), file));
            }
            // Replace what a link points to, not the link.
            Ok(_) => fs::canonicalize(path)?,
            Err(error) if error.kind() == ErrorKind::NotFound && !names_folder => path.into(),
            Err(error) => return Err(error),
        };
        draft_beside(&target)?;
        Ok(Output::File(target))
    }

    /// Refuses to replace a file that the run has read.
    pub fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        let Output::File(target) = self else { return Ok(()) };
        let is_target = |input: &&PathBuf| fs::canonicalize(input).is_ok_and(|it| it == *target);
        if let Some(input) = inputs.iter().find(is_target) {
            bail!("{}: this run reads it, so give the output another name", cannot_write(input));
        }
        Ok(())
    }

    /// A reader that has closed its pipe wants no more, which is no error.
    pub fn write(self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let (result, path) = match self {
            Output::Standard => (fill(io::stdout().lock(), content), "standard output".into()),
            Output::Stream(path, file) => (fill(file, content), path),
            Output::File(path) => (replace(&path, content), path),
        };
        match result {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            result => result.with_context(|| cannot_write(&path)),
        }
    }
}

fn is_standard_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn fill(out: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    content(&mut out)?;
    out.flush()
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let draft = draft_beside(path)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    fill(draft.as_file(), content)?;
    // Some file systems report a full disk only here.
    draft.as_file().sync_data()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
    tempfile::Builder::new().prefix(".mmf-").make_in(folder.unwrap_or(Path::new(".")), create)
}
