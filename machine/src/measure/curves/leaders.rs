//! Picks the curves that are worth measuring further.
//!
//! A curve *leads* if it is the first of its site, or if it rises and no earlier leader *dominates*
//! it. A curve that dominates another would refute any bound that the other refutes: it rises about
//! as much, while its calls are allowed no more.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classify::{Bracket, GrowthRate};
use super::sample::{Basis, Site};
use super::scale::RISE_LEVELS;
use super::series::{Measure, Series};
use super::track::{Ending, Track};
use crate::lower::{Claim, Clause};

/// Two rises are alike if they differ by less than this factor, and this many calls.
const ALIKE: (f64, f64) = (1.5, 0.25);

pub(super) struct Leaders<'a> {
    claim: &'a Claim,
    /// By site and by the clause that they bear on, where `costs` stands for amortised costs.
    rising: FxHashMap<(Site, Clause), Vec<Leader>>,
    seen: FxHashSet<Site>,
    /// The operations that a track has ended on.
    unfinished: FxHashSet<usize>,
}

#[derive(Clone)]
struct Leader {
    is_sequential: bool,
    payers: Vec<usize>,
    /// How much the present sizes, the greatest sizes and the claimed bounds rose.
    allowances: [f64; 4],
    rise: f64,
    growth: Bracket,
}

impl Leader {
    fn dominates(&self, other: &Leader) -> bool {
        (self.is_sequential || !other.is_sequential)
            && other.rise <= ALIKE.0 * self.rise + ALIKE.1
            && other.growth.least <= self.growth.least
            && other.growth.greatest <= self.growth.greatest
            && self
                .allowances
                .iter()
                .zip(other.allowances)
                .all(|(&own, other)| own <= ALIKE.0 * other + ALIKE.1)
            && self.payers.iter().all(|it| other.payers.contains(it))
    }
}

impl<'a> Leaders<'a> {
    pub fn new(claim: &'a Claim) -> Leaders<'a> {
        let (rising, seen, unfinished) = Default::default();
        Leaders { claim, rising, seen, unfinished }
    }

    /// Marks the curves of a track that lead. If there is a reason to keep the track, gives the
    /// greatest rise among them.
    pub fn offer(&mut self, track: &mut Track) -> Option<f64> {
        let mut greatest = match track.ending {
            Some(Ending::Unfinished(operation, _)) if self.unfinished.insert(operation) => {
                Some(f64::MAX)
            }
            _ => None,
        };
        let is_bounded = track.is_bounded();
        for series in &mut track.series {
            for at in 0..series.curves.len() {
                let (site, rise) = (series.curves[at].site, series.curves[at].rise);
                if site.place != Site::ALL
                    && (self.seen.insert(site) | (!is_bounded && self.admit(series, at)))
                {
                    series.curves[at].leads = true;
                    greatest = Some(greatest.map_or(rise, |it: f64| it.max(rise)));
                }
            }
        }
        greatest
    }

    fn admit(&mut self, series: &Series, at: usize) -> bool {
        let curve = &series.curves[at];
        if curve.rise <= ALIKE.1 && curve.growth.greatest == GrowthRate::Constant {
            return false;
        }
        let own = match series.measure {
            Measure::Call { clause, .. } => Some((clause, series.is_sequential)),
            _ => None,
        };
        let amortised =
            series.amortises(self.claim).map(|is_sequential| (Clause::Costs, is_sequential));
        let claimed = [own.map_or(Clause::Costs, |it| it.0), Clause::Costs].map(Basis::Claimed);
        let bases = [Basis::Size, Basis::Growth(GrowthRate::Linear), claimed[0], claimed[1]];
        let allowances = bases.map(|basis| allowance_rise(series, basis));
        let mut leads = false;
        for (clause, is_sequential) in own.into_iter().chain(amortised) {
            let (payers, rise, growth) = (series.operations(), curve.rise, curve.growth);
            let leader = Leader { is_sequential, payers, allowances, rise, growth };
            let rivals = self.rising.entry((curve.site, clause)).or_default();
            if !rivals.iter().any(|it| it.dominates(&leader)) {
                rivals.push(leader);
                leads = true;
            }
        }
        leads
    }
}

fn allowance_rise(series: &Series, basis: Basis) -> f64 {
    let Some(last) = series.samples.last() else { return 0.0 };
    let earlier = series.samples.iter().rfind(|it| it.level + RISE_LEVELS <= last.level);
    let [earlier, last] =
        [earlier, Some(last)].map(|it| it.and_then(|it| it.allowed(|_| Some(basis))));
    (last.unwrap_or(0.0) - earlier.unwrap_or(0.0)).max(0.0)
}
