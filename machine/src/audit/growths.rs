//! Finds the growths of a module's compiled operations.

use super::measure::{Evidence, Setup, Stop};
use super::solve::{Solved, solve};
use super::wrappers::Wrappers;
use super::{Documented, sizes};
use crate::claims::Usage;

/// The results for all functions of a module.
pub(super) struct Measured {
    pub solved: Vec<(Solved, Option<Example>)>,
    pub work: u64,
    /// Whether some cost may depend on the greatest size that a version has had: its *peak*.
    may_depend_on_peaks: bool,
    pub counts_peaks: bool,
}

/// What a finding shows of a refutation.
pub(super) struct Example {
    pub costs: Vec<(usize, f64)>,
    pub usage: Usage,
}

/// Gives `None` if there is nothing to measure.
pub(super) fn measure(
    setup: &mut Setup,
    wrappers: &mut Wrappers,
    progress: &dyn Fn(f64),
) -> Result<Option<Measured>, Stop> {
    let functions = &wrappers.interface.functions;
    let gives_int: Vec<_> = functions.iter().map(|function| function.gives_int).collect();
    setup.operations.iter_mut().for_each(|operation| operation.added = 0);
    let Some(added) = sizes::infer(setup, &gives_int)? else { return Ok(None) };
    setup.operations.iter_mut().zip(&added).for_each(|(it, added)| it.added = *added);
    wrappers.added = added;

    let documented: Vec<_> = functions.iter().map(|function| &function.documented).collect();
    let Some(by_size) = measure_growths(setup, &documented, progress)? else { return Ok(None) };
    if !by_size.may_depend_on_peaks {
        return Ok(Some(by_size));
    }
    // A small version may hold work left over from when it was large. That should not refute a
    // bound, so measure again with n as the peak, and keep that if it lowers any result.
    let by_peak = Setup { counts_peaks: true, ..setup.clone() };
    let by_peak = measure_growths(&by_peak, &documented, progress)?.filter(|by_peak| {
        let is_lower = |((new, _), (old, _)): (&(Solved, _), &(Solved, _))| {
            new.worst.growth < old.worst.growth || new.verdict < old.verdict
        };
        by_peak.solved.iter().zip(&by_size.solved).any(is_lower)
    });
    let Some(by_peak) = by_peak else { return Ok(Some(by_size)) };
    // A claim cannot name the peak, but a size that never falls is at least as large.
    wrappers.added.iter_mut().for_each(|added| *added = (*added).max(0));
    Ok(Some(Measured { work: by_size.work + by_peak.work, ..by_peak }))
}

fn measure_growths(
    setup: &Setup,
    documented: &[&Documented],
    progress: &dyn Fn(f64),
) -> Result<Option<Measured>, Stop> {
    let mut evidence = Evidence::survey(setup)?;
    if evidence.is_empty() || evidence.is_interrupted() {
        return Ok(None);
    }
    progress(0.2);
    let solved = solve(&mut evidence, documented, &|share| progress(0.2 + 0.8 * share))?;
    let mut refutations = solved.iter().flat_map(|it| {
        it.worst
            .refutation()
            .into_iter()
            .chain(it.refutation.as_ref().map(|(refutation, _)| refutation))
    });
    let may_depend_on_peaks = refutations.any(|it| evidence.is_on_shrunken_versions(it));

    let options = setup.options.uninterrupted();
    let uninterrupted = Setup { options: &options, has_extra_work: true, ..setup.clone() };
    let with_example = |solved: Solved| {
        let example = solved.refutation.as_ref().and_then(|(refutation, _)| {
            let steps = evidence.usage(&uninterrupted, refutation)?;
            Some(Example { costs: evidence.refuting_costs(refutation), usage: Usage { steps } })
        });
        (solved, example)
    };
    Ok(Some(Measured {
        solved: solved.into_iter().map(with_example).collect(),
        work: evidence.work(),
        may_depend_on_peaks,
        counts_peaks: setup.counts_peaks,
    }))
}
