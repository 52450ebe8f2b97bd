//! Opens a trace and finds its states.
//!
//! Opening reads each record's head and skips its payload, so a whole trace needs no index and a cut
//! one is read in the same way.

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use amort_machine::cek::{Code, Halt, Machine, Snapshot};
use amort_machine::{Limits, Model};
use serde::de::DeserializeOwned;

use crate::codec::decode;
use crate::contents::Header;
use crate::framing::{Kind, PREAMBLE_BYTES, Record, check_preamble, format_of};
use crate::{Chunk, Origin, RunId, Summary, Totals, TraceError};

trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

/// A recorded run: whole, or cut short after its first snapshot.
pub struct Trace {
    source: Box<dyn Source>,
    length: u64,
    pub(crate) records: Vec<Record>,
    chunks: Vec<Record>,
    snapshots: Vec<Record>,
    header: Header,
    code: Code,
    summary: Option<Summary>,
}

type Result<T> = std::result::Result<T, TraceError>;

impl std::fmt::Debug for Trace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Trace")
            .field("model", &self.model())
            .field("origin", &self.origin())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}

impl Trace {
    /// Opens a file. Only what is used is read and checked; [`verify`](Self::verify) checks the rest.
    pub fn open(path: impl AsRef<Path>) -> Result<Trace> {
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            Trace::new(Box::new(file))
        } else {
            Trace::from_reader(file)
        }
    }

    /// Reads a stream into memory, unless it does not begin as a trace.
    pub fn from_reader(mut reader: impl Read) -> Result<Trace> {
        let mut bytes = Vec::new();
        reader.by_ref().take(PREAMBLE_BYTES).read_to_end(&mut bytes)?;
        check_preamble(&bytes)?;
        reader.read_to_end(&mut bytes)?;
        Trace::from_bytes(bytes)
    }

    /// Opens a trace that is in memory.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Trace> {
        Trace::new(Box::new(Cursor::new(bytes)))
    }

    fn new(mut source: Box<dyn Source>) -> Result<Trace> {
        let mut preamble = Vec::new();
        source.by_ref().take(PREAMBLE_BYTES).read_to_end(&mut preamble)?;
        let format = check_preamble(&preamble)?;
        let length = source.seek(SeekFrom::End(0))?;
        let records = scan(&mut source, length)?;
        let [header, program, _first_snapshot, ..] = records[..] else {
            return Err(TraceError::Cut(length));
        };
        let header = read(&mut source, &header)?;
        let code = Code::load(read(&mut source, &program)?).map_err(|it| program.damaged(it))?;
        if format_of(code.program()) != format {
            return Err(program.damaged(format!("the language is not that of format {format}")));
        }
        let end = records.last().filter(|record| record.kind == Kind::END);
        let summary = end.map(|end| read(&mut source, end)).transpose()?;
        let all = |kind| records.iter().filter(|record| record.kind == kind).copied().collect();
        let (chunks, snapshots) = (all(Kind::STEPS), all(Kind::SNAPSHOT));
        tracing::debug!(records = records.len(), bytes = length, "opened a trace");
        Ok(Trace { source, length, records, chunks, snapshots, header, code, summary })
    }

    /// Checks every checksum.
    pub fn verify(&mut self) -> Result<()> {
        self.records.iter().try_for_each(|record| record.stored(&mut self.source).map(drop))
    }

    /// The recorded program.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The format of the file: 1 for amort's own language, and 2 or 3 for OCaml.
    pub fn format(&self) -> u32 {
        format_of(self.code.program())
    }

    /// The cost model.
    pub fn model(&self) -> Model {
        self.header.model
    }

    /// What was evaluated, and where it branched from.
    pub fn origin(&self) -> &Origin {
        &self.header.origin
    }

    /// The id by which forks name this run.
    pub fn run_id(&mut self) -> Result<RunId> {
        let mut checksum = crc32fast::Hasher::new();
        for record in &self.records[..3] {
            checksum.update(&record.payload(&mut self.source)?);
        }
        Ok(RunId(checksum.finalize()))
    }

    /// How the run ended, or [`TraceError::Cut`] if the trace stops before that.
    pub fn summary(&self) -> Result<&Summary> {
        self.summary.as_ref().ok_or(TraceError::Cut(self.length))
    }

    /// The step to show first, if the recorder [named one](crate::Recorder::opening_at) that the
    /// trace has.
    pub fn opening_step(&mut self) -> Result<Option<u64>> {
        let record = self.records.iter().find(|record| record.kind == Kind::OPENING_STEP).copied();
        let step = record.map(|record| self.read(&record)).transpose()?;
        Ok(step.filter(|&step| step <= self.steps()))
    }

    /// The number of steps recorded.
    pub fn steps(&self) -> u64 {
        self.chunks.last().map_or(0, |chunk| chunk.step + u64::from(chunk.steps))
    }

    /// The size of the file.
    pub fn bytes(&self) -> u64 {
        self.length
    }

    /// The steps that have a snapshot, in order. The first is 0.
    pub fn snapshot_steps(&self) -> impl ExactSizeIterator<Item = u64> {
        self.snapshots.iter().map(|snapshot| snapshot.step)
    }

    /// The number of chunks of steps.
    pub fn chunk_count(&self) -> usize {
        self.chunks.len()
    }

    /// One chunk of steps, or `None` past the last.
    pub fn chunk(&mut self, index: usize) -> Result<Option<Chunk>> {
        self.chunks.get(index).copied().map(|record| self.chunk_at(record)).transpose()
    }

    /// The costs at the end of each chunk, with the step.
    pub fn cost_samples(&mut self) -> Result<Vec<(u64, Totals)>> {
        let recorded = self.records.iter().filter(|record| record.kind == Kind::TOTALS);
        let samples = recorded.map(|record| Ok((record.step, read(&mut self.source, record)?)));
        let last = self.summary.as_ref().zip(self.records.last());
        samples.chain(last.map(|(summary, end)| Ok((end.step, summary.totals)))).collect()
    }

    /// The state after `step` steps: the nearest snapshot, run on.
    pub fn state_at(&mut self, step: u64, limits: &Limits) -> Result<Machine> {
        if step > self.steps() {
            return Err(TraceError::NoSuchStep { asked: step, last: self.steps() });
        }
        let record = self.snapshots[self.snapshots.partition_point(|it| it.step <= step) - 1];
        let snapshot = self.read(&record)?;
        let mut machine = self.restore(&record, &snapshot)?;
        drop(snapshot);
        match machine.skip(step - record.step, &self.retracing(limits)) {
            _ if machine.steps() == step => Ok(machine),
            Some(Halt::Limit(limit)) => Err(TraceError::Limit(limit)),
            Some(Halt::Interrupted) => Err(TraceError::Interrupted),
            _ => Err(record.damaged(format!("the run does not get from there to step {step}"))),
        }
    }

    /// The limits for taking recorded steps again. A run notices the memory limit a little late, at
    /// a step that depends on where it started, so this leaves room for what the recording held.
    pub fn retracing(&self, limits: &Limits) -> Limits {
        limits.with_max_memory(limits.max_memory.saturating_add(limits.max_memory / 8 + (8 << 20)))
    }

    pub(crate) fn read<T: DeserializeOwned>(&mut self, record: &Record) -> Result<T> {
        read(&mut self.source, record)
    }

    pub(crate) fn chunk_at(&mut self, record: Record) -> Result<Chunk> {
        Ok(Chunk { record, bytes: record.payload(&mut self.source)?, code: self.code.clone() })
    }

    pub(crate) fn restore(&self, record: &Record, snapshot: &Snapshot) -> Result<Machine> {
        if snapshot.steps() != record.step {
            return Err(record.damaged("the state is of another step"));
        }
        Machine::restore(&self.code, self.model(), snapshot).map_err(|it| record.damaged(it))
    }
}

fn read<T: DeserializeOwned>(source: &mut Box<dyn Source>, record: &Record) -> Result<T> {
    decode(&record.payload(source)?).map_err(|what| record.damaged(what))
}

/// The heads of all whole records, checked to be in order.
fn scan(source: &mut Box<dyn Source>, length: u64) -> Result<Vec<Record>> {
    const OPENING: [Kind; 3] = [Kind::HEADER, Kind::PROGRAM, Kind::SNAPSHOT];
    let mut records: Vec<Record> = Vec::new();
    let (mut offset, mut step) = (PREAMBLE_BYTES, 0);
    while let Some(record) = Record::read(source, offset, length)? {
        let kind_fits = match OPENING.get(records.len()) {
            Some(&kind) => record.kind == kind,
            None => !matches!(record.kind, Kind::HEADER | Kind::PROGRAM),
        };
        if !kind_fits || record.step != step || (record.steps > 0) != (record.kind == Kind::STEPS) {
            return Err(record.damaged("the record is out of place"));
        }
        (offset, step) = (record.end(), step + u64::from(record.steps));
        records.push(record);
        if record.kind == Kind::END && offset < length {
            return Err(TraceError::damaged(offset, "bytes follow the outcome"));
        }
    }
    Ok(records)
}
