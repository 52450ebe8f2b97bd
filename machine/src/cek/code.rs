//! A program made ready to run: one instruction for each term.
//!
//! What a `Let` does is known before the run, so it takes no step: each instruction carries the
//! slot for its result and the term that follows it.

use std::sync::{Arc, OnceLock};

use crate::core::{
    Expr, FunctionId, FunctionKind, Layout, Malformed, Pattern, Place, Position, Primitive,
    Program, QualifiedNames, Runtime, TermId, Thrown,
};

/// Between two looks at the limits the machine takes at most this many steps…
const MAX_BURST_STEPS: u64 = 1 << 13;
/// …which allocate at most about this much.
const MAX_BURST_BYTES: u64 = 1 << 22;

/// A checked program. Clones are cheap and may be sent to other threads.
#[derive(Clone)]
pub struct Code(Arc<Loaded>);

impl std::fmt::Debug for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Code")
            .field("functions", &self.program().functions().len())
            .finish_non_exhaustive()
    }
}

struct Loaded {
    program: Program,
    layout: Layout,
    instructions: Vec<Instruction>,
    /// Where each function starts, and what entering it costs.
    entries: Vec<(TermId, u8)>,
    costly: Vec<bool>,
    burst: u64,
    writes: bool,
    names: OnceLock<QualifiedNames>,
}

pub(super) struct Instruction {
    /// The term's expression, with each subterm replaced by the first one in it that takes a step.
    pub expr: Expr,
    pub depth: u32,
    /// Whether it ends its body. If so, `slot` and `next` mean nothing.
    pub is_last: bool,
    /// What its step counts against the step limit, beyond 1.
    pub surcharge: u16,
    pub slot: u32,
    pub next: TermId,
}

impl Code {
    pub(super) fn names(&self) -> &OnceLock<QualifiedNames> {
        &self.0.names
    }

    /// Checks a program and prepares it. Only one that was read from outside can be malformed.
    pub fn load(program: Program) -> Result<Code, Malformed> {
        let layout = program.layout()?;
        let first_steps = first_steps(&program, &layout);
        let mut instructions: Vec<_> = (0..program.terms.len() as u32)
            .map(|id| instruction(&program, TermId(id), layout[id as usize], &first_steps))
            .collect();
        let entries: Vec<_> =
            program.functions.iter().map(|f| first_steps[f.body.index()]).collect();
        surcharge_wide_steps(&program, &layout, &entries, &mut instructions);
        let entries =
            entries.into_iter().zip(program.functions.iter().map(|f| f.cost() as u8)).collect();
        let costly = costly(&instructions, &layout);
        let placed = instructions.iter().zip(&layout).filter(|(_, place)| place.is_some());
        let widest = placed.map(|(instruction, _)| width(&program, &instruction.expr)).max();
        let widest =
            widest.into_iter().chain(program.functions.iter().map(|f| f.captures as usize));
        let step_bytes = 256 + 16 * widest.max().unwrap_or(0) as u64;
        let burst = (MAX_BURST_BYTES / step_bytes).clamp(1, MAX_BURST_STEPS);
        Ok(Code(Arc::new(Loaded {
            writes: program.may_have_state() && program.writes(),
            program,
            names: OnceLock::new(),
            layout,
            instructions,
            entries,
            costly,
            burst,
        })))
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.0.program
    }

    /// The function that a term belongs to.
    pub fn owner(&self, term: TermId) -> Option<FunctionId> {
        self.place(term).map(|place| place.owner)
    }

    /// The term that a call of this function evaluates first.
    #[inline]
    pub fn entry(&self, function: FunctionId) -> TermId {
        self.0.entries[function.index()].0
    }

    #[inline]
    pub(super) fn entry_and_cost(&self, function: FunctionId) -> (TermId, crate::Cost) {
        let (entry, cost) = self.0.entries[function.index()];
        (entry, cost.into())
    }

    /// Whether a term calls OCaml's top-level definitions, for which nobody is charged.
    pub fn calls_definitions(&self, term: TermId) -> bool {
        matches!(self.at(term).expr, Expr::Call { function, .. }
            if self.program().function(function).kind == FunctionKind::Definitions)
    }

    /// The nearest `Catch` around a term, in its function, that stops what is thrown.
    pub(super) fn catch_around(&self, term: TermId, thrown: Thrown) -> Option<TermId> {
        let outer = |term: &TermId| self.place(*term)?.catch;
        std::iter::successors(outer(&term), outer).find(
            |&it| matches!(self.at(it).expr, Expr::Catch { thrown: stops, .. } if stops == thrown),
        )
    }

    /// Every term that the machine can have as its control.
    pub fn terms(&self) -> impl Iterator<Item = TermId> {
        (0..self.0.instructions.len() as u32).map(TermId).filter(|&term| self.takes_step(term))
    }

    pub(super) fn takes_step(&self, term: TermId) -> bool {
        self.place(term).is_some() && !matches!(self.at(term).expr, Expr::Let { .. })
    }

    pub(super) fn place(&self, term: TermId) -> Option<Place> {
        self.0.layout.get(term.index()).copied().flatten()
    }

    #[inline]
    pub(super) fn instructions(&self) -> &[Instruction] {
        &self.0.instructions
    }

    #[inline]
    pub(super) fn at(&self, term: TermId) -> &Instruction {
        &self.0.instructions[term.index()]
    }

    /// Whether a call or a `save` may come between this term and the end of its function.
    pub(super) fn may_cost_after(&self, term: TermId) -> bool {
        self.0.costly[self.at(term).next.index()]
    }

