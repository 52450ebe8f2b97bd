//! Decides whether a new run may pass.

use std::fmt;
use std::str::FromStr;

use amort_machine::{Cost, Outcome};

use super::{Diff, Values};

/// Percentages are kept in millionths, so that the bound is exact.
const DECIMALS: usize = 6;
const ONE_PERCENT: Cost = 1_000_000;

/// How much more a new run may cost. It parses from `10` or `2.5%`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance(Increase);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Increase {
    Absolute(u64),
    MillionthsOfAPercent(u64),
}

/// A text that is no [`Allowance`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a whole number like 10, or a percentage like 5% or 2.5%")]
#[non_exhaustive]
pub struct BadAllowance;

impl FromStr for Allowance {
    type Err = BadAllowance;

    fn from_str(text: &str) -> Result<Allowance, BadAllowance> {
        let number = |digits: &str| {
            let is_plain = digits.starts_with(|first: char| first.is_ascii_digit());
            digits.replace('_', "").parse().ok().filter(|_| is_plain).ok_or(BadAllowance)
        };
        let Some(percent) = text.strip_suffix('%') else {
            return number(text).map(|more| Allowance(Increase::Absolute(more)));
        };
        let (whole, fraction) = percent.split_once('.').unwrap_or((percent, "0"));
        if percent.is_empty() || !(1..=DECIMALS).contains(&fraction.len()) || fraction.contains('_')
        {
            return Err(BadAllowance);
        }
        let millionths = number(&format!("{whole}{fraction:0<DECIMALS$}"))?;
        Ok(Allowance(Increase::MillionthsOfAPercent(millionths)))
    }
}

impl fmt::Display for Allowance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Increase::Absolute(more) => write!(f, "{more}"),
            Increase::MillionthsOfAPercent(share) => {
                let (whole, part) =
                    (Cost::from(share) / ONE_PERCENT, Cost::from(share) % ONE_PERCENT);
                let exact = format!("{whole}.{part:0DECIMALS$}");
                write!(f, "{}%", exact.trim_end_matches('0').trim_end_matches('.'))
            }
        }
    }
}

impl Allowance {
    /// The greatest cost that passes against this old one.
    pub fn most(self, old: Cost) -> Cost {
        old.saturating_add(match self.0 {
            Increase::Absolute(more) => more.into(),
            Increase::MillionthsOfAPercent(share) => {
                let (share, all) = (Cost::from(share), 100 * ONE_PERCENT);
                (old / all).saturating_mul(share).saturating_add(old % all * share / all)
            }
        })
    }
}

/// What a gate makes of a new run. Where several apply, it is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gate {
    /// It fails: it is stuck, or was stopped.
    Unfinished,
    /// It passes: it finishes, and the old run is stuck, so there is nothing to hold it to.
    Repaired,
    /// It fails: it gives another value.
    OtherValue,
    /// It fails: it costs more than is allowed.
    TooCostly,
    /// There is no answer: a limit stopped the old run, or keeps a result from being read.
    Undecided,
    /// It passes.
    Passed,
}

impl Diff {
    /// Holds the new run to the old one's value, and to its cost with an allowance.
    pub fn gate(&self, allowance: Allowance) -> Gate {
        let is_costly = self.new.cost > allowance.most(self.old.cost);
        match (&self.old.outcome, &self.new.outcome, &self.values) {
            (_, new, _) if !matches!(new, Outcome::Done { .. }) => Gate::Unfinished,
            (Outcome::Stuck { .. }, ..) => Gate::Repaired,
            (.., Values::Different(_)) => Gate::OtherValue,
            (Outcome::Done { .. }, ..) if is_costly => Gate::TooCostly,
            (.., Values::Unknown | Values::Undecided(_)) => Gate::Undecided,
            _ => Gate::Passed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_allowance_is_exact_and_rounds_down() {
        let most = |text: &str, old| text.parse::<Allowance>().unwrap().most(old);
        assert_eq!([most("0", 7), most("1_000", 7), most("0%", 7)], [7, 1007, 7]);
        assert_eq!([most("5%", 100), most("5%", 119), most("5%", 120)], [105, 124, 126]);
        assert_eq!([most("7%", 100), most("0.1%", 1000), most("900%", 0)], [107, 1001, 0]);
        assert_eq!(most("10%", 10_i128.pow(30)), 11 * 10_i128.pow(29));
        assert_eq!(most("9999999999%", Cost::MAX / 2), Cost::MAX);
    }

    #[test]
    fn an_allowance_prints_as_it_is_written() {
        for text in ["0", "10", "0%", "10%", "100%", "2.5%", "0.000001%"] {
            assert_eq!(text.parse::<Allowance>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn other_texts_are_refused() {
        for text in ["", "%", "-1", "+1", "-5%", "1.5", "5.%", ".%", "5%%", "1e3", "nan%", "1.é%"]
        {
            assert_eq!(text.parse::<Allowance>(), Err(BadAllowance), "{text}");
        }
    }
}
