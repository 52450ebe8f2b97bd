//! Times commands, and prints figures beside their targets.

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use serde_json::Value;

pub const AMORT: &str = env!("CARGO_BIN_EXE_amort");

/// Each time is the least of this many runs.
pub const REPEATS: usize = 5;

/// A path in the repository.
pub fn repository(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub fn report(what: &str, figure: f64, target: Target, details: &str) {
    let judge = |is_met| if is_met { "met" } else { "MISSED" };
    let target = match target {
        Target::AtLeast(least) => format!("{} (at least {least})", judge(figure >= least)),
        Target::AtMost(most) => format!("{} (at most {most})", judge(figure <= most)),
        Target::None => String::new(),
    };
    println!("{what:<58} {figure:>9.3}  {target:<24} {details}");
}

/// The least time that `work` takes, in seconds.
pub fn least_seconds<T>(repeats: usize, mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..repeats).map(once).fold(f64::INFINITY, f64::min)
}

const UNDER_TIME: &[&str] = &["time", "--quiet", "-f", "%M", "-o", "peak"];

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub peak_mib: f64,
}

/// A scratch folder to run commands in.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Bench {
        Bench(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, command: &[&str]) -> Output {
        let mut process = Command::new(command[0]);
        process.args(&command[1..]).current_dir(self.0.path()).stdin(Stdio::null());
        process.output().unwrap_or_else(|error| panic!("{}: {error}", command[0]))
    }

    /// The standard output of a command that must end with 0, or 1 for a finding.
    pub fn output(&self, command: &[&str]) -> String {
        let output = self.run(command);
        let is_finding = output.status.code() == Some(1) && command.contains(&AMORT);
        assert!(output.status.success() || is_finding, "{command:?}: {output:?}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    pub fn json(&self, command: &[&str]) -> Value {
        serde_json::from_str(&self.output(&[command, &["--json"]].concat())).expect("JSON")
    }

    /// The wall time of a whole process.
    pub fn seconds(&self, command: &[&str]) -> f64 {
        least_seconds(REPEATS, || self.output(command))
    }

    /// The peak resident memory of a whole process.
    pub fn peak_mib(&self, command: &[&str]) -> f64 {
        self.output(&[UNDER_TIME, command].concat());
        self.last_peak_mib()
    }

    /// One run of a command that must end with this exit code.
    pub fn usage(&self, command: &[&str], code: i32) -> Usage {
        let (output, usage) = self.once(command);
        assert_eq!(output.status.code(), Some(code), "{command:?}: {output:?}");
        usage
    }

    /// One run of a command, however it ends.
    pub fn once(&self, command: &[&str]) -> (Output, Usage) {
        let start = Instant::now();
        let output = self.run(&[UNDER_TIME, command].concat());
        (output, Usage { seconds: start.elapsed().as_secs_f64(), peak_mib: self.last_peak_mib() })
    }

    fn last_peak_mib(&self) -> f64 {
        let kib = std::fs::read_to_string(self.path("peak")).expect("the output of `time`");
        kib.trim().parse::<f64>().expect("a number of KiB") / 1024.0
    }
}
