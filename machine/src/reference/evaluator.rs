//! Derives judgements: what the rules call for a premise or a substitution, and all the counting
//! that they leave out.

use super::dry_run::DryRun;
use super::heap::{Call, Cell, Heap, Unaccessed};
use super::judgement::{Conclusion, Costs, Expression, LastPremise, Paid, Result};
use super::look_ahead::Bodies;
use super::meter::Meter;
use crate::core::{Expr, FunctionId, Program};
use crate::omissions::Omissions;
use crate::source::Span;
use crate::value::{Pointer, Value};
use crate::{Cost, Limits, Model};

pub(super) struct Evaluator<'a> {
    pub program: &'a Program,
    /// The run's model.
    pub model: Model,
    /// The model whose rules apply now: `real` during a dry run.
    pub rules: Model,
    /// Γ before a rule, and Δ after it.
    pub heap: Heap,
    /// The variables of every unfinished function, as one stack.
    pub variables: Vec<Value>,
    pub meter: Meter<'a>,
    /// The open dry runs, innermost last.
    pub dry_runs: Vec<DryRun>,
    pub bodies: Bodies,
    /// The thunks whose bodies are running, innermost last.
    pub running_thunks: Vec<Pointer>,
    /// The calls so far, for the potential of the debit models. No cost is taken from it.
    pub calls: Cost,
    /// The calls and saves so far of the innermost thunk's body, for the amount that (pass) moves.
    pub own_cost: Cost,
    pub omissions: Omissions,
}

/// The address of a debit thunk whose body is about to run.
pub(super) struct Reserved {
    pub address: Pointer,
    calls_before: Cost,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, heap: Heap, model: Model, limits: &'a Limits) -> Self {
        Evaluator {
            program,
            model,
            rules: model,
            heap,
            variables: Vec::new(),
            meter: Meter::new(limits),
            dry_runs: Vec::new(),
            bodies: Bodies::default(),
            running_thunks: Vec::new(),
            calls: 0,
            own_cost: 0,
            omissions: Omissions::default(),
        }
    }

    /// Evaluates a function's body without calling it.
    pub fn run(&mut self, function: FunctionId, arguments: &[Value]) -> Result<Paid> {
        let body = Expression { term: self.program.function(function).body, environment: 0 };
        let body = self.substitute(body, arguments.iter().cloned());
        self.on_new_stack(|this| this.derive(body.plus(Costs::ZERO), 0))
    }

    /// The premise Γ : e ⇓ₖ Δ : w.
    #[inline]
    pub fn evaluate(&mut self, e: Expression) -> Result<Paid> {
        use Expr::{Binary, Build, Force, Primitive};
        if let Binary { .. } | Build { .. } | Force(_) | Primitive { .. } =
            self.program.term(e.term).expr
        {
            // These are the commonest, and bind nothing. The short cut saves time and stack.
            self.count_step()?;
            return self.select_operation(e);
        }
        self.derive(e.plus(Costs::ZERO), self.variables.len())
    }

    /// The premise Γ : F v ⇓ₖ Δ : w.
    pub fn evaluate_call(&mut self, call: &Call) -> Result<Paid> {
        self.count_step()?;
        let floor = self.variables.len();
        let body = self.call(call);
        self.derive(body, floor)
    }

    /// The same as the body of the thunk a. If it raises v, then w is `Raised v`.
    pub fn evaluate_thunk(&mut self, a: Pointer, call: &Call) -> Result<Paid> {
        self.running_thunks.push(a);
        let ending = self.evaluate_call(call);
        self.running_thunks.pop();
        self.caught(ending, None)
    }

    /// The body of a function that is being called, with no variable bound yet.
    pub fn enter(&mut self, function: FunctionId) -> Expression {
        let function = self.program.function(function);
        self.calls += function.cost();
        self.own_cost += function.cost();
        Expression { term: function.body, environment: self.variables.len() }
    }

    /// `e[v/x]`, where x are the next variables that e binds.
    pub fn substitute(&mut self, e: Expression, v: impl IntoIterator<Item = Value>) -> Expression {
        self.variables.extend(v);
        e
    }

    /// Derives a judgement. The variables below `floor` belong to the rules that wait for it.
    fn derive(&mut self, goal: LastPremise, floor: usize) -> Result<Paid> {
        let paid = self.one_level_deeper(|this| this.follow_last_premises(goal, floor));
        self.variables.truncate(floor);
        paid
    }

    /// Applies rule after rule until one gives a value, and adds up their costs.
    fn follow_last_premises(&mut self, goal: LastPremise, floor: usize) -> Result<Paid> {
        let LastPremise { expression: mut e, extra: mut cost } = goal;
        let first = e;
        loop {
            self.drop_unseen_variables(&mut e, floor);
            self.count_step()?;
            match self.select(e).map_err(|halt| halt.after(cost, self.users_place([e, first])))? {
                Conclusion::Reached(paid) => return Ok(Paid { cost: cost + paid.cost, ..paid }),
                Conclusion::SameAs(premise) => {
                    (e, cost) = (premise.expression, cost + premise.extra)
                }
            }
        }
    }

    /// The place of the first of these that is not in a built-in file.
    #[cold]
    fn users_place(&self, expressions: [Expression; 2]) -> Option<Span> {
        let mut places = expressions.into_iter().map(|e| self.program.span(e.term));
        places.find(|place| !self.program.sources().file(place.file).is_built_in())
    }

    /// Drops the variables above `floor` that e does not see, among them those of a function that
    /// has just made a tail call.
    fn drop_unseen_variables(&mut self, e: &mut Expression, floor: usize) {
        self.variables.truncate(e.environment + self.program.term(e.term).depth as usize);
        if e.environment > floor {
            self.variables.drain(floor..e.environment);
            e.environment = floor;
        }
    }

    /// A fresh address for a debit thunk. It is taken before the body runs, so that the cells that
    /// the body makes are those that follow it.
    pub fn reserve_thunk(&mut self, call: &Call) -> Reserved {
        let address = self.heap.allocate(Cell::Running(Box::new(call.clone())));
        Reserved { address, calls_before: self.calls }
    }

    /// Δ, a ↦ₙ memo\[F v\] w, once the body has run.
    pub fn store_unaccessed(&mut self, a: Reserved, debit: Cost, call: Call, w: Value) -> Pointer {
        let (calls, end) = (self.calls - a.calls_before, self.heap.next());
        let thunk = Unaccessed { call, value: w, debit, calls, end };
        self.heap.set(a.address, Cell::Unaccessed(Box::new(thunk)));
        a.address
    }

    /// The end of a forced thunk's chain of heirs.
    pub fn last_heir(&mut self, mut thunk: Pointer) -> Result<Pointer> {
        while let Some(heir) = self.heap.later_heir(thunk) {
            self.count_step()?;
            thunk = heir;
        }
        Ok(thunk)
    }
}
