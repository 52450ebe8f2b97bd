//! The encoding of steps: a byte for the rule, then the numbers of its effect.
//!
//! A pointer is stored as its distance from the newest cell, and a new cell's not at all, so that
//! work that repeats gives bytes that repeat.

use amort_machine::Cost;
use amort_machine::cek::{Code, Observer, Step};
use amort_machine::core::{FunctionId, TermId};
use amort_machine::value::Pointer;

use crate::TraceError;
use crate::framing::Record;

mod tag {
    pub const VALUE: u8 = 0;
    pub const BUILD: u8 = 1;
    pub const PRIMITIVE: u8 = 2;
    pub const CASE: u8 = 3;
    pub const CALL: u8 = 4;
    pub const TAIL_CALL: u8 = 5;
    pub const APP: u8 = 6;
    pub const TAIL_APP: u8 = 7;
    pub const RETURN: u8 = 8;
    pub const FOLD: u8 = 9;
    pub const UNFOLD: u8 = 10;
    pub const MEMO: u8 = 11;
    pub const LAZY: u8 = 12;
    pub const FORCE: u8 = 13;
    pub const UPDATE: u8 = 14;
    pub const RECALL: u8 = 15;
    pub const SAVE: u8 = 16;
    pub const WASTE: u8 = 17;
    pub const INHERIT: u8 = 18;
    pub const PASS: u8 = 19;
    pub const SPEND: u8 = 20;
    pub const SETTLE: u8 = 21;
    pub const EAGER: u8 = 22;
    pub const OWE: u8 = 23;
    pub const ACCESS: u8 = 24;
    pub const SKIP: u8 = 25;
    pub const ASSERT: u8 = 26;
    pub const WRITE: u8 = 27;
    pub const CHARGE: u8 = 28;
}

/// Keeps sums of recorded amounts from overflowing; no run gets near it.
const MAX_AMOUNT_BITS: u32 = 91;

/// Encodes the steps that it observes.
pub(crate) struct Encoder {
    pub bytes: Vec<u8>,
    next_pointer: u64,
}

impl Encoder {
    pub fn new(next_pointer: Pointer, capacity: usize) -> Encoder {
        let mut encoder =
            Encoder { bytes: Vec::with_capacity(capacity), next_pointer: next_pointer.0 };
        encoder.number(next_pointer.0.into());
        encoder
    }

    #[inline(always)]
    fn tag(&mut self, tag: u8) -> &mut Self {
        self.bytes.push(tag);
        self
    }

    #[inline(always)]
    fn number(&mut self, number: u128) -> &mut Self {
        if number < 0x80 { self.tag(number as u8) } else { self.long_number(number) }
    }

    #[inline(never)]
    fn long_number(&mut self, mut number: u128) -> &mut Self {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.tag(number as u8)
    }

    #[inline(always)]
    fn amount(&mut self, amount: Cost) -> &mut Self {
        self.number(amount as u128)
    }

    #[inline(always)]
    fn function(&mut self, function: FunctionId) -> &mut Self {
        self.number(function.index() as u128)
    }

    #[inline(always)]
    fn cell(&mut self, cell: Pointer) -> &mut Self {
        self.landing(Some(cell))
    }

    #[inline(always)]
    fn landing(&mut self, cell: Option<Pointer>) -> &mut Self {
        self.number(cell.map_or(0, |cell| self.next_pointer - cell.0).into())
    }

    #[inline(always)]
    fn new_cell(&mut self) -> &mut Self {
        self.next_pointer += 1;
        self
    }

    #[inline(always)]
    pub fn push(&mut self, step: Step) {
        use tag::*;
        match step {
            Step::Value => self.tag(VALUE),
            Step::Build => self.tag(BUILD),
            Step::Primitive => self.tag(PRIMITIVE),
            Step::Case => self.tag(CASE),
            Step::Call { function, tail } => {
                self.tag(if tail { TAIL_CALL } else { CALL }).function(function)
            }
            Step::App { function, tail } => {
                self.tag(if tail { TAIL_APP } else { APP }).function(function)
            }
            Step::Return => self.tag(RETURN),
            Step::Fold { .. } => self.tag(FOLD).new_cell(),
            Step::Unfold { cell } => self.tag(UNFOLD).cell(cell),
            Step::Memo { .. } => self.tag(MEMO).new_cell(),
            Step::Lazy { function, .. } => self.tag(LAZY).new_cell().function(function),
            Step::Force { cell, function } => self.tag(FORCE).cell(cell).function(function),
            Step::Update { cell, cost, wasted } => {
                self.tag(UPDATE).cell(cell).amount(cost).amount(wasted)
            }
            Step::Recall { cell } => self.tag(RECALL).cell(cell),
            Step::Save { cell, amount } => self.tag(SAVE).cell(cell).amount(amount),
            Step::Waste { cell, amount } => self.tag(WASTE).cell(cell).amount(amount),
            Step::Inherit { cell, .. } if step.written().is_some() => self.tag(WRITE).cell(cell),
            Step::Settle { covered: covered @ ..0, .. } => self.tag(CHARGE).amount(-covered),
            Step::Inherit { cell, amount, to } => {
                self.tag(INHERIT).cell(cell).amount(amount).landing(to)
            }
            Step::Pass { cell, heir, amount, to } => {
                self.tag(PASS).cell(cell).cell(heir).amount(amount).landing(to)
            }
            Step::Spend { cell, amount } => self.tag(SPEND).cell(cell).amount(amount),
            Step::Settle { covered, wasted } => self.tag(SETTLE).amount(covered).amount(wasted),
            Step::Eager { function, .. } => self.tag(EAGER).new_cell().function(function),
            Step::Owe { cell, debit, inherited } => {
                self.tag(OWE).cell(cell).amount(debit).amount(inherited)
            }
            Step::Access { cell, wasted } => self.tag(ACCESS).cell(cell).amount(wasted),
            Step::Skip => self.tag(SKIP),
            Step::Assert => self.tag(ASSERT),
        };
    }
}

