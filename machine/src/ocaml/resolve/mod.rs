//! From the syntax tree to [`ir`](super::ir): reads files, expands functors and resolves names.

mod applications;
mod bindings;
mod cases;
mod claim_text;
mod claims;
mod clauses;
mod data;
mod deriving;
mod entries;
mod expressions;
mod externals;
mod files;
mod functions;
mod modules;
mod names;
mod packages;
mod patterns;
mod primitives;
mod recursion;
mod scope;
mod signatures;
mod skipping;
mod state;
mod types;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ir::{Expr, ExprKind, FunctionIndex, Mention, Statement, Variable};
use super::library::Library;
use super::tree::Node;
use super::unit::Unit;
use crate::core::FunctionKind;
use crate::lower::{Lowered, too_large};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NODES, Symbol, thousands};
use scope::{Item, Key, Module, Scope, Value};

pub(super) struct Resolver<'a> {
    unit: Unit,
    library: Library<'a>,
    /// The module of each file that has been read, or `None` while it is being read.
    files: FxHashMap<FileId, Option<Module>>,
    /// What every file starts with.
    initial_scope: Scope,
    /// The functions that enclose what is being resolved, outermost first.
    enclosing: Vec<Enclosing>,
    /// For each variable, how many functions enclose its binding.
    depths: Vec<usize>,
    /// The variables that are known to hold integers.
    integers: BTreeSet<Variable>,
    /// The name of the innermost function or top-level value that has one.
    owner: String,
    /// How many functor applications and files enclose what is being resolved.
    expansion_depth: usize,
    /// Whether it is the body of a functor, within its own file.
    is_in_functor: bool,
    /// How many `struct`s enclose it.
    structure_depth: usize,
    /// The functions that stand for externals, by their declaration.
    wrappers: FxHashMap<Span, FunctionIndex>,
    /// Runs the top-level definitions.
    definitions: FunctionIndex,
    /// The first file's `[@@@amort …]`, each with what it sees.
    attributes: Vec<(Node, Scope)>,
    /// What the top-level definition that is being read has named, outside its functions.
    mentions: Vec<Mention>,
    /// The values and modules that any module type lists.
    listed_names: BTreeSet<Key>,
    /// The thunks that tie local `let rec`s, which delay nothing.
    knots: FxHashSet<FunctionIndex>,
    /// The number of definitions before the first file's latest `main`.
    definitions_before_main: usize,
    warnings: Vec<Diagnostic>,
    /// The files that have a syntax error.
    faulty_files: FxHashSet<FileId>,
    visited: usize,
}

struct Enclosing {
    function: FunctionIndex,
    captures: BTreeSet<Variable>,
}

/// Where a structure's values are kept.
enum Level<'a> {
    /// In the program's table, for the whole run.
    Top,
    /// In variables, which these statements bind.
    Local(&'a mut Vec<Statement>),
}

impl<'a> Resolver<'a> {
    pub fn new(mut unit: Unit, mut library: Library<'a>) -> Self {
        library.has_state = unit.has_state();
        let (name, kind) = ("<top level>".to_owned(), FunctionKind::Definitions);
        let definitions = unit.declare_function(name, kind, Span::default(), Vec::new());
        Resolver {
            unit,
            library,
            files: FxHashMap::default(),
            initial_scope: Scope::default(),
            enclosing: Vec::new(),
            depths: Vec::new(),
            integers: BTreeSet::new(),
            owner: String::new(),
            expansion_depth: 0,
            is_in_functor: false,
            structure_depth: 0,
            wrappers: FxHashMap::default(),
            definitions,
            attributes: Vec::new(),
            mentions: Vec::new(),
            listed_names: BTreeSet::new(),
            knots: FxHashSet::default(),
            definitions_before_main: 0,
            warnings: Vec::new(),
            faulty_files: FxHashSet::default(),
            visited: 0,
        }
    }

    /// Without `runs_all`, the program runs only the definitions that the program being extended
    /// lacks.
    pub fn finish(mut self, runs_all: bool) -> Lowered<(Unit, Vec<Diagnostic>)> {
        if self.unit.has_casts
            && let Item::Value(Value::Function(same, _)) =
                self.built_in_value("Runtime", "same", Span::default())?
        {
            self.unit.comparison.insert("same".to_owned(), same);
        }
        let first_new = if runs_all { 0 } else { self.unit.first_new_global };
        self.unit.definitions.retain(|it| it.global.map_or(runs_all, |it| it.0 >= first_new));
        Ok((self.unit, self.warnings))
    }

    /// Counts work towards the limit on what functors may expand to.
    fn visit(&mut self, nodes: usize, span: Span) -> Lowered {
        self.visited += nodes;
        if self.visited <= MAX_NODES {
            return Ok(());
        }
        let limit =
            format!("a program may expand to {} expressions and names", thousands(MAX_NODES));
        Err(too_large("functors", span, limit))
    }

    fn warn(&mut self, warning: Diagnostic) {
        const MAX_WARNINGS: usize = 20;
        let warning = warning.kind("warning");
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The name that a node spells; an operator's is without its brackets.
    fn symbol(&mut self, node: &Node) -> Symbol {
        self.unit.symbol(&spelling(node))
    }

    fn is_built_in(&self, span: Span) -> bool {
        self.library.sources.file(span.file).is_built_in()
    }

    /// A new variable of the innermost function.
    fn variable(&mut self, name: Option<Symbol>) -> Variable {
        self.depths.push(self.enclosing.len());
        self.unit.variable(name)
    }

    /// Notes that every function between a variable's binding and here captures it.
    fn capture(&mut self, variable: Variable) {
        let inner = self.enclosing.iter_mut().skip(self.depths[variable.0]).rev();
        for function in inner {
            if !function.captures.insert(variable) {
                break;
            }
            self.visited += 1;
        }
    }

    fn read(&mut self, variable: Variable, span: Span) -> Expr {
        self.capture(variable);
        ExprKind::Variable(variable).at(span)
    }

    /// Evaluates an expression now, for use later.
    fn temporary(&mut self, value: Expr, statements: &mut Vec<Statement>) -> Variable {
        let variable = self.variable(None);
        statements.push(Statement::Let(variable, value));
        variable
    }
}

fn spelling(node: &Node) -> std::borrow::Cow<'_, str> {
    match node.children() {
        [_, operator @ .., _] if node.kind() == "parenthesized_operator" => {
            operator.iter().map(Node::text).collect::<String>().into()
        }
        _ => node.text().trim_start_matches("\\#").into(),
    }
}

/// A child that the grammar promises. Only a node with a syntax error can lack it, and those are
/// never resolved.
fn part<'n>(node: &'n Node, field: &'static str) -> Lowered<&'n Node> {
    node.field(field).ok_or_else(|| unreadable(node))
}

fn last_part(node: &Node) -> Lowered<&Node> {
    node.named().next_back().ok_or_else(|| unreadable(node))
}

/// The title of the error for syntax that the grammar knows and amort does not.
const UNREADABLE: &str = "syntax that amort cannot read";

fn unreadable(node: &Node) -> Diagnostic {
    Diagnostic::new(UNREADABLE).at(node.span(), "")
}

/// An expression without the brackets and types around it.
fn bare(mut node: &Node) -> &Node {
    while let ("parenthesized_expression" | "typed_expression", false, Some(inner)) =
        (node.kind(), node.has("%"), node.field("expression"))
    {
        node = inner;
    }
    node
}
