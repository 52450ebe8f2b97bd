//! Encodes what a step does as numbers, called words, that mean the same in every run.
//!
//! Two runs do the same if their words are the same. So steps that cost nothing and change no cell
//! have none, and a word says nothing of tail position, of a function's number or of a pointer's.

use amort_machine::Cost;
use amort_machine::cek::{Machine, Step};
use amort_machine::core::{FunctionId, FunctionKind};
use amort_machine::value::Pointer;
use rustc_hash::FxHashMap;

/// A tag with a number. An event's first word has its rule, and so says which words follow.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub code: u64,
    pub step: u64,
}

#[derive(Clone, Copy)]
enum Tag {
    Call,
    Fold,
    Memo,
    Lazy,
    Force,
    Update,
    Save,
    Waste,
    Inherit,
    Pass,
    Spend,
    Settle,
    Eager,
    Owe,
    Access,
    Cell,
    NoCell,
    Amount,
    MoreAmount,
    Write,
    Charge,
}

const TAG_BITS: u32 = 5;
const NUMBER_BITS: u32 = u64::BITS - TAG_BITS;

/// Numbers the names of functions, alike for both runs.
#[derive(Default)]
pub(super) struct Names(FxHashMap<String, u64>);

pub(super) struct EventEncoder {
    pub words: Vec<Word>,
    /// The number of the step to encode.
    pub step: u64,
    /// The number of each function's name; `None` if calling it is free, and so no event.
    functions: Vec<Option<u64>>,
    /// The first cell that the run makes.
    first_own: Pointer,
    /// The cells of a fork's first heap, numbered as they are first used.
    inherited: FxHashMap<Pointer, u64>,
}

impl EventEncoder {
    pub fn new(start: &Machine, Names(names): &mut Names) -> EventEncoder {
        // All lambdas are encoded alike. Naming one with a `let` can move it past others or merge it
        // with its copies, and whatever tells two apart shows in the events of their bodies.
        let functions = start.program().functions().map(|(_, function)| {
            let name = if function.kind == FunctionKind::Lambda { "" } else { &function.name };
            let next = names.len() as u64;
            (function.cost() > 0).then(|| *names.entry(name.to_owned()).or_insert(next))
        });
        EventEncoder {
            words: Vec::new(),
            step: start.steps(),
            functions: functions.collect(),
            first_own: start.heap().next_pointer(),
            inherited: FxHashMap::default(),
        }
    }

    /// Takes a step of OCaml's top-level definitions. They are no events, and their cells count as
    /// those that the run starts with.
    #[inline(always)]
    pub fn skip(&mut self, step: Step) {
        use Step::{Eager, Fold, Lazy, Memo};
        if let Fold { cell } | Memo { cell } | Lazy { cell, .. } | Eager { cell, .. } = step {
            self.first_own = Pointer(cell.0 + 1);
        }
    }

    #[inline(always)]
    pub fn encode(&mut self, step: Step) {
        match step {
            Step::Call { function, .. } | Step::App { function, .. } => {
                self.function(Tag::Call, function)
            }
            Step::Fold { .. } => self.word(Tag::Fold, 0),
            Step::Memo { .. } => self.word(Tag::Memo, 0),
            Step::Lazy { function, .. } => self.function(Tag::Lazy, function),
            Step::Eager { function, .. } => self.function(Tag::Eager, function),
            Step::Force { cell, function } => {
                self.function(Tag::Force, function).cell(Tag::Cell, cell)
            }
            Step::Update { wasted, .. } => self.amount(Tag::Update, wasted),
            Step::Save { cell, amount } => self.payment(Tag::Save, cell, amount),
            Step::Waste { cell, amount } => self.payment(Tag::Waste, cell, amount),
            Step::Spend { cell, amount } => self.payment(Tag::Spend, cell, amount),
            Step::Access { cell, wasted } => self.payment(Tag::Access, cell, wasted),
            Step::Inherit { cell, .. } if step.written().is_some() => self.cell(Tag::Write, cell),
            Step::Settle { covered: covered @ ..0, .. } => self.amount(Tag::Charge, -covered),
            Step::Inherit { cell, amount, to } => {
                self.payment(Tag::Inherit, cell, amount).landing(to)
            }
            Step::Pass { heir, amount, to, .. } => {
                self.payment(Tag::Pass, heir, amount).landing(to)
            }
            Step::Settle { wasted, .. } => self.amount(Tag::Settle, wasted),
            Step::Owe { debit, inherited, .. } => {
                self.amount(Tag::Owe, debit).amount(Tag::Amount, inherited)
            }
            Step::Value
            | Step::Build
            | Step::Primitive
            | Step::Case
            | Step::Return
            | Step::Unfold { .. }
            | Step::Recall { .. }
            | Step::Skip
            | Step::Assert => self,
        };
    }

    #[inline(always)]
    fn word(&mut self, tag: Tag, number: u64) -> &mut Self {
        self.words.push(Word { code: number << TAG_BITS | tag as u64, step: self.step });
        self
    }

    #[inline(always)]
    fn function(&mut self, tag: Tag, function: FunctionId) -> &mut Self {
        match (self.functions[function.index()], tag) {
            (None, Tag::Call) => self,
            (number, _) => self.word(tag, number.unwrap_or(u64::MAX)),
        }
    }

    #[inline(always)]
    fn amount(&mut self, tag: Tag, amount: Cost) -> &mut Self {
        if amount >> NUMBER_BITS != 0 {
            self.word(Tag::MoreAmount, (amount >> NUMBER_BITS) as u64);
        }
        self.word(tag, amount as u64)
    }

    #[inline(always)]
    fn payment(&mut self, tag: Tag, cell: Pointer, amount: Cost) -> &mut Self {
        self.cell(tag, cell).amount(Tag::Amount, amount)
    }

    /// A cell is known by its place among those that the run makes, or among the others it uses.
    #[inline(always)]
    fn cell(&mut self, tag: Tag, cell: Pointer) -> &mut Self {
        let number = match cell.0.checked_sub(self.first_own.0) {
            Some(place) => 2 * place,
            None => 2 * self.place_of_inherited(cell) + 1,
        };
        self.word(tag, number)
    }

    #[inline(never)]
    fn place_of_inherited(&mut self, cell: Pointer) -> u64 {
        let next = self.inherited.len() as u64;
        *self.inherited.entry(cell).or_insert(next)
    }

    fn landing(&mut self, to: Option<Pointer>) -> &mut Self {
        match to {
            Some(cell) => self.cell(Tag::Cell, cell),
            None => self.word(Tag::NoCell, 0),
        }
    }
}