impl Observer for Encoder {
    #[inline(always)]
    fn step(&mut self, _: TermId, step: Step) {
        self.push(step);
    }
}

/// Some consecutive steps of a trace.
pub struct Chunk {
    pub(crate) record: Record,
    pub(crate) bytes: Vec<u8>,
    pub(crate) code: Code,
}

impl std::fmt::Debug for Chunk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Chunk")
            .field("first_step", &self.record.step)
            .field("steps", &self.record.steps)
            .finish_non_exhaustive()
    }
}

impl Chunk {
    /// The number of steps before these.
    pub fn first_step(&self) -> u64 {
        self.record.step
    }

    /// The steps, in order. After an error there are no more.
    pub fn steps(&self) -> Steps<'_> {
        let mut steps =
            Steps { chunk: self, bytes: &self.bytes, left: self.record.steps, next_pointer: 0 };
        match steps.number() {
            Some(next_pointer) if next_pointer < 1 << 62 => {
                steps.next_pointer = next_pointer as u64
            }
            _ => steps.bytes = &[],
        }
        steps
    }
}

/// Decodes the steps of a [`Chunk`].
#[derive(Debug)]
pub struct Steps<'a> {
    chunk: &'a Chunk,
    bytes: &'a [u8],
    left: u32,
    next_pointer: u64,
}

impl Iterator for Steps<'_> {
    type Item = Result<Step, TraceError>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.left == 0 && self.bytes.is_empty() {
            return None;
        }
        if self.left > 0
            && let Some(step) = self.step()
        {
            self.left -= 1;
            return Some(Ok(step));
        }
        let error = undecodable(&self.chunk.record, self.left);
        (self.left, self.bytes) = (0, &[]);
        Some(Err(error))
    }
}

#[cold]
fn undecodable(record: &Record, left: u32) -> TraceError {
    let number = record.step + u64::from(record.steps - left) + 1;
    record.damaged(format!("step {number} makes no sense"))
}

impl Steps<'_> {
    #[inline(always)]
    fn byte(&mut self) -> Option<u8> {
        self.bytes.split_off_first().copied()
    }

    #[inline(always)]
    fn number(&mut self) -> Option<u128> {
        let mut number = 0;
        for shift in (0..MAX_AMOUNT_BITS).step_by(7) {
            let byte = self.byte()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    #[inline(always)]
    fn amount(&mut self) -> Option<Cost> {
        self.number().map(|amount| amount as Cost)
    }

    #[inline(always)]
    fn function(&mut self) -> Option<FunctionId> {
        let index = usize::try_from(self.number()?).ok()?;
        self.chunk.code.program().function_id(index)
    }

    #[inline(always)]
    fn cell(&mut self) -> Option<Pointer> {
        self.landing()?
    }

    #[inline(always)]
    fn landing(&mut self) -> Option<Option<Pointer>> {
        let distance = u64::try_from(self.number()?).ok()?;
        let cell = Pointer(self.next_pointer.checked_sub(distance)?);
        Some((distance > 0).then_some(cell))
    }

    #[inline(always)]
    fn new_cell(&mut self) -> Pointer {
        self.next_pointer += 1;
        Pointer(self.next_pointer - 1)
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Step> {
        use tag::*;
        Some(match self.byte()? {
            VALUE => Step::Value,
            BUILD => Step::Build,
            PRIMITIVE => Step::Primitive,
            CASE => Step::Case,
            tag @ (CALL | TAIL_CALL) => {
                Step::Call { function: self.function()?, tail: tag == TAIL_CALL }
            }
            tag @ (APP | TAIL_APP) => {
                Step::App { function: self.function()?, tail: tag == TAIL_APP }
            }
            RETURN => Step::Return,
            FOLD => Step::Fold { cell: self.new_cell() },
            UNFOLD => Step::Unfold { cell: self.cell()? },
            MEMO => Step::Memo { cell: self.new_cell() },
            LAZY => Step::Lazy { cell: self.new_cell(), function: self.function()? },
            FORCE => Step::Force { cell: self.cell()?, function: self.function()? },
            UPDATE => {
                Step::Update { cell: self.cell()?, cost: self.amount()?, wasted: self.amount()? }
            }
            RECALL => Step::Recall { cell: self.cell()? },
            SAVE => Step::Save { cell: self.cell()?, amount: self.amount()? },
            WASTE => Step::Waste { cell: self.cell()?, amount: self.amount()? },
            INHERIT => {
                Step::Inherit { cell: self.cell()?, amount: self.amount()?, to: self.landing()? }
            }
            PASS => Step::Pass {
                cell: self.cell()?,
                heir: self.cell()?,
                amount: self.amount()?,
                to: self.landing()?,
            },
            SPEND => Step::Spend { cell: self.cell()?, amount: self.amount()? },
            SETTLE => Step::Settle { covered: self.amount()?, wasted: self.amount()? },
            EAGER => Step::Eager { cell: self.new_cell(), function: self.function()? },
            OWE => {
                Step::Owe { cell: self.cell()?, debit: self.amount()?, inherited: self.amount()? }
            }
            ACCESS => Step::Access { cell: self.cell()?, wasted: self.amount()? },
            SKIP => Step::Skip,
            ASSERT => Step::Assert,
            WRITE => Step::write(self.cell()?),
            // A charge counts as so many calls, and their sum must not overflow.
            CHARGE => Step::charge(self.amount().filter(|it| (1..1 << 62).contains(it))?),
            _ => return None,
        })
    }
}
