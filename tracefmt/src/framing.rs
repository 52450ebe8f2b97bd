//! The bytes of a trace file: a preamble, then compressed records with checksums.

use std::io::{self, Read, Seek, SeekFrom, Write};

use amort_machine::core::{Language, Program};

use crate::TraceError;

/// The newest format that this release reads. It writes the oldest that can hold the program.
pub const FORMAT: u32 = 3;

/// Format 2 adds OCaml and format 3 its state, so the first release still reads every trace of its
/// own language. Only a fork of a trace of format 2 is still written in that.
pub(crate) fn format_of(program: &Program) -> u32 {
    match program.language() {
        Language::Amort => 1,
        _ if program.may_have_state() => 3,
        _ => 2,
    }
}

const MAGIC: [u8; 8] = *b"\x89AMORT\r\n";
pub(crate) const PREAMBLE_BYTES: u64 = 16;
const HEAD_BYTES: u64 = 32;

/// A payload may expand to this much, plus so many times its stored size. A small file therefore
/// cannot ask for a huge allocation.
const FREE_EXPANSION: u64 = 4 << 20;
const EXPANSION_RATIO: u64 = 16;

/// The kind of a record. Readers skip kinds that they do not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(pub u32);

impl Kind {
    pub const HEADER: Kind = Kind(1);
    pub const PROGRAM: Kind = Kind(2);
    pub const SNAPSHOT: Kind = Kind(3);
    pub const STEPS: Kind = Kind(4);
    pub const TOTALS: Kind = Kind(5);
    pub const END: Kind = Kind(6);
    pub const OPENING_STEP: Kind = Kind(7);
}

/// The head of a record, and where it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub offset: u64,
    pub kind: Kind,
    /// The number of steps before it.
    pub step: u64,
    /// The number of steps in it.
    pub steps: u32,
    raw_bytes: u32,
    stored_bytes: u32,
    checksum: u32,
}

/// Whether a file that starts with these bytes is meant as a trace, damaged or not. Sixteen bytes
/// are enough.
pub fn looks_like_a_trace(start: &[u8]) -> bool {
    !start.is_empty() && !matches!(check_preamble(start), Err(TraceError::NotATrace))
}

