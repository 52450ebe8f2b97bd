//! How often `audit` and `check` are wrong about generated bounds.
//!
//! | Variable | Meaning | Default |
//! | --- | --- | --- |
//! | `AMORT_CALIBRATION_SEEDS` | A range, such as `0..120`. | The held-out seeds |
//! | `AMORT_CALIBRATION_BINARY` | The absolute path of the binary to score. | This build's |
//! | `AMORT_CALIBRATION_FOLDER` | Writes the cases and `index.tsv` there, and runs nothing. | |

#[path = "../calibration/generator/mod.rs"]
mod generator;
#[path = "../calibration/score.rs"]
mod score;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{env, fs, io};

use crate::measure::{AMORT, Bench, Target, report};
use generator::{CLAIM, HELD_OUT_SEEDS, case};
use score::{Command, Outcome, score};

/// One command on one case.
struct Trial {
    command: Command,
    is_true: bool,
    outcome: Outcome,
    seconds: f64,
}

pub fn measure(_: &Bench) {
    let seeds = env::var("AMORT_CALIBRATION_SEEDS").map_or(HELD_OUT_SEEDS, |text| {
        parse_range(&text).expect("AMORT_CALIBRATION_SEEDS is a range with seeds, such as 0..120")
    });
    if let Some(folder) = env::var_os("AMORT_CALIBRATION_FOLDER").map(PathBuf::from) {
        write_cases(seeds.clone(), &folder).expect("AMORT_CALIBRATION_FOLDER can be written to");
        return println!("wrote seeds {seeds:?} to {}", folder.display());
    }
    let binary = PathBuf::from(env::var_os("AMORT_CALIBRATION_BINARY").unwrap_or(AMORT.into()));
    let runs = seeds.clone().flat_map(|seed| Command::BOTH.map(|command| (seed, command)));
    let trials: Vec<_> = runs.map(|(seed, command)| try_case(&binary, seed, command)).collect();
    println!("seeds {seeds:?}");
    for command in Command::BOTH {
        report_rates(command, &trials);
    }
}

fn parse_range(text: &str) -> Option<Range<u64>> {
    let (from, to) = text.split_once("..")?;
    Some(from.parse().ok()?..to.parse().ok()?).filter(|range| !range.is_empty())
}

fn write_cases(seeds: Range<u64>, folder: &Path) -> io::Result<()> {
    let mut index = "seed\tkind\toperation\tclaim\tis_true\n".to_owned();
    for seed in seeds {
        let case = case(seed);
        case.write_to(&folder.join(seed.to_string()))?;
        index += &format!("{seed}\t{}\t{}\t{CLAIM}\t{}\n", case.kind, case.scored, case.is_true);
    }
    fs::write(folder.join("index.tsv"), index)
}

fn try_case(binary: &Path, seed: u64, command: Command) -> Trial {
    let (case, start) = (case(seed), Instant::now());
    let score::Score { outcome, said } = score(binary, command, &case);
    if outcome != Outcome::Right {
        println!(
            "{seed} {} {outcome:?}: `{}` of {}: {said}",
            command.name(),
            case.scored,
            case.kind
        );
    }
    Trial { command, is_true: case.is_true, outcome, seconds: start.elapsed().as_secs_f64() }
}

fn report_rates(command: Command, trials: &[Trial]) {
    let (name, trials) = (command.name(), trials.iter().filter(|it| it.command == command));
    for (what, outcome, truth, target) in [
        ("false alarms, as a share of the true bounds", Outcome::FalseAlarm, Some(true), 0.005),
        ("false passes, as a share of the false bounds", Outcome::FalsePass, Some(false), 0.02),
        ("undecided, as a share of all bounds", Outcome::Undecided, None, 0.1),
    ] {
        let among = trials.clone().filter(|it| truth.is_none_or(|truth| it.is_true == truth));
        let (count, all) =
            (among.clone().filter(|it| it.outcome == outcome).count(), among.count());
        if all > 0 {
            let (share, details) = (count as f64 / all as f64, format!("{count} of {all}"));
            report(&format!("{name}: {what}"), share, Target::AtMost(target), &details);
        }
    }
    let seconds = trials.map(|it| it.seconds);
    let details = format!("{:.1} at most", seconds.clone().fold(0.0, f64::max));
    report(&format!("{name}: seconds in all"), seconds.sum(), Target::None, &details);
}
