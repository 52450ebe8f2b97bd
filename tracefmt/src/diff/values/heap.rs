//! Sees through the cells of one result.

use std::rc::Rc;

use amort_machine::cek::{Content, Forcer, Halt, Machine};
use amort_machine::core::{Form, OcamlForm, Program};
use amort_machine::value::{Pointer, Value};
use amort_machine::{Limits, Reason};
use rustc_hash::FxHashMap;

use crate::diff::Options;

/// What a row of pointers leads to.
#[derive(Clone)]
pub(super) enum Head {
    /// A value that is no pointer.
    Plain,
    /// A thunk that is still to be forced.
    Lazy,
    /// A thunk that gives nothing, with the reason and the message.
    Stuck(Reason, Rc<str>),
}

pub(super) struct Transparent<'a> {
    pub program: &'a Program,
    forcer: Forcer,
    limits: Limits,
    /// The thunks that got stuck.
    stuck: FxHashMap<Pointer, Head>,
    /// For cells that hold pointers: a value further down the row, and how far.
    shortcuts: FxHashMap<Pointer, (Value, u64)>,
}

impl<'a> Transparent<'a> {
    pub fn new(machine: &'a Machine, options: &Options) -> Self {
        Transparent {
            program: machine.program(),
            forcer: Forcer::new(machine),
            limits: options.limits.clone(),
            stuck: FxHashMap::default(),
            shortcuts: FxHashMap::default(),
        }
    }

    /// Replaces a pointer by what it holds, for as long as that takes no force, and counts them.
    pub fn follow(&mut self, value: &mut Value, followed: &mut u64) -> Head {
        let mut row = Vec::new();
        let head = loop {
            if let Some(Form::Ocaml(OcamlForm::SharedText)) =
                value.shape().map(|it| self.program.form(it))
            {
                *value = value.fields()[0].clone();
            }
            let Value::Pointer(pointer) = *value else { break Head::Plain };
            let cell = self.forcer.heap().get(pointer);
            let (next, distance) =
                match (cell.map(|it| &it.content), cell.and_then(|it| it.value())) {
                    (_, Some(held @ Value::Pointer(_))) => {
                        row.push((pointer, *followed));
                        // Until the row's end is known its cells lead to themselves, which marks them.
                        match self.shortcuts.insert(pointer, (value.clone(), 0)) {
                            Some((_, 0)) => return being_forced(),
                            known => known.unwrap_or((held.clone(), 1)),
                        }
                    }
                    (_, Some(held)) => (held.clone(), 1),
                    (Some(Content::Lazy(_)), _) => {
                        break self.stuck.get(&pointer).cloned().unwrap_or(Head::Lazy);
                    }
                    _ => break being_forced(),
                };
            (*value, *followed) = (next, *followed + distance);
        };
        let shortcuts = row.into_iter().map(|(at, from)| (at, (value.clone(), *followed - from)));
        self.shortcuts.extend(shortcuts);
        head
    }

    /// As [`follow`](Self::follow), but it forces the thunks on the way, as long as `steps` are left.
    pub fn force(&mut self, value: &mut Value, followed: &mut u64, steps: &mut u64) -> Head {
        loop {
            let head = self.follow(value, followed);
            let (Head::Lazy, &Value::Pointer(thunk)) = (&head, &*value) else { return head };
            // A force that does not finish would leave the thunks inside it running.
            let before = self.forcer.clone();
            let (halt, work) = self.forcer.force(thunk, &self.limits.with_max_steps(*steps));
            *steps = steps.saturating_sub(work);
            let stuck = match halt {
                Halt::Done => continue,
                Halt::Stuck(stuck) if !stuck.is_unsupported() => {
                    Some(Head::Stuck(stuck.reason(), self.forcer.message(&stuck).into()))
                }
                Halt::Stuck(_) | Halt::Limit(_) | Halt::Interrupted => None,
            };
            self.forcer = before;
            let Some(stuck) = stuck else { return Head::Lazy };
            self.stuck.insert(thunk, stuck);
        }
    }
}

/// Of a thunk that needs its own result, or that was running when a fork was taken.
fn being_forced() -> Head {
    Head::Stuck(Reason::BeingForced, "".into())
}