fn preamble(format: u32) -> Vec<u8> {
    with_checksum([&MAGIC[..], &format.to_le_bytes()].concat())
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

/// Gives the format.
pub(crate) fn check_preamble(start: &[u8]) -> Result<u32, TraceError> {
    let Some(start) = start.get(..PREAMBLE_BYTES as usize) else {
        let is_cut = !start.is_empty() && start.iter().zip(MAGIC).all(|(&a, b)| a == b);
        return Err(if is_cut {
            TraceError::Cut(start.len() as u64)
        } else {
            TraceError::NotATrace
        });
    };
    let format = word(start, 8);
    if start == preamble(format) {
        return match format {
            1..=FORMAT => Ok(format),
            0 => Err(TraceError::damaged(8, "there is no format 0")),
            newer => Err(TraceError::NewerFormat(newer)),
        };
    }
    let differences =
        |expected: Vec<u8>| (0..start.len()).filter(|&at| start[at] != expected[at]).collect();
    let wrong: Vec<usize> =
        (1..=FORMAT).map(preamble).map(differences).min_by_key(Vec::len).unwrap_or_default();
    if start.starts_with(b"\x89AMORT") || wrong.len() <= 4 {
        return Err(TraceError::damaged(wrong[0] as u64, "the preamble is changed"));
    }
    Err(TraceError::NotATrace)
}

impl Record {
    /// Reads the head at `offset`. Gives `None` if the file of `length` bytes ends inside the record.
    pub fn read(
        source: &mut (impl Read + Seek),
        offset: u64,
        length: u64,
    ) -> Result<Option<Record>, TraceError> {
        if offset + HEAD_BYTES > length {
            return Ok(None);
        }
        let mut head = [0; HEAD_BYTES as usize];
        source.seek(SeekFrom::Start(offset))?;
        source.read_exact(&mut head)?;
        if crc32fast::hash(&head[..28]) != word(&head, 28) {
            return Err(TraceError::damaged(offset, "a record's head has a wrong checksum"));
        }
        let record = Record {
            offset,
            kind: Kind(word(&head, 0)),
            step: u64::from(word(&head, 4)) | u64::from(word(&head, 8)) << 32,
            steps: word(&head, 12),
            raw_bytes: word(&head, 16),
            stored_bytes: word(&head, 20),
            checksum: word(&head, 24),
        };
        let most = FREE_EXPANSION + EXPANSION_RATIO * u64::from(record.stored_bytes);
        if u64::from(record.raw_bytes) > most || record.steps > record.raw_bytes {
            return Err(record.damaged("its length is impossible"));
        }
        Ok((record.end() <= length).then_some(record))
    }

    pub fn end(&self) -> u64 {
        self.offset + HEAD_BYTES + u64::from(self.stored_bytes)
    }

    pub fn damaged(&self, what: impl std::fmt::Display) -> TraceError {
        let name = match self.kind {
            Kind::HEADER => "the header".into(),
            Kind::PROGRAM => "the program".into(),
            Kind::SNAPSHOT => format!("the snapshot of step {}", self.step),
            Kind::STEPS => format!("the steps after step {}", self.step),
            Kind::TOTALS => format!("the costs at step {}", self.step),
            Kind::END => "the outcome".into(),
            Kind(unknown) => format!("a record of kind {unknown}"),
        };
        TraceError::damaged(self.offset, format!("in {name} (up to byte {}), {what}", self.end()))
    }

    /// The stored bytes, if their checksum is right.
    pub fn stored(&self, source: &mut (impl Read + Seek)) -> Result<Vec<u8>, TraceError> {
        let mut stored = vec![0; self.stored_bytes as usize];
        source.seek(SeekFrom::Start(self.offset + HEAD_BYTES))?;
        source.read_exact(&mut stored)?;
        if crc32fast::hash(&stored) != self.checksum {
            return Err(self.damaged("the checksum is wrong"));
        }
        Ok(stored)
    }

    pub fn payload(&self, source: &mut (impl Read + Seek)) -> Result<Vec<u8>, TraceError> {
        let length = self.raw_bytes as usize;
        let raw = zstd::bulk::decompress(&self.stored(source)?, length).ok();
        raw.filter(|raw| raw.len() == length).ok_or_else(|| self.damaged("decompression fails"))
    }
}

/// Writes the preamble and then records, each with one write.
pub(crate) struct RecordWriter<W> {
    sink: W,
    compressor: zstd::bulk::Compressor<'static>,
}

impl<W: Write> RecordWriter<W> {
    pub fn new(mut sink: W, format: u32) -> io::Result<Self> {
        sink.write_all(&preamble(format))?;
        Ok(RecordWriter { sink, compressor: zstd::bulk::Compressor::new(1)? })
    }

    pub fn write(&mut self, kind: Kind, step: u64, steps: u32, raw: &[u8]) -> io::Result<()> {
        let too_large = |_| io::Error::other("a snapshot is larger than 4 GiB");
        let raw_bytes = u32::try_from(raw.len()).map_err(too_large)?;
        let mut stored = self.compressor.compress(raw)?;
        let least = u64::from(raw_bytes).saturating_sub(FREE_EXPANSION).div_ceil(EXPANSION_RATIO);
        if let Some(missing @ 1..) = (least as usize).checked_sub(stored.len()) {
            const SKIPPABLE_FRAME: u32 = 0x184D_2A50;
            stored.extend([SKIPPABLE_FRAME, missing as u32].map(u32::to_le_bytes).as_flattened());
            stored.resize(stored.len() + missing, 0);
        }
        let stored_bytes = u32::try_from(stored.len()).map_err(too_large)?;
        let (low, high, checksum) = (step as u32, (step >> 32) as u32, crc32fast::hash(&stored));
        let words = [kind.0, low, high, steps, raw_bytes, stored_bytes, checksum];
        let mut record = with_checksum(words.map(u32::to_le_bytes).concat());
        record.append(&mut stored);
        self.sink.write_all(&record)?;
        self.sink.flush()
    }
}
