//! Traces that were cut or changed on their way.

use amort_machine::Limits;
use amort_tracefmt::{Engines, Trace, TraceError, Verdict};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::records::{self, STEPS};
use super::{counter_source, counter_trace};
use crate::support::Folder;

#[test]
fn every_changed_byte_is_found_and_placed() {
    let (whole, limits) = (counter_trace(), Limits::default());
    let ends: Vec<_> = records::read(&whole).iter().map(|record| record.end).collect();
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= random.random_range(1..=255u8);
        let start = ends.iter().copied().rfind(|&end| end <= at).unwrap_or(at.min(16));
        match Trace::from_bytes(changed).and_then(|mut it| it.replay(Engines::Both, &limits)) {
            Err(TraceError::Damaged { offset, .. }) => assert_eq!(offset, start as u64),
            other => panic!("byte {at}: {other:?}"),
        }
    }
}

#[test]
fn a_cut_at_any_byte_keeps_every_whole_chunk() {
    let (whole, limits) = (counter_trace(), Limits::default());
    let records = records::read(&whole);
    let mut uncut = Trace::from_bytes(whole.clone()).unwrap();
    for length in 1..whole.len() {
        let opened = Trace::from_bytes(whole[..length].to_vec());
        if length < records[2].end {
            assert!(matches!(opened, Err(TraceError::Cut(_))), "{length}");
            continue;
        }
        let kept = records.iter().filter(|record| record.end <= length);
        let steps: u64 = kept.map(|record| u64::from(record.steps)).sum();
        let mut cut = opened.unwrap();
        assert!(matches!(cut.summary(), Err(TraceError::Cut(_))));
        let replay = cut.replay(Engines::Both, &limits).unwrap();
        assert_eq!((replay.verdict, replay.steps, cut.steps()), (Verdict::Agrees, steps, steps));
        let [last, expected] = [&mut cut, &mut uncut].map(|it| it.state_at(steps, &limits));
        assert_eq!(last.unwrap().snapshot(), expected.unwrap().snapshot());
    }
}

#[test]
fn the_commands_use_a_cut_trace_and_say_so() {
    let (folder, whole) = (Folder::new(), counter_trace());
    let end = records::find(&mut records::read(&whole), STEPS, 125).end;
    folder.write("t", &whole[..end + 5]);
    let warning = "; using its first 150 steps";
    folder.amort(&["show", "t"]).exits(0).says(warning).says("the trace is cut short");
    folder.amort(&["show", "t", "--at", "151"]).exits(2).says("the trace ends at step 150");
    let fork = ["fork", "t", "--at", "end", "--expr", "incr(ones)"];
    folder.amort(&fork).exits(0).says(warning).says("cost 3");
    let replay = folder.json(&["replay", "t"], 2);
    assert_eq!((&replay["agrees"], &replay["checked_steps"]), (&false.into(), &150.into()));
}

#[test]
fn other_files_are_told_apart_from_damaged_ones() {
    let mut damaged = counter_trace();
    damaged[2] = b'N';
    let files = [
        (counter_source().into(), "not an amort trace"),
        (Vec::new(), "not an amort trace"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0".to_vec(), "not an amort trace"),
        ([records::preamble(4), vec![0; 40]].concat(), "trace format 4 is newer"),
        (damaged, "damaged at byte 2"),
        (counter_trace()[..30].to_vec(), "cut short at byte 30"),
    ];
    let folder = Folder::new();
    for (bytes, message) in files {
        folder.write("t", bytes);
        folder.amort(&["replay", "t"]).exits(2).says(message);
        folder.amort(&["show", "t"]).exits(2).says(message);
    }
}
