//! Finds the operations of a run, and draws a sample of them.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{Coverage, Error};
use crate::cek::{CallStack, Code, Machine, Observer, Ownership, Step};
use crate::core::{Expr, FunctionKind, Language, Program, TermId};
use crate::syntax::did_you_mean;
use crate::value::Pointer;

/// An operation that finished.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    /// The term that began it.
    pub site: TermId,
    /// The number of steps before it.
    pub start: u64,
    /// The number of steps when it had finished.
    pub end: u64,
}

impl Operation {
    pub fn steps(&self) -> u64 {
        self.end - self.start
    }
}

/// Watches a run from its start.
pub(super) struct OperationFinder<'a> {
    program: &'a Program,
    /// Whether each function's calls are operations; empty if the entry function's steps are.
    is_named: Vec<bool>,
    /// The bodies under way, the entry function's included, each with whether it is a thunk's.
    calls: CallStack<bool>,
    thunks: usize,
    /// The `spend`s under way.
    spends: usize,
    /// While OCaml's top-level definitions run, the depth at which they are over.
    definitions_end: Option<usize>,
    /// The operation under way, with the depth at which it is over.
    open: Option<(Operation, usize)>,
    random: &'a mut Pcg64Mcg,
    most: usize,
    sample: Vec<Operation>,
    coverage: Coverage,
    last_end: u64,
    /// Starts anew at both ends of each operation.
    ownership: Ownership,
    next_cell: Pointer,
    shared_write: Option<TermId>,
}

/// What an [`OperationFinder`] saw.
pub(super) struct FoundOperations {
    /// In the order they ran.
    pub sample: Vec<Operation>,
    pub coverage: Coverage,
    /// The number of steps when the last operation had finished.
    pub last_end: u64,
    /// The first write to a cell that its operation did not make, or that an earlier one may have
    /// seen. For a write in a built-in function, it is the operation.
    pub shared_write: Option<TermId>,
}

impl<'a> OperationFinder<'a> {
    pub fn new(
        start: &'a Machine,
        names: &[String],
        most: usize,
        random: &'a mut Pcg64Mcg,
    ) -> Result<OperationFinder<'a>, Error> {
        let (code, next_cell, mut ownership) =
            (start.code(), start.heap().next_pointer(), Ownership::default());
        ownership.restart(next_cell);
        Ok(OperationFinder {
            ownership,
            next_cell,
            shared_write: None,
            program: code.program(),
            is_named: named_functions(code, names)?,
            definitions_end: None,
            calls: CallStack::from_iter([false]),
            thunks: 0,
            spends: 0,
            open: None,
            random,
            most,
            sample: Vec::new(),
            coverage: Coverage::default(),
            last_end: 0,
        })
    }

    pub fn finish(mut self) -> FoundOperations {
        if let Some((unfinished, _)) = self.open {
            self.measure(Operation { end: self.coverage.steps, ..unfinished });
        }
        self.sample.sort_unstable_by_key(|operation| operation.start);
        let OperationFinder { sample, coverage, last_end, shared_write, .. } = self;
        FoundOperations { sample, coverage, last_end, shared_write }
    }

    #[inline(always)]
    fn begins_operation(&self, step: Step) -> bool {
        match step {
            _ if step.written().is_some() => false,
            // The calls that `let main () = …` makes are the operations, and not `main` itself.
            Step::Call { function, .. }
                if self.depth() == 1
                    && self.is_named.is_empty()
                    && self.program.is_main(function) =>
            {
                false
            }
            Step::Call { function, .. } | Step::App { function, .. } => {
                self.thunks + self.spends == 0
                    && self.is_named.get(function.index()) != Some(&false)
            }
            Step::Lazy { .. }
            | Step::Eager { .. }
            | Step::Force { .. }
            | Step::Recall { .. }
            | Step::Access { .. }
            | Step::Save { .. }
            | Step::Waste { .. }
            | Step::Inherit { .. }
            | Step::Spend { .. }
            | Step::Skip => self.is_named.is_empty(),
            _ => false,
        }
    }

    #[inline(always)]
    fn follow(&mut self, term: TermId, step: Step) {
        let is_thunk = matches!(step, Step::Force { .. } | Step::Eager { .. });
        self.thunks += usize::from(is_thunk);
        self.calls.follow(step, |_| is_thunk, |was_thunk| self.thunks -= usize::from(was_thunk));
        match step {
            Step::Spend { .. } => self.spends += 1,
            Step::Settle { .. } if step.charged().is_none() => self.spends -= 1,
            Step::Fold { cell }
            | Step::Memo { cell }
            | Step::Lazy { cell, .. }
            | Step::Eager { cell, .. } => {
                self.next_cell = Pointer(cell.0 + 1);
            }
            Step::Force { cell, .. } => self.ownership.enter(cell, self.next_cell),
            Step::Update { cell, .. } => self.ownership.leave(cell, self.next_cell),
            Step::Inherit { cell, .. } if step.written().is_some() => self.note_write(term, cell),
            // The real model skips both ends of a `spend`.
            Step::Skip => match self.program.term(term).expr {
                Expr::Spend { .. } => self.spends += 1,
                Expr::Value(_) => self.spends -= 1,
                _ => {}
            },
            _ => {}
        }
    }

    fn note_write(&mut self, term: TermId, cell: Pointer) {
        if self.shared_write.is_none()
            && self.definitions_end.is_none()
            && !self.ownership.owns(cell)
        {
            let is_built_in =
                self.program.sources().file(self.program.span(term).file).is_built_in();
            self.shared_write =
                Some(self.open.filter(|_| is_built_in).map_or(term, |it| it.0.site));
        }
    }

    #[inline(always)]
    fn depth(&self) -> usize {
        self.calls.depth() + self.spends
    }

    fn measure(&mut self, operation: Operation) {
        if let Expr::Call { .. } | Expr::Apply { .. } | Expr::Enter { .. } =
            self.program.term(operation.site).expr
        {
            self.coverage.longest_call = self.coverage.longest_call.max(operation.steps());
        }
    }

    fn record(&mut self, operation: Operation) {
        self.measure(operation);
        let coverage = &mut self.coverage;
        coverage.operations += 1;
        self.last_end = operation.end;
        self.ownership.restart(self.next_cell);
        keep_sample(&mut self.sample, self.most, coverage.operations, operation, self.random);
    }
}

