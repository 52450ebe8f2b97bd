//! Synthetic work, and the stacks that do it.

use super::Outline;
use super::choices::Choices;
use super::interface::Bound::{self, Either, Worst};
use super::interface::Growth::Constant;
use super::interface::{Items, Operation, Role};

/// Work whose growth can be read off its formula.
pub struct Work {
    pub name: &'static str,
    /// The scored bound.
    pub bound: Bound,
    pub place: Place,
    /// What is done at size `n`, with the functions of `templates/work.ml`.
    pub code: &'static str,
}

/// Where the work is done. Unless it is suspended, reuse can repeat it, so its amortised cost is
/// its worst cost.
#[derive(Clone, Copy)]
pub enum Place {
    Query,
    Push,
    Pop,
    /// One of those three.
    Anywhere,
    /// A push suspends it once in `period` pushes, and it is forced `delay` pushes later. Both are
    /// formulas in `n`. With reuse, a push costs the work divided by the delay.
    Rebuild {
        period: &'static str,
        delay: &'static str,
    },
    /// Each push suspends it, and a query forces all that is outstanding.
    Backlog,
}

const SIZE: Operation = Operation("size", Role::Count, Either(Constant));
const PUSH: Operation = Operation("push", Role::Insert, Worst(Constant));
const POP: Operation = Operation("pop", Role::Remove, Either(Constant));
const PEEK: Operation = Operation("peek", Role::Peek, Either(Constant));
const INSPECT: Operation = Operation("inspect", Role::Test, Either(Constant));

impl Work {
    pub(super) fn outline(&self, choices: &mut Choices) -> Outline {
        self.outline_at(self.place, choices)
    }

    fn outline_at(&self, place: Place, choices: &mut Choices) -> Outline {
        let counted = || vec![SIZE, PUSH, POP, INSPECT];
        let (Operation(scored, ..), stack, mut operations) = match place {
            Place::Anywhere => {
                let place = choices.one_of(&[Place::Query, Place::Push, Place::Pop]);
                return self.outline_at(place, choices);
            }
            Place::Query => (INSPECT, counted_stack("$IN_QUERY", "${0|0|25|300}"), counted()),
            Place::Push => (PUSH, counted_stack("$IN_PUSH", "${0|0|6|30}"), counted()),
            Place::Pop => (POP, counted_stack("$IN_POP", "${0|0|6|30}"), counted()),
            Place::Rebuild { period, delay } => {
                let stack = include_str!("templates/rebuilt_stack.ml");
                let stack = stack.replace("$PERIOD", period).replace("$DELAY", delay);
                (PUSH, stack, vec![SIZE, PUSH, PEEK])
            }
            Place::Backlog => {
                let stack = include_str!("templates/deferring_stack.ml").to_owned();
                (INSPECT, stack, vec![SIZE, PUSH, INSPECT])
            }
        };
        operations.iter_mut().filter(|it| it.0 == scored).for_each(|it| it.2 = self.bound);
        Outline {
            kind: format!("synthetic: {}", self.name),
            scored,
            template: [include_str!("templates/work.ml"), &stack.replace("$WORK", self.code)]
                .concat(),
            items: Items::Polymorphic,
            operations,
        }
    }
}

/// The stack that does its work at one of its three holes, after so many calls of overhead.
fn counted_stack(hole: &str, overhead: &str) -> String {
    let stack = include_str!("templates/counted_stack.ml");
    let stack = stack.replace(hole, &format!("overhead {overhead}; work q; "));
    ["$IN_QUERY", "$IN_PUSH", "$IN_POP"].iter().fold(stack, |stack, hole| stack.replace(hole, ""))
}
