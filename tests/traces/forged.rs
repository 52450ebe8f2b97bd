//! Traces with right checksums and wrong contents.

use amort_machine::{Limits, Model};
use amort_tracefmt::{Engines, Trace, Verdict};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;

use super::records::{self, END, PROGRAM, Record, SNAPSHOT, STEPS, TOTALS, find};
use super::{counter_source, counter_trace, small_trace, stored, uses};
use crate::support::Folder;

fn forge(trace: &[u8], change: impl FnOnce(&mut Vec<Record>)) -> Folder {
    let (folder, mut records) = (Folder::new(), records::read(trace));
    change(&mut records);
    folder.write("t", records::write(&records));
    folder
}

#[track_caller]
fn assert_disagrees(folder: &Folder, step: u64, message: &str) {
    let replay = folder.json(&["replay", "t"], 1);
    assert_eq!((&replay["agrees"], &replay["first_wrong_step"]), (&false.into(), &step.into()));
    folder.amort(&["replay", "t"]).exits(1).says(&format!("at step {step}, ")).says(message);
}

/// The trace of a counter whose last carry saves one credit more than the honest one's.
fn two_counters() -> [Vec<u8>; 2] {
    ["1", "2"].map(|amount| {
        let main = format!("save({amount}, lazy carry(c2)); let Cons(lowest, _)");
        small_trace(&counter_source().replace("let Cons(lowest, _)", &main), Model::Credit)
    })
}

