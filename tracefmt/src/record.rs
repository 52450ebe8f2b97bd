//! Runs a machine and writes its trace. A second thread compresses and writes meanwhile.

use std::io::{self, Write};
use std::sync::mpsc::{SyncSender, sync_channel};

use amort_machine::Limits;
use amort_machine::cek::{Depth, Halt, Machine, Snapshot};

use crate::codec::encode;
use crate::contents::Header;
use crate::framing::{Kind, RecordWriter, format_of};
use crate::steps::Encoder;
use crate::{Origin, RunId, Summary, Totals};

/// A chunk ends after about this much work, so a seek has little to redo.
const CHUNK_WORK: u64 = 1 << 18;
/// The steps between two looks at the work done.
const SLICE_STEPS: u64 = 1 << 13;
/// A snapshot waits until the run has done this much work for each byte that is live. Snapshots
/// then take a fixed share of the time and the file, however large the heap.
const WORK_PER_LIVE_BYTE: u64 = 2;

/// Writes traces.
#[derive(Clone, Debug)]
pub struct Recorder {
    origin: Origin,
    snapshot_every: Option<u64>,
    opening_step: Option<u64>,
}

enum Payload {
    Bytes(Vec<u8>),
    Snapshot(Box<Snapshot>),
}

struct Piece {
    kind: Kind,
    step: u64,
    steps: u32,
    payload: Payload,
}

impl Recorder {
    /// A recorder for a run with this origin.
    pub fn new(origin: Origin) -> Recorder {
        Recorder { origin, snapshot_every: None, opening_step: None }
    }

    /// Names the step that a viewer is to show first, such as where a counterexample fails.
    pub fn opening_at(self, step: u64) -> Recorder {
        Recorder { opening_step: Some(step), ..self }
    }

    /// Ends a chunk and takes a snapshot after every so many steps, whatever the heap's size.
    pub fn snapshot_every(self, steps: u64) -> Recorder {
        Recorder { snapshot_every: Some(steps.clamp(1, CHUNK_WORK)), ..self }
    }

    /// The id that the trace of this machine, which has taken no step, will have.
    pub fn run_id(&self, machine: &Machine) -> RunId {
        let mut checksum = crc32fast::Hasher::new();
        self.opening(machine).iter().for_each(|(_, payload)| checksum.update(payload));
        RunId(checksum.finalize())
    }

    /// Runs a machine that has taken no step until it halts, and writes the whole trace.
    pub fn record(
        &self,
        machine: &mut Machine,
        limits: &Limits,
        sink: impl Write + Send,
    ) -> io::Result<Halt> {
        self.record_measuring(machine, limits, sink, &mut Depth::default())
    }

    /// As [`record`](Self::record), and measures how deep the stack gets.
    pub fn record_measuring(
        &self,
        machine: &mut Machine,
        limits: &Limits,
        sink: impl Write + Send,
        depth: &mut Depth,
    ) -> io::Result<Halt> {
        if machine.steps() > 0 {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the run has already begun"));
        }
        let mut writer = RecordWriter::new(sink, format_of(machine.program()))?;
        for (kind, payload) in self.opening(machine) {
            writer.write(kind, 0, 0, &payload)?;
        }
        if let Some(step) = self.opening_step {
            writer.write(Kind::OPENING_STEP, 0, 0, &encode(&step))?;
        }
        std::thread::scope(|scope| {
            let (sender, pieces) = sync_channel::<Piece>(3);
            let writing = std::thread::Builder::new().spawn_scoped(scope, move || {
                pieces.into_iter().try_for_each(|Piece { kind, step, steps, payload }| {
                    let bytes = match payload {
                        Payload::Bytes(bytes) => bytes,
                        Payload::Snapshot(snapshot) => encode(&snapshot),
                    };
                    writer.write(kind, step, steps, &bytes)
                })
            })?;
            let halt = self.run(machine, limits, depth, sender);
            writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            halt.ok_or_else(|| io::Error::other("the writer stopped"))
        })
    }

    fn opening(&self, machine: &Machine) -> [(Kind, Vec<u8>); 3] {
        let header = Header { model: machine.model(), origin: self.origin.clone() };
        [
            (Kind::HEADER, encode(&header)),
            (Kind::PROGRAM, encode(machine.program())),
            (Kind::SNAPSHOT, encode(&machine.snapshot())),
        ]
    }

    /// Gives `None` if the writer has failed.
    fn run(
        &self,
        machine: &mut Machine,
        limits: &Limits,
        depth: &mut Depth,
        to: SyncSender<Piece>,
    ) -> Option<Halt> {
        let send = |kind, step, steps, payload| to.send(Piece { kind, step, steps, payload }).ok();
        let (mut work_at_snapshot, mut capacity) = (0, 0);
        loop {
            let first = machine.steps();
            let mut observers = (Encoder::new(machine.heap().next_pointer(), capacity), *depth);
            let halt = self.fill(machine, limits, &mut observers);
            let encoder;
            (encoder, *depth) = observers;
            let (step, totals) = (machine.steps(), Totals::of(machine));
            capacity = encoder.bytes.len() + encoder.bytes.len() / 8;
            if step > first {
                send(Kind::STEPS, first, (step - first) as u32, Payload::Bytes(encoder.bytes))?;
            }
            if let Some(halt) = halt {
                let summary =
                    Summary { outcome: machine.outcome(&halt), totals, work: machine.work() };
                send(Kind::END, step, 0, Payload::Bytes(encode(&summary)))?;
                return Some(halt);
            }
            send(Kind::TOTALS, step, 0, Payload::Bytes(encode(&totals)))?;
            let is_due =
                machine.work() - work_at_snapshot >= WORK_PER_LIVE_BYTE * machine.footprint();
            if is_due || self.snapshot_every.is_some() {
                tracing::debug!(step, live_bytes = machine.footprint(), "snapshot");
                work_at_snapshot = machine.work();
                send(Kind::SNAPSHOT, step, 0, Payload::Snapshot(Box::new(machine.snapshot())))?;
            }
        }
    }

    /// Takes one chunk's steps.
    fn fill(
        &self,
        machine: &mut Machine,
        limits: &Limits,
        observers: &mut (Encoder, Depth),
    ) -> Option<Halt> {
        if let Some(steps) = self.snapshot_every {
            return machine.advance(steps, limits, observers);
        }
        let until = machine.work() + CHUNK_WORK;
        let mut halt = None;
        while halt.is_none() && machine.work() < until {
            halt = machine.advance(SLICE_STEPS, limits, observers);
        }
        halt
    }
}
