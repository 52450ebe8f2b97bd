//! The limit flags, and Ctrl-C.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use amort_machine::Limits;
use amort_tracefmt::Trace;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

#[derive(clap::Args)]
pub struct LimitOptions {
    /// Stop an evaluation after this many steps [default: 1_000_000_000, unless stated below]
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", value_parser = count)]
    pub max_steps: Option<u64>,
    /// Stop an evaluation that holds more than this: MiB, or a size like 512K or 4G
    /// [default: 1G, unless stated below]
    #[arg(long, global = true, help_heading = "Limits", value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
}

/// The first Ctrl-C asks the evaluation to stop; a second ends the process.
static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let raised = Arc::new(AtomicBool::new(false));
    let registered = flag::register_conditional_default(SIGINT, raised.clone())
        .and_then(|_| flag::register(SIGINT, raised.clone()));
    if let Err(error) = registered {
        tracing::warn!(%error, "Ctrl-C will end the process at once");
    }
    raised
});

impl LimitOptions {
    /// The limits for a new evaluation. From now on Ctrl-C raises their interrupt flag, so call this
    /// after any input has been read.
    pub fn limits(&self) -> Limits {
        self.limits_with(INTERRUPT.clone())
    }

    /// The same for a command that handles Ctrl-C itself.
    pub fn limits_with(&self, interrupt: Arc<AtomicBool>) -> Limits {
        let mut limits = Limits::default();
        limits.max_steps = self.max_steps.unwrap_or(limits.max_steps);
        limits.max_memory = self.max_memory.unwrap_or(limits.max_memory.min(affordable_memory()));
        limits.interrupt = Some(interrupt);
        limits
    }

    /// The limits for running a trace again. By default its own length never exceeds them.
    pub fn limits_for(&self, trace: &Trace) -> Limits {
        self.max_steps.map_or_else(|| self.limits_for_seeking(trace), |_| self.limits())
    }

    /// The limits for getting to a recorded step, where `--max-steps` is meant for something else.
    pub fn limits_for_seeking(&self, trace: &Trace) -> Limits {
        let recorded = trace.summary().map_or(trace.steps(), |summary| summary.work);
        self.limits().with_max_steps(Limits::default().max_steps.saturating_add(recorded))
    }
}

/// The most that an evaluation can count under `ulimit -v`, since a refused allocation would end
/// the process. Tables that grow by doubling take several times what is counted.
fn affordable_memory() -> u64 {
    #[cfg(target_os = "linux")]
    if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return (bytes / 4) >> 20 << 20;
    }
    u64::MAX
}

/// Parses a whole number, with `_` allowed between its digits.
pub fn count(text: &str) -> Result<u64, String> {
    text.replace('_', "").parse().map_err(|_| "expected a whole number, like 1_000_000".into())
}

fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "" | "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let bytes = count(digits.trim()).ok().zip(shift).and_then(|(n, by)| n.checked_mul(1 << by));
    bytes.ok_or_else(|| "expected a number of MiB, or a size like 512K, 64M or 4G".into())
}