#[test]
fn a_wrong_step_is_named() {
    let [honest, other] = two_counters();
    let all_steps = |bytes: &[u8]| {
        let mut trace = Trace::from_bytes(bytes.to_vec()).unwrap();
        let chunks = (0..).map_while(|index| trace.chunk(index).unwrap());
        chunks.flat_map(|it| it.steps().map(Result::unwrap).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let same =
        all_steps(&honest).iter().zip(all_steps(&other)).take_while(|(a, b)| *a == b).count();
    let folder = forge(&honest, |records| {
        for (ours, theirs) in records.iter_mut().zip(records::read(&other)) {
            if ours.kind == STEPS {
                *ours = theirs;
            }
        }
    });
    assert_disagrees(&folder, same as u64 + 1, "the recorded step (save) saves 2 on");
}

#[test]
fn a_wrong_cost_is_named() {
    let folder = forge(&counter_trace(), |records| find(records, TOTALS, 50).payload[0] += 2);
    assert_disagrees(&folder, 50, "the recorded cost is 13, the machine's 12");
}

#[test]
fn a_wrong_outcome_is_named() {
    // `Done`, the text "One", not abridged, and then the cost.
    for (at, said) in [(2, "gives Qne at cost 30"), (6, "gives One at cost 31")] {
        let folder = forge(&counter_trace(), |records| find(records, END, 165).payload[at] += 2);
        assert_disagrees(&folder, 165, said);
    }
}

#[test]
fn a_wrong_snapshot_is_named() {
    let [honest, other] = two_counters();
    let mut theirs = records::read(&other);
    let folder = forge(&honest, |records| {
        *find(records, SNAPSHOT, 150) = find(&mut theirs, SNAPSHOT, 150).clone();
    });
    assert_disagrees(&folder, 150, "the snapshot and the machine differ in the cost");
}

#[test]
fn nonsense_is_refused() {
    type Change = fn(&mut Vec<Record>);
    const HUGE_LENGTH: [u8; 9] = [253, 255, 255, 255, 255, 255, 255, 255, 127];
    let changes: [(&str, Change); 7] = [
        ("its length is impossible", |it| find(it, STEPS, 25).raw_length = u32::MAX),
        ("a length runs past its end", |it| find(it, PROGRAM, 0).set_payload(HUGE_LENGTH.into())),
        ("step 26 makes no sense", |it| find(it, STEPS, 25).payload[1] = 200),
        // The control follows the step number and three costs.
        ("a term is outside the program", |it| find(it, SNAPSHOT, 25).payload[4] = 250),
        ("the state is of another step", |it| find(it, SNAPSHOT, 25).payload[0] = 26),
        ("the record is out of place", |it| it.retain(|it| (it.kind, it.step) != (STEPS, 25))),
        ("bytes follow the outcome", |it| it.push(it[0].clone())),
    ];
    for (message, change) in changes {
        let folder = forge(&counter_trace(), change);
        folder.amort(&["replay", "t"]).exits(2).says("damaged at byte").says(message);
    }
}

#[test]
fn a_format_holds_only_its_own_language() {
    let [pure, with_state] = ["format-2/forms.trace", "format-3/swap.trace"]
        .map(|name| std::fs::read(stored::path(name)).unwrap());
    for (trace, format) in [(pure, 1), (with_state, 2), (counter_trace(), 2), (counter_trace(), 3)]
    {
        assert_ne!(records::read(&trace)[0].format, format);
        let folder = forge(&trace, |records| records[0].format = format);
        folder
            .amort(&["show", "t"])
            .exits(2)
            .says("damaged")
            .says(&format!("not that of format {format}"));
    }
}

#[test]
fn unknown_records_are_skipped() {
    let folder = forge(&counter_trace(), |records| {
        let mut later = find(records, TOTALS, 25).clone();
        later.kind = 77;
        records.insert(4, later);
    });
    assert_eq!(folder.json(&["replay", "t"], 0)["checked_steps"], 165);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let source = "main { 1 / 0 } // \x1b]0;title\x07 \u{9b}2J \u{202e}";
    let folder = Folder::new();
    let name = if cfg!(unix) { "a\x1b[2Jb.amort" } else { "ab.amort" };
    folder.write(name, source);
    let commands: [&[&str]; 6] = [
        &["run", name, "--record", "t"],
        &["replay", "t"],
        &["show", "t"],
        &["show", "t", "--at", "end"],
        &["fork", "t", "--at", "0", "--expr", "nothing // \x1b[1m"],
        &["replay", name],
    ];
    for command in commands {
        for flags in [&[][..], &["--json"]] {
            let ran = folder.amort(&[command, flags].concat());
            let said = ran.stdout + &ran.stderr;
            let is_raw = |c: char| c.is_control() && c != '\n' || c == '\u{202e}';
            assert!(!said.is_empty() && !said.contains(is_raw), "{command:?}: {said:?}");
        }
    }
    let shown = folder.json(&["show", "t"], 0);
    assert_eq!(shown["files"], Value::from(vec![name]));
}

/// Whatever a payload holds, each use of the trace ends in an answer or an error.
#[test]
fn random_payloads_never_panic_or_pass_for_steps() {
    let limits = Limits::default().with_max_steps(5_000);
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let (mut refused, mut disagreed) = (0, 0);
    for (file, _) in [1, 2, 3].into_iter().flat_map(stored::expected) {
        let original = std::fs::read(stored::path(&file)).unwrap();
        let honest = records::read(&original);
        // An OCaml program is several times as large, and so slower to load.
        for round in 0..if honest[0].format == 1 { 300 } else { 100 } {
            let mut records = honest.clone();
            let record = &mut records[random.random_range(0..honest.len())];
            let at = random.random_range(0..record.payload.len());
            let step = [1, 2, 254, 255, random.random_range(1..=255)][random.random_range(0..5)];
            record.payload[at] = record.payload[at].wrapping_add(step);
            let (kind, near) = (record.kind, record.step);

            let forged = records::write(&records);
            if round % 3 == 0 {
                uses::as_a_whole(&forged, &original, &limits);
            }
            let replay = Trace::from_bytes(forged).and_then(|mut trace| {
                uses::at_step(&mut trace, near, &limits);
                trace.replay(Engines::Both, &limits)
            });
            match replay.map(|replay| replay.verdict) {
                Err(_) => refused += 1,
                Ok(Verdict::Agrees) => {
                    let is_checked = matches!(kind, STEPS | TOTALS) || kind == SNAPSHOT && near > 0;
                    assert!(!is_checked, "{file}: byte {at} of kind {kind} after step {near}");
                }
                Ok(_) => disagreed += 1,
            }
        }
    }
    assert!(refused > 500 && disagreed > 500, "{refused} refused, {disagreed} disagreed");
}
