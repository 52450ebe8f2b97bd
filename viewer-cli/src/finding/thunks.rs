//! Sentences on which operations made the thunks, and on why memoising does not keep the bound.

use amort_machine::cause::Thunks;

use super::Finding;
use crate::render::{counted, grouped, listed};

impl Finding<'_> {
    /// Says why the thunks do not keep the bound, or that no thunk holds the work.
    pub(super) fn laziness_note(&self) -> Option<String> {
        let Some(thunks) = self.thunks() else {
            return self.branches().map(|times| {
                let (times, fork) = (grouped(times), self.branch_point());
                format!(
                    "no thunk holds this work, so nothing remembers it: each of the {times} \
                     branches{fork} does it again"
                )
            });
        };
        let (forced, made) = (self.forced(thunks), self.made_by(thunks));
        let them = if thunks.count == 1 { "it" } else { "them" };
        let conclusion = match self.branches() {
            Some(times) => format!(
                "Each of the {} branches{} makes its own, so memoising does not help",
                grouped(times),
                self.branch_point()
            ),
            None if thunks.first_made_by == [Some(self.cause.expensive)] => {
                format!("That forces {them} at once, so nothing is put off")
            }
            None if self.question.is_amortised() => format!(
                "No thunk runs twice, but the operations so far are not allowed enough to pay for {them}"
            ),
            None => {
                format!("No thunk runs twice, but this one operation has to run {them} in full")
            }
        };
        Some(format!("the work is in {forced}, made by {made}. {conclusion}"))
    }

    pub(super) fn nested_thunks_note(&self) -> Option<String> {
        let thunks = self.thunks().filter(|thunks| thunks.count > 1)?;
        let (forced, made) = (self.forced(thunks), self.made_by(thunks));
        Some(format!("{forced} run at once, each waiting for the next. They were made by {made}"))
    }

    /// "3 thunks from queue.ml:12".
    fn forced(&self, thunks: &Thunks) -> String {
        let count = match thunks.count {
            1 => "a thunk".to_owned(),
            count => counted(count as u64, "thunk"),
        };
        format!("{count} from {}", self.line(&thunks.origin))
    }

    fn made_by(&self, thunks: &Thunks) -> String {
        let (makers, first) = (self.operations(&thunks.made_by), &thunks.first_made_by);
        if thunks.made_by == *first {
            return makers;
        }
        format!("{makers}, to go on with work that was put off by {}", self.operations(first))
    }

    fn operations(&self, makers: &[Option<usize>]) -> String {
        let number = |maker: &Option<usize>| grouped(maker.map_or(0, |at| at as u64 + 1));
        match *makers {
            [Some(at)] if at == self.cause.expensive => "that same operation".to_owned(),
            [Some(at)] => {
                let call = self.cause.operations[at].call(self.question.claim);
                format!("`{call}` (operation {})", number(&Some(at)))
            }
            [first, .., last] => {
                let names = self.names(makers).iter().map(|it| format!("`{it}`")).collect();
                format!("{} in operations {} to {}", listed(names), number(&first), number(&last))
            }
            _ => "the claim's `start`".to_owned(),
        }
    }

    /// " from v200": the versions that each repeat of the stretch starts from.
    fn branch_point(&self) -> String {
        let Some(stretch) = self.cause.stretch else { return String::new() };
        let taken = self.cause.operations[stretch.start..][..stretch.period]
            .iter()
            .flat_map(|it| it.versions());
        let newest = taken.filter(|&version| version <= stretch.start).max();
        newest.map_or(String::new(), |version| format!(" from v{version}"))
    }
}
