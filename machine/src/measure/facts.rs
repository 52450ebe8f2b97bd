//! What the search learns about a claim before it runs any operation.

use super::runner::{Choice, OrStop, Runner, Stop};
use super::scan::literals;
use std::ops::RangeInclusive;

use super::plan::Numbers;
use crate::lower::{Operation, ParameterKind};
use crate::random::{SeededRng, stream};
use crate::source::Diagnostic;

/// How many choices of integers an operation gets before it counts as unable to begin a usage.
const ATTEMPTS: usize = 5000;

/// The size at which an operation is asked whether it shrinks a version.
const SOME_SIZE: i64 = 1000;

/// What every trial knows before it begins.
pub(crate) struct ClaimFacts {
    /// The operations that can begin a usage and make a larger version; failing those, all that
    /// can begin a usage.
    pub growing: Vec<usize>,
    /// The operations that would make a version a little smaller.
    pub shrinking: Vec<usize>,
    /// The operations that would make a large version larger, also if they cannot begin a usage.
    pub enlarging: Vec<usize>,
    pub literals: Vec<i64>,
}

impl ClaimFacts {
    pub fn find(runner: &mut Runner) -> OrStop<ClaimFacts> {
        let claim = runner.setup.claim;
        let literals = literals(runner.setup.code.program());
        let (mut allowed, mut growing) = (Vec::new(), Vec::new());
        for (number, operation) in claim.operations.iter().enumerate() {
            let Some(size) = first_size(runner, operation, &literals)? else { continue };
            allowed.push(number);
            if size > 0 && !operation.is_query {
                growing.push(number);
            }
        }
        if allowed.is_empty() {
            let report = Diagnostic::new(format!("the claim `{}` allows no first operation", claim.name))
                .at(claim.span, "")
                .note("one is refused if `requires` is false, a range is empty, the new size passes --max-size, or it is `partial` and raises")
                .help("`start` has size 0, whatever it holds; some operation must accept that");
            return Err(Stop::Faulty(report));
        }
        let growing = if growing.is_empty() { allowed } else { growing };
        let sizes: Vec<_> =
            claim.operations.iter().map(|it| runner.guess_size(it, SOME_SIZE)).collect();
        let giving = |range: RangeInclusive<i64>| {
            (0..sizes.len()).filter(|&it| sizes[it].is_some_and(|it| range.contains(&it))).collect()
        };
        let (shrinking, enlarging) =
            (giving(SOME_SIZE / 2 + 1..=SOME_SIZE - 1), giving(SOME_SIZE + 1..=i64::MAX));
        Ok(ClaimFacts { growing, shrinking, enlarging, literals })
    }
}

/// The greatest size that the operation was seen to give at the start of a usage.
fn first_size(runner: &mut Runner, operation: &Operation, literals: &[i64]) -> OrStop<Option<i64>> {
    let rng: &mut SeededRng = &mut stream(0, 0);
    let has_ints = operation.parameters.iter().any(|it| it.kind != ParameterKind::Version);
    let (mut greatest, mut admitted) = (None, 0);
    for turn in 0..if has_ints { ATTEMPTS } else { 1 } {
        let choices = operation.parameters.iter().map(|parameter| match parameter.kind {
            ParameterKind::Version => Choice::Version(0),
            _ if turn == 0 => Choice::Offset(0),
            _ => Numbers::Any.choose(turn, &[], literals, rng),
        });
        let size = match runner.admit(operation, &choices.collect::<Vec<_>>()) {
            Ok(Some(_)) | Err(Stop::Faulty(_))
                if operation.is_partial && runner.raises(operation) =>
            {
                None
            }
            size => size?,
        };
        greatest = greatest.max(size);
        admitted += usize::from(size.is_some());
        if greatest > Some(0) || admitted > 16 {
            break;
        }
    }
    Ok(greatest)
}