    /// Whether the program has a term that writes to a mutable value.
    #[inline]
    pub(super) fn writes(&self) -> bool {
        self.0.writes
    }

    pub(super) fn burst(&self) -> u64 {
        self.0.burst
    }
}

/// For each term, the first term in it that is not a `Let`.
fn first_steps(program: &Program, layout: &Layout) -> Vec<TermId> {
    let mut first: Vec<_> = (0..program.terms.len() as u32).map(TermId).collect();
    for id in (0..program.terms.len() as u32).map(TermId) {
        if matches!(program.term(id).expr, Expr::Let { .. }) {
            continue;
        }
        let mut inner = id;
        while let Some(Place { position: Position::Bound(binder), .. }) = layout[inner.index()]
            && matches!(program.term(binder).expr, Expr::Let { bound, .. } if bound == inner)
        {
            first[binder.index()] = id;
            inner = binder;
        }
    }
    first
}

fn instruction(program: &Program, id: TermId, at: Option<Place>, first: &[TermId]) -> Instruction {
    let term = program.term(id);
    let mut expr = term.expr.clone();
    let resolve = |subterm: &mut TermId| *subterm = first[subterm.index()];
    match &mut expr {
        _ if at.is_none() => {}
        Expr::Case { arms, otherwise, .. } => {
            arms.iter_mut().map(|(_, arm)| arm).chain([otherwise]).for_each(resolve);
        }
        Expr::If { then, otherwise, .. } => [then, otherwise].into_iter().for_each(resolve),
        Expr::Spend { body, .. } | Expr::Assert(body) | Expr::Catch { body, .. } => resolve(body),
        _ => {}
    }
    if let Some(Place { position: Position::Bound(binder), .. }) = at
        && let Expr::Let { body, .. } = program.term(binder).expr
    {
        let (slot, next) = (program.term(binder).depth, first[body.index()]);
        return Instruction { expr, depth: term.depth, is_last: false, surcharge: 0, slot, next };
    }
    Instruction { expr, depth: term.depth, is_last: true, surcharge: 0, slot: 0, next: id }
}

/// Marks the instructions from which a call or a `save` can be reached within the function.
fn costly(instructions: &[Instruction], layout: &Layout) -> Vec<bool> {
    if !instructions.iter().any(|instruction| matches!(instruction.expr, Expr::Pass(_))) {
        return Vec::new();
    }
    let mut before = vec![Vec::new(); instructions.len()];
    let mut pending = Vec::new();
    for (id, instruction) in instructions.iter().enumerate() {
        let mut leads_to = |next: &TermId| before[next.index()].push(id);
        match &instruction.expr {
            _ if layout[id].is_none() => {}
            Expr::Call { .. } | Expr::Apply { .. } | Expr::Save { .. } | Expr::Spend { .. } => {
                pending.push(id);
            }
            Expr::Case { arms, otherwise, .. } => {
                arms.iter().map(|(_, arm)| arm).chain([otherwise]).for_each(leads_to);
            }
            Expr::If { then, otherwise, .. } => [then, otherwise].into_iter().for_each(leads_to),
            _ => leads_to(&instruction.next),
        }
    }
    let mut costly = vec![false; instructions.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut costly[id], true) {
            pending.append(&mut before[id]);
        }
    }
    costly
}

/// Wide steps count as several, so that the limit stops any endless loop after about the same time.
fn surcharge_wide_steps(
    program: &Program,
    layout: &Layout,
    entries: &[TermId],
    instructions: &mut [Instruction],
) {
    let charge = |instruction: &mut Instruction, values: usize| {
        let more = if values < 16 { 0 } else { u16::try_from(values / 8).unwrap_or(u16::MAX) };
        instruction.surcharge = instruction.surcharge.saturating_add(more);
    };
    for (instruction, _) in instructions.iter_mut().zip(layout).filter(|(_, at)| at.is_some()) {
        // Passing over four arms takes about as long as copying one value.
        let arms = if let Expr::Case { arms, .. } = &instruction.expr { arms.len() } else { 0 };
        charge(instruction, width(program, &instruction.expr) + arms / 4);
    }
    for (function, entry) in program.functions.iter().zip(entries) {
        charge(&mut instructions[entry.index()], function.captures as usize);
    }
}

/// The most values that one step of this expression copies.
fn width(program: &Program, expr: &Expr) -> usize {
    match expr {
        Expr::Build { fields: atoms, .. }
        | Expr::Call { arguments: atoms, .. }
        | Expr::Apply { arguments: atoms, .. }
        | Expr::Lazy { arguments: atoms, .. } => atoms.len(),
        // Each character takes a list cell, which is the size of five values.
        Expr::Primitive { primitive: Primitive::String(bytes), .. } => 5 * bytes.len(),
        Expr::Primitive { primitive: Primitive::Field(positions), .. } => positions.len() / 4,
        Expr::Primitive { primitive: Primitive::Runtime(operation), operands } => match operation {
            Runtime::Text(bytes) => bytes.len() / 4,
            Runtime::SetField(positions) => positions.len() / 4,
            _ => operands.len(),
        },
        Expr::Case { arms, .. } => {
            let fields = |&(pattern, _): &(Pattern, TermId)| match pattern {
                Pattern::Shape(shape) => program.arity(shape),
                Pattern::Int(_) => 0,
            };
            arms.iter().map(fields).max().unwrap_or(0)
        }
        _ => 0,
    }
}
