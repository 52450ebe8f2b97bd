//! The cause in sentences.

use amort_machine::Cost;
use amort_machine::cause::{Place, Retained, Share};
use amort_machine::lower::Clause;
use amort_machine::source::Span;

use super::Finding;
use crate::render::{counted, grouped, listed};

/// The most expressions that are marked. After the first, each must have a tenth of the total.
const MARKED_SHARES: usize = 3;
/// The most calls that are named on the way to the first of them.
const NAMED_CALLS: usize = 8;

/// Sentences have code between backticks, no capital and no full stop.
pub struct Explanation {
    /// The function and the line.
    pub summary: String,
    /// Expressions with their labels, the one that is blamed first.
    pub marks: Vec<(Span, String)>,
    pub notes: Vec<String>,
}

impl Finding<'_> {
    /// `None` for a stuck operation, which the machine's own message explains.
    pub fn explanation(&self) -> Option<Explanation> {
        let (summary, notes) = match (self.question.clause?, &self.cause.retained) {
            (_, Some(retained)) => {
                (self.retained_summary(retained), vec![Some(self.holder_note(retained))])
            }
            (Clause::Depth, _) => {
                (self.depth_summary()?, vec![self.path_note(), self.nested_thunks_note()])
            }
            _ => (
                self.cost_summary()?,
                vec![self.operations_note(), self.path_note(), self.laziness_note()],
            ),
        };
        let sources = self.question.program.sources();
        let first_line = |(span, label): (Span, String)| {
            let length = sources.text(span).lines().next().map_or(0, str::len);
            (Span { end: span.start + length as u32, ..span }, label)
        };
        Some(Explanation {
            summary,
            marks: self.marks().into_iter().map(first_line).collect(),
            notes: notes.into_iter().flatten().collect(),
        })
    }

    /// The parts of the profile that are worth pointing at.
    fn large_shares(&self) -> impl Iterator<Item = &Share> {
        let profile = &self.cause.profile;
        let shares = profile.shares.iter().take(MARKED_SHARES).enumerate();
        shares.filter(|(at, it)| *at == 0 || 10 * it.amount >= profile.total).map(|(_, it)| it)
    }

    fn marks(&self) -> Vec<(Span, String)> {
        let label = |share: &Share| {
            let amount = counted(share.amount, self.unit());
            match (&share.built_in, &self.cause.retained) {
                (_, Some(_)) => format!("{amount} built here"),
                (Some(function), _) => format!("{amount}, in the built-in `{function}`"),
                (None, _) => amount,
            }
        };
        let mut marks: Vec<_> = self.large_shares().map(|it| (it.place.span, label(it))).collect();
        let Some(thunks) = self.thunks() else { return marks };
        let made =
            if thunks.count == 1 { "the thunk is made here" } else { "the thunks are made here" };
        let force =
            self.cause.profile.force.as_ref().map(|it| (it.span, "the forcing starts here"));
        for (span, remark) in [(thunks.origin.span, made)].into_iter().chain(force) {
            match marks.iter_mut().find(|mark| mark.0 == span) {
                Some((_, label)) => *label += &format!("; {remark}"),
                None => marks.push((span, remark.to_owned())),
            }
        }
        marks
    }

    fn cost_summary(&self) -> Option<String> {
        let profile = &self.cause.profile;
        let place = &profile.shares.first()?.place;
        let is_inside = |it: &&Share| {
            it.place.function == place.function && it.place.span.file == place.span.file
        };
        let amount: Cost = profile.shares.iter().filter(is_inside).map(|it| it.amount).sum();
        let whose = match profile.operations {
            1 => format!("`{}` costs {}", self.call(), grouped(profile.total)),
            _ => format!("`{}` costs {}, and others go over too", self.call(), self.amount()),
        };
        let part = match 100 * amount / profile.total.max(1) {
            100 => "all".to_owned(),
            percent => format!("{percent}%"),
        };
        let part =
            if 2 * amount < profile.total { format!("the largest part ({part})") } else { part };
        let of = if profile.operations == 1 { "that" } else { "their cost" };
        Some(format!("{whose}; {part} of {of} is in `{}`, at {}", place.function, self.line(place)))
    }

    fn operations_note(&self) -> Option<String> {
        let profile = &self.cause.profile;
        let within = if self.cause.is_in_stretch { " of one branch" } else { "" };
        (profile.operations > 1).then(|| {
            format!(
                "these counts are for the {}{within} that go furthest over their bounds, which cost \
                 {} together",
                counted(profile.operations as u64, "operation"),
                grouped(profile.total)
            )
        })
    }

    /// The calls from the operation to the blamed expression, or to the force that leads to it.
    fn path_note(&self) -> Option<String> {
        let profile = &self.cause.profile;
        let force = profile.force.as_ref().filter(|_| self.thunks().is_some());
        let target = force.or(profile.shares.first().map(|share| &share.place))?;
        let sources = self.question.program.sources();
        let mut calls: Vec<&Place> = Vec::new();
        for place in profile.path.iter().take_while(|it| it.function != target.function) {
            if calls.iter().all(|it| it.function != place.function) {
                calls.push(place);
            }
        }
        let named = |place: &&Place| match place.span.file == target.span.file {
            true => format!("`{}` (line {})", place.function, sources.locate(place.span).line),
            false => format!("`{}` ({})", place.function, self.line(place)),
        };
        let mut names: Vec<_> = calls.iter().map(named).collect();
        if names.len() > NAMED_CALLS {
            names.splice(NAMED_CALLS / 2..names.len() - NAMED_CALLS / 2, ["…".to_owned()]);
        }
        let (last, forces) =
            (&target.function, if force.is_some() { ", which forces" } else { "" });
        (!names.is_empty())
            .then(|| format!("the calls go {} → `{last}`{forces}", names.join(" → ")))
    }

    fn depth_summary(&self) -> Option<String> {
        let Share { place, amount, .. } = self.cause.profile.shares.first()?;
        Some(format!(
            "`{}` is {} frames deep; the frame of `{}` at {} repeats {}",
            self.call(),
            self.amount(),
            place.function,
            self.line(place),
            counted(*amount, "time"),
        ))
    }

    fn retained_summary(&self, retained: &Retained) -> String {
        let kinds =
            retained.kinds.iter().map(|it| format!("{} are `{}`", grouped(it.1 as u64), it.0));
        let size = grouped(self.cause.measured[self.cause.expensive].size);
        format!(
            "the result of `{}` has size {size} and keeps {} values alive, of which {}",
            self.call(),
            self.amount(),
            listed(kinds.collect())
        )
    }

    fn holder_note(&self, retained: &Retained) -> String {
        match retained.holder.as_str() {
            "•" => "no one field holds most of them".to_owned(),
            holder => {
                format!("{} of them are held by the • in `{holder}`", grouped(retained.held as u64))
            }
        }
    }

    fn amount(&self) -> String {
        grouped(self.cause.measured[self.cause.expensive].amount.unwrap_or(0))
    }
}
