//! Opens an argument that may be a trace or a source.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use amort_machine::source::{Loaded, MAX_SOURCE_BYTES};
use amort_tracefmt::{Trace, looks_like_a_trace};

use super::{Source, is_stdin, open_trace};
use crate::commands::Context;
use crate::status::{Failure, Result};

pub enum TraceOrSource {
    Trace(Box<Trace>),
    Source(Box<Source>),
}

impl TraceOrSource {
    /// Tells by the first bytes, but a file whose name ends in `.trace` is never a source.
    pub fn open(path: &Path, context: &Context) -> Result<TraceOrSource> {
        let unreadable = |error| Failure::cannot("read", path, error);
        let mut reader: Box<dyn Read> = match File::open(path) {
            _ if is_stdin(path) => Box::new(io::stdin()),
            Ok(file) => Box::new(file),
            // This fails too, and may have advice.
            Err(_) => return Ok(TraceOrSource::Source(Box::new(context.source(path)?))),
        };
        let mut bytes = Vec::new();
        reader.by_ref().take(16).read_to_end(&mut bytes).map_err(unreadable)?;
        let is_trace = looks_like_a_trace(&bytes) || path.extension() == Some("trace".as_ref());
        if path.is_file() && !is_stdin(path) {
            return Ok(match is_trace {
                true => TraceOrSource::Trace(Box::new(open_trace(path, &context.sources)?)),
                false => TraceOrSource::Source(Box::new(context.source(path)?)),
            });
        }

        // A pipe cannot be read twice.
        if is_trace {
            let trace = Trace::from_reader(bytes.chain(reader));
            let trace = trace.map_err(|error| Failure::of_trace(path, error))?;
            return Ok(TraceOrSource::Trace(Box::new(trace)));
        }
        reader.take(MAX_SOURCE_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        let root = Loaded { identity: String::new(), bytes };
        let name = if is_stdin(path) { "<stdin>" } else { "<pipe>" };
        let source = Source::compile(path, name, root, None, &context.sources)?;
        source.warn(&context.output);
        Ok(TraceOrSource::Source(Box::new(source)))
    }
}
