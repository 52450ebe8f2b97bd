//! Attributes each step of the machine to a line that the user wrote.
//!
//! That is the step's own line if the user wrote it. Inside the built-in library it is the line
//! that called the library, or that made the thunk whose body is running.

use rustc_hash::FxHashMap;

use super::place::{is_users, spans};
use crate::cek::{CallStack, Machine, Step};
use crate::core::{FunctionId, TermId};
use crate::value::Pointer;

/// What a step is attributed to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Site {
    pub term: TermId,
    /// The user's term that it is attributed to, if there is one.
    pub blamed: Option<TermId>,
    /// The function of the library that this term calls or delays, if the step is inside that.
    pub built_in: Option<FunctionId>,
    /// The innermost thunk that is running or that the step starts, with its origin.
    pub thunk: Option<(Pointer, TermId)>,
}

/// A call or a force that is under way.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Call {
    pub site: Site,
    pub step: Step,
    /// The `blamed` and `built_in` of the library's steps inside this call.
    inside: (Option<TermId>, Option<FunctionId>),
}

/// Follows one operation from its start.
pub(super) struct Attribution<'a, const TAIL_CALLS: usize = 1> {
    before: &'a Machine,
    stack: CallStack<Call, TAIL_CALLS>,
    /// The origins of the thunks that the operation has made and not forced.
    origins: FxHashMap<Pointer, TermId>,
    is_users: FxHashMap<TermId, bool>,
}

impl<'a, const TAIL_CALLS: usize> Attribution<'a, TAIL_CALLS> {
    pub fn new(before: &'a Machine) -> Self {
        let (stack, origins, is_users) = Default::default();
        Attribution { before, stack, origins, is_users }
    }

    /// Takes the next step, and gives what it is attributed to.
    pub fn follow(&mut self, term: TermId, step: Step) -> Site {
        let outer = self.stack.innermost().copied();
        let callee = step.enters().filter(|&function| {
            !is_users(self.before, self.before.program().function(function).span)
        });
        let (blamed, built_in) = match self.if_users(term) {
            Some(term) => (Some(term), callee),
            None => outer.map_or((None, None), |call| call.inside),
        };
        let started = match step {
            Step::Lazy { cell, .. } => {
                self.origins.insert(cell, term);
                None
            }
            Step::Eager { cell, .. } => Some((cell, term)),
            Step::Force { cell, .. } => {
                let older = self.before.heap().get(cell).map(|it| it.origin);
                older.or_else(|| self.origins.remove(&cell)).map(|origin| (cell, origin))
            }
            _ => None,
        };
        let site = Site {
            term,
            blamed,
            built_in,
            thunk: started.or(outer.and_then(|call| call.site.thunk)),
        };
        let origin = started.and_then(|(_, origin)| self.if_users(origin));
        let inside = if origin.is_some() { (origin, callee) } else { (blamed, built_in) };
        self.stack.follow(step, |_| Call { site, step, inside }, drop);
        site
    }

    /// The calls under way, outermost first.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.stack.calls()
    }

    fn if_users(&mut self, term: TermId) -> Option<TermId> {
        let before = self.before;
        let is_users = || spans(before, term).any(|span| is_users(before, span));
        self.is_users.entry(term).or_insert_with(is_users).then_some(term)
    }
}

/// Whether a step cannot matter to an [`Attribution`] or to a meter.
pub(super) fn is_ignored(step: Step) -> bool {
    matches!(step, Step::Value | Step::Build | Step::Primitive | Step::Case)
}