impl Observer for OperationFinder<'_> {
    #[inline(always)]
    fn step(&mut self, term: TermId, step: Step) {
        let start = self.coverage.steps;
        self.coverage.steps += 1;
        if let Step::Call { function, .. } = step
            && self.program.function(function).kind == FunctionKind::Definitions
        {
            self.definitions_end = Some(self.depth());
        }
        if self.open.is_none() && self.definitions_end.is_none() && self.begins_operation(step) {
            let over_at = self.depth() - usize::from(step.is_tail_call());
            self.ownership.restart(self.next_cell);
            self.open = Some((Operation { site: term, start, end: start }, over_at));
        }
        self.follow(term, step);
        let depth = self.depth();
        self.definitions_end.take_if(|end| depth <= *end);
        if let Some((operation, _)) = self.open.take_if(|(_, over_at)| depth <= *over_at) {
            self.record(Operation { end: start + 1, ..operation });
        }
    }
}

/// Offers the `seen`th item to a uniform sample of at most `most` of them.
pub(super) fn keep_sample<T>(
    sample: &mut Vec<T>,
    most: usize,
    seen: u64,
    item: T,
    random: &mut Pcg64Mcg,
) {
    if sample.len() < most {
        sample.push(item);
    } else if let Ok(place) = usize::try_from(random.random_range(0..seen))
        && let Some(evicted) = sample.get_mut(place)
    {
        *evicted = item;
    }
}

fn named_functions(code: &Code, names: &[String]) -> Result<Vec<bool>, Error> {
    let program = code.program();
    let declared = || {
        program.functions().filter(|(_, it)| it.kind == FunctionKind::Declared).map(|(id, _)| id)
    };
    let mut is_named = vec![false; if names.is_empty() { 0 } else { program.functions().len() }];
    for name in names {
        let matching: Vec<_> = declared().filter(|&id| code.is_named(id, name)).collect();
        if matching.is_empty() {
            let known =
                declared().flat_map(|id| [code.function_name(id), &program.function(id).name]);
            let kind = match program.language() {
                Language::Amort => "`fn` that is not inline",
                Language::Ocaml => "function",
            };
            let advice =
                did_you_mean(name, known).unwrap_or(format!("an operation is a top-level {kind}"));
            return Err(Error::NoSuchFunction { name: name.clone(), advice });
        }
        matching.iter().for_each(|id| is_named[id.index()] = true);
    }
    Ok(is_named)
}
