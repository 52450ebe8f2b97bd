//! Claims, with their clauses as functions.

use super::Lowered;
use super::globals::{distinct, distinct_parameters};
use super::lowerer::Lowerer;
use crate::Model;
use crate::core::{Atom, Expr, FunctionId, FunctionKind};
use crate::source::{Diagnostic, Span};
use crate::syntax::Symbols;
use crate::syntax::tree::{self, Clause, Name};

/// A bound on the cost of operations, however they are combined.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// Its name.
    pub name: String,
    /// Its name in the declaration.
    pub span: Span,
    /// The model that counts the cost.
    pub model: Model,
    /// Whether an `op` uses up the versions that it takes.
    pub sequential: bool,
    /// An entry without parameters, which gives the first version.
    pub start: FunctionId,
    /// At least one, with different names.
    pub operations: Vec<Operation>,
    /// In a claim about OCaml, `start` written as OCaml.
    pub(crate) ocaml_start: Option<String>,
}

/// An `op` or a `query`.
///
/// Each clause, and each bound of a range, is an entry. Its arguments are those of the operation,
/// then the size of each version among them. A bound reads nothing of its own or a later parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operation {
    /// The name of its function.
    pub name: String,
    /// That name in the claim.
    pub span: Span,
    /// The function that a step calls.
    pub function: FunctionId,
    /// Whether the result is thrown away, and not kept as a version.
    pub is_query: bool,
    /// Whether raising an exception means that the call is not allowed, and refutes nothing.
    pub is_partial: bool,
    /// One for each parameter of the function.
    pub parameters: Vec<Parameter>,
    /// The expression of its `costs`, without any `O`. If it has no such clause, this gives 0.
    pub costs: FunctionId,
    /// All its bounds: `costs` first, then `worst`, `depth` and `retains`, where it has them.
    pub bounds: Vec<Bound>,
    /// The size of the new version, if it is not that of the first version argument.
    pub becomes: Option<FunctionId>,
    /// When a step is allowed, if not always.
    pub requires: Option<FunctionId>,
    /// In OCaml, what stands before each argument of a call, as far as that is known.
    pub(crate) labels: Vec<String>,
}

impl Claim {
    /// Whether its `costs` have an `O`. Either all do, or none does.
    pub(crate) fn has_asymptotic_costs(&self) -> bool {
        let bound = self.operations.first().and_then(|it| it.bound(Clause::Costs));
        bound.is_some_and(|it| it.is_asymptotic)
    }
}

impl Operation {
    /// Its bound of one kind, if it has one.
    pub fn bound(&self, clause: Clause) -> Option<&Bound> {
        self.bounds.iter().find(|bound| bound.clause == clause)
    }
}

/// A `costs`, `worst`, `depth` or `retains` clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// Which of them it is.
    pub clause: Clause,
    /// Gives the bound, or the *E* of `O(E)`.
    pub value: FunctionId,
    /// Whether it is `O(E)`: *c* × max(*E*, 1), for some constant *c*.
    pub is_asymptotic: bool,
    /// What follows the clause's word.
    pub span: Span,
}

/// A parameter of an [`Operation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in the claim.
    pub name: String,
    /// What may be passed for it.
    pub kind: ParameterKind,
}

/// What may be passed for a [`Parameter`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    /// An earlier version.
    Version,
    /// Any integer within ±10⁹.
    Int,
    /// An integer in a range.
    Range {
        /// Gives the least.
        from: FunctionId,
        /// Gives one more than the greatest.
        to: FunctionId,
    },
}

/// What a claim's names and expressions mean, in the language of the program around it.
pub(crate) trait ClaimScope<'a> {
    fn symbols(&self) -> &Symbols;

    fn start(&mut self, body: &'a tree::Expr) -> Lowered<FunctionId>;

    /// The function that an operation calls. Its clauses are lowered next.
    fn operation(&mut self, operation: &'a tree::Operation) -> Lowered<FunctionId>;

    /// An entry. A parameter that is `None` has no name.
    fn clause(
        &mut self,
        name: &str,
        parameters: &[Option<Name>],
        body: &'a tree::Expr,
    ) -> Lowered<FunctionId>;

    /// The [`Operation::costs`] of an operation without that clause.
    fn zero(&mut self, parameters: usize, span: Span) -> Lowered<FunctionId>;
}

impl<'a> ClaimScope<'a> for Lowerer<'a> {
    fn symbols(&self) -> &Symbols {
        self.globals.symbols
    }

    fn start(&mut self, body: &'a tree::Expr) -> Lowered<FunctionId> {
        self.operation = None;
        self.entry("start", body.span, &[], body)
    }

    fn operation(&mut self, operation: &'a tree::Operation) -> Lowered<FunctionId> {
        let tree::Operation { name, ref parameters, .. } = *operation;
        self.operation = Some(parameters);
        self.top_level(name, parameters.len(), name.span, "an operation")
    }

    fn clause(
        &mut self,
        name: &str,
        parameters: &[Option<Name>],
        body: &'a tree::Expr,
    ) -> Lowered<FunctionId> {
        self.entry(name, body.span, parameters, body)
    }

    fn zero(&mut self, parameters: usize, span: Span) -> Lowered<FunctionId> {
        let (id, at) = self.builder.function("costs", FunctionKind::Entry, span, parameters, 0)?;
        self.emit(at, Expr::Value(Atom::Int(0)), span).map(|()| id)
    }
}

