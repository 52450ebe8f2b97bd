//! A second reader and writer of the framing, from `docs/trace-format.md` alone.

pub const PROGRAM: u32 = 2;
pub const SNAPSHOT: u32 = 3;
pub const STEPS: u32 = 4;
pub const TOTALS: u32 = 5;
pub const END: u32 = 6;

#[derive(Clone, Debug)]
pub struct Record {
    /// That of the file that it was read from.
    pub format: u32,
    pub kind: u32,
    pub step: u64,
    pub steps: u32,
    pub raw_length: u32,
    pub payload: Vec<u8>,
    /// Where it ended in the file that it was read from.
    pub end: usize,
}

impl Record {
    pub fn set_payload(&mut self, payload: Vec<u8>) {
        (self.raw_length, self.payload) = (payload.len() as u32, payload);
    }
}

fn with_checksum(bytes: Vec<u8>) -> Vec<u8> {
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

pub fn preamble(format: u32) -> Vec<u8> {
    with_checksum([&b"\x89AMORT\r\n"[..], &format.to_le_bytes()].concat())
}

pub fn read(file: &[u8]) -> Vec<Record> {
    try_read(file).expect("a trace with right checksums")
}

pub fn try_read(file: &[u8]) -> Option<Vec<Record>> {
    let format = [1, 2, 3].into_iter().find(|&format| file.starts_with(&preamble(format)))?;
    let (mut records, mut rest) = (Vec::new(), &file[preamble(format).len()..]);
    while !rest.is_empty() {
        let head = rest.split_off(..32).filter(|head| with_checksum(head[..28].into()) == *head)?;
        let word = |at: usize| u32::from_le_bytes(head[at..at + 4].try_into().unwrap());
        let stored = rest.split_off(..word(20) as usize);
        let stored = stored.filter(|stored| crc32fast::hash(stored) == word(24))?;
        records.push(Record {
            format,
            kind: word(0),
            step: u64::from_le_bytes(head[4..12].try_into().unwrap()),
            steps: word(12),
            raw_length: word(16),
            payload: zstd::bulk::decompress(stored, word(16) as usize).ok()?,
            end: file.len() - rest.len(),
        });
    }
    Some(records)
}

/// Writes records with right checksums.
pub fn write(records: &[Record]) -> Vec<u8> {
    let mut file = preamble(records.first().map_or(1, |record| record.format));
    for record in records {
        let stored = zstd::bulk::compress(&record.payload, 1).unwrap();
        let rest = [record.steps, record.raw_length, stored.len() as u32, crc32fast::hash(&stored)];
        let rest = rest.map(u32::to_le_bytes).concat();
        let head = [&record.kind.to_le_bytes()[..], &record.step.to_le_bytes(), &rest].concat();
        file.extend(with_checksum(head).into_iter().chain(stored));
    }
    file
}

/// The record of this kind that follows so many steps.
pub fn find(records: &mut [Record], kind: u32, step: u64) -> &mut Record {
    records.iter_mut().find(|record| (record.kind, record.step) == (kind, step)).unwrap()
}
