//! Writes files. A failed write never harms the file that it would replace, and no write harms an input.

use std::io;
use std::path::Path;
use std::sync::Arc;

use amort_machine::Limits;
use amort_machine::cek::{Depth, Halt, Machine};
use amort_tracefmt::{PartialFile, Recorder, Trace};

use crate::input::{is_source_name, was_read};
use crate::status::{Failure, Result};

/// Runs a machine that has taken no step, and records it in a trace file.
pub fn record(
    machine: &mut Machine,
    recorder: &Recorder,
    limits: &Limits,
    path: &Path,
) -> Result<()> {
    let recorded = record_measuring(machine, recorder, limits, path, &mut Depth::default())?;
    recorded.refusal.map_or(Ok(()), Err)
}

pub struct Recorded {
    pub halt: Halt,
    /// Why the older file stays, if it does.
    pub refusal: Option<Failure>,
}

/// As [`record`], and measures how deep the stack gets. A run that reaches something unsupported
/// had bad input, so it replaces only a trace of the same kind.
pub fn record_measuring(
    machine: &mut Machine,
    recorder: &Recorder,
    limits: &Limits,
    path: &Path,
    depth: &mut Depth,
) -> Result<Recorded> {
    if is_source_name(path) && path.exists() {
        return Err(Failure::cannot("record to", path, "that would overwrite a source file"));
    }
    spare_inputs(path)?;
    let mut file = create(path)?;
    let halt = recorder.record_measuring(machine, limits, &mut file, depth).map_err(|error| {
        let kept = file.partial_path().display();
        Failure::cannot("write", path, format!("{error}; what was written is in {kept}"))
    })?;
    if matches!(&halt, Halt::Stuck(stuck) if stuck.is_unsupported()) && is_worth_keeping(path) {
        file.discard();
        let why = "the run reaches something unsupported, so the older file is kept";
        return Ok(Recorded { halt, refusal: Some(Failure::cannot("record to", path, why)) });
    }
    file.finish().map_err(|error| Failure::cannot("write", path, error))?;
    Ok(Recorded { halt, refusal: None })
}

fn is_worth_keeping(path: &Path) -> bool {
    let is_unsupported = |trace: Trace| trace.summary().is_ok_and(|it| it.outcome.is_unsupported());
    path.metadata().is_ok_and(|it| it.len() > 0) && !Trace::open(path).is_ok_and(is_unsupported)
}

/// Writes a file that is of no use unless it is whole.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> Result<()> {
    spare_inputs(path)?;
    update(path, write)
}

/// Like [`save`], for a file that was read in order to be replaced.
pub fn update(path: &Path, write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> Result<()> {
    let mut file = create(path)?;
    let mut buffered = io::BufWriter::new(&mut file);
    let written = write(&mut buffered).and_then(|()| io::Write::flush(&mut buffered));
    drop(buffered);
    match written {
        Ok(()) => file.finish(),
        Err(error) => {
            file.discard();
            Err(error)
        }
    }
    .map_err(|error| Failure::cannot("write", path, error))
}

/// Refuses a target that this command has read.
pub fn spare_inputs(path: &Path) -> Result<()> {
    match was_read(path) {
        true => {
            Err(Failure::cannot("write", path, "that would overwrite a source or trace in use"))
        }
        false => Ok(()),
    }
}

fn create(path: &Path) -> Result<PartialFile> {
    if path.as_os_str() == "-" {
        return Err(Failure::cannot(
            "write",
            path,
            "this needs a file; `./-` names one called `-`",
        ));
    }
    let partial = PartialFile::path_for(path);
    if was_read(&partial) {
        let why = format!("that would overwrite {}, which is in use", partial.display());
        return Err(Failure::cannot("write", path, why));
    }
    // Passing a limit on file size must be a failed write, not the end of the process.
    #[cfg(unix)]
    if let Err(error) = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()) {
        tracing::debug!(%error, "a limit on file size will end the process");
    }
    PartialFile::create(path).map_err(|error| Failure::cannot("write", path, error))
}