pub(crate) fn lower_claim<'a>(
    scope: &mut impl ClaimScope<'a>,
    claim: &'a tree::Claim,
) -> Lowered<Claim> {
    let (name, span) = (scope.symbols()[claim.name.symbol].to_owned(), claim.name.span);
    if claim.operations.is_empty() {
        return Err(Diagnostic::new(format!("the claim `{name}` has no operations"))
            .at(span, "")
            .help("add one after `start`, such as `op push(q, x: int) costs 1;`"));
    }
    let names = claim.operations.iter().map(|operation| operation.name);
    distinct(scope.symbols(), names, |name| format!("this claim lists `{name}` twice"))?;
    let start = scope.start(&claim.start)?;
    let operations = claim.operations.iter().map(|it| operation(scope, it));
    let operations = operations.collect::<Lowered<_>>()?;
    Ok(Claim {
        name,
        span,
        model: claim.model,
        sequential: claim.sequential,
        start,
        operations,
        ocaml_start: None,
    })
}

fn operation<'a>(
    scope: &mut impl ClaimScope<'a>,
    operation: &'a tree::Operation,
) -> Lowered<Operation> {
    let tree::Operation { name, is_query, is_partial, ref parameters, .. } = *operation;
    let (name, span) = (scope.symbols()[name.symbol].to_owned(), name.span);
    let function = scope.operation(operation)?;
    distinct_parameters(scope.symbols(), parameters.iter().map(|parameter| parameter.name))?;
    check_becomes(operation, &name)?;

    let lowered = (0..parameters.len()).map(|position| parameter(scope, parameters, position));
    let lowered = lowered.collect::<Lowered<_>>()?;
    let all = clause_parameters(parameters, parameters.len());
    let mut clause = |name, body: &'a tree::Expr| scope.clause(name, &all, body);
    let bounds = operation.bounds.iter().map(|it| {
        let value = clause(it.clause.name(), &it.value)?;
        Ok(Bound { clause: it.clause, value, is_asymptotic: it.is_asymptotic, span: it.span })
    });
    let bounds: Vec<_> = bounds.collect::<Lowered<_>>()?;
    let becomes = operation.becomes.as_ref().map(|it| clause("becomes", it)).transpose()?;
    let requires = operation.requires.as_ref().map(|it| clause("requires", it)).transpose()?;
    let costs = match bounds.iter().find(|bound| bound.clause == Clause::Costs) {
        Some(bound) => bound.value,
        None => scope.zero(all.len(), span)?,
    };
    Ok(Operation {
        name,
        span,
        function,
        is_query,
        is_partial,
        parameters: lowered,
        costs,
        bounds,
        becomes,
        requires,
        labels: Vec::new(),
    })
}

fn parameter<'a>(
    scope: &mut impl ClaimScope<'a>,
    all: &'a [tree::Parameter],
    position: usize,
) -> Lowered<Parameter> {
    let kind = match &all[position].kind {
        tree::ParameterKind::Version(_) => ParameterKind::Version,
        tree::ParameterKind::Int => ParameterKind::Int,
        tree::ParameterKind::Range(bounds) => {
            let earlier = clause_parameters(all, position);
            let mut bound = |it: &'a tree::Expr| scope.clause("range", &earlier, it);
            ParameterKind::Range { from: bound(&bounds[0])?, to: bound(&bounds[1])? }
        }
    };
    Ok(Parameter { name: scope.symbols()[all[position].name.symbol].to_owned(), kind })
}

/// The parameters and then the sizes, with names for those of the first `visible` parameters.
fn clause_parameters(parameters: &[tree::Parameter], visible: usize) -> Vec<Option<Name>> {
    let numbered = || parameters.iter().enumerate();
    let values = numbered().map(|(position, parameter)| (position, parameter.name));
    let sizes = numbered().filter_map(|(position, parameter)| match parameter.kind {
        tree::ParameterKind::Version(symbol) => Some((position, Name { symbol, ..parameter.name })),
        _ => None,
    });
    values.chain(sizes).map(|(position, name)| (position < visible).then_some(name)).collect()
}

fn check_becomes(operation: &tree::Operation, name: &str) -> Lowered {
    let is_version = |it: &tree::Parameter| matches!(it.kind, tree::ParameterKind::Version(_));
    match &operation.becomes {
        Some(size) if operation.is_query => {
            Err(Diagnostic::new("a `query` makes no version, so it has no `becomes`")
                .at(size.span, "")
                .help("remove the clause, or write `op` if the result is a version"))
        }
        None if !operation.is_query && !operation.parameters.iter().any(is_version) => {
            Err(Diagnostic::new(format!("the claim does not say what size `{name}` gives"))
                .at(operation.name.span, "this takes no version whose size it could keep")
                .help("add a size before the `;`, such as `becomes 1`"))
        }
        _ => Ok(()),
    }
}
