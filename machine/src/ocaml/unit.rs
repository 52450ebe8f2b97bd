//! A whole program between its two passes: resolved, and on its way into the core.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ir::{Definition, Function, FunctionIndex, Label, Variable};
use super::shapes::{Payload, Shapes};
use crate::core::{FunctionId, FunctionKind, Language, OcamlForm, Program, Shape};
use crate::lower::{Builder, Cursor, Lowered};
use crate::source::Span;
use crate::syntax::{Reader, Symbol};

pub(super) struct Unit {
    pub builder: Builder,
    pub reader: Reader,
    pub shapes: Shapes,
    pub functions: Vec<Function>,
    /// The name of each variable that the source names.
    pub variables: Vec<Option<Symbol>>,
    pub definitions: Vec<Definition>,
    /// A function that runs only so many of them: those before `main`.
    pub before_main: Option<(FunctionIndex, usize)>,
    /// Whether code that is not built in makes or changes a mutable value.
    pub uses_state: bool,
    /// Whether a value may be taken for one of another type.
    pub has_casts: bool,
    /// The functions that have an id in the core program, and no body there yet.
    pub unemitted: Vec<(FunctionIndex, Cursor)>,
    /// The exceptions of the built-in `Stdlib`.
    pub predefined: FxHashMap<String, Shape>,
    /// The functions of `comparison.ml` by name, and if there are casts, `Runtime.same`.
    pub comparison: FxHashMap<String, FunctionIndex>,
    /// The ids that the program being extended has for each definition, last first. A definition in
    /// a functor has one for each application.
    existing_functions: FxHashMap<Span, Vec<FunctionId>>,
    existing_globals: FxHashMap<Span, Vec<u32>>,
    globals: u32,
    /// The top-level values with smaller numbers are those of the program that is being extended.
    pub first_new_global: u32,
}

impl Unit {
    pub fn new() -> Unit {
        let mut unit = Unit::extending(&Program::empty(Language::Ocaml));
        let none = unit.variant("None".into(), Payload::default());
        let some = unit.variant("Some".into(), Payload { arity: 1, labels: Vec::new() });
        debug_assert_eq!([none, some], [Shape::NONE, Shape::SOME]);
        unit.builder.program.shapes.extend(OcamlForm::of_state());
        unit
    }

    /// Every id of `program` keeps its meaning, and its definitions keep their ids.
    pub fn extending(program: &Program) -> Unit {
        let mut existing_functions = FxHashMap::<_, Vec<_>>::default();
        for (id, function) in program.functions().filter(|(_, it)| is_top_level(it.kind)) {
            existing_functions.entry(function.span).or_default().push(id);
        }
        existing_functions.values_mut().for_each(|all| all.reverse());
        let mut definitions: Vec<_> = program.definitions().collect();
        definitions.sort_by_key(|&(number, _)| std::cmp::Reverse(number));
        definitions.dedup();
        let mut existing_globals = FxHashMap::<_, Vec<_>>::default();
        for &(number, name) in &definitions {
            existing_globals.entry(name).or_default().push(number);
        }
        let globals = definitions.first().map_or(0, |(number, _)| number.saturating_add(1));

        let mut program = program.without_sources();
        Unit {
            shapes: Shapes::of(&mut program),
            builder: Builder::extending(program).expanding("functors and patterns"),
            reader: Reader::default(),
            functions: Vec::new(),
            variables: Vec::new(),
            definitions: Vec::new(),
            before_main: None,
            uses_state: false,
            has_casts: false,
            unemitted: Vec::new(),
            predefined: FxHashMap::default(),
            comparison: FxHashMap::default(),
            existing_functions,
            existing_globals,
            globals,
            first_new_global: globals,
        }
    }

    /// See [`Program::may_have_state`].
    pub fn has_state(&self) -> bool {
        self.builder.program.may_have_state()
    }

    pub fn symbol(&mut self, spelling: &str) -> Symbol {
        self.reader.symbols.intern(spelling)
    }

    pub fn spelling(&self, symbol: Symbol) -> &str {
        &self.reader.symbols[symbol]
    }

    pub fn function(&self, index: FunctionIndex) -> &Function {
        &self.functions[index.0]
    }

    /// Adds a function without a body.
    pub fn declare_function(
        &mut self,
        name: String,
        kind: FunctionKind,
        span: Span,
        labels: Vec<Label>,
    ) -> FunctionIndex {
        let (parameters, captures, siblings) = (Vec::new(), Vec::new(), Rc::from([]));
        let (body, id, is_tail_mod_cons, mentions) = Default::default();
        let function = Function {
            name,
            kind,
            span,
            labels,
            parameters,
            captures,
            siblings,
            body,
            is_tail_mod_cons,
            mentions,
            id,
        };
        self.functions.push(function);
        FunctionIndex(self.functions.len() - 1)
    }

    /// Gives a top-level function the id that it already has in the program, if it has one.
    pub fn link(&mut self, index: FunctionIndex) {
        let function = &mut self.functions[index.0];
        let existing = self.existing_functions.get_mut(&function.span).and_then(Vec::pop);
        function.id = existing.filter(|&id| {
            let existing = self.builder.program.function(id);
            existing.parameters as usize == function.labels.len() && existing.captures == 0
        });
    }

    /// A function's id in the core. Its captures must be known, and its body will be emitted.
    pub fn function_id(&mut self, index: FunctionIndex) -> Lowered<FunctionId> {
        let function = &self.functions[index.0];
        if let Some(id) = function.id {
            return Ok(id);
        }
        let (parameters, captures) = (function.labels.len(), function.captures.len());
        let Function { name, kind, span, .. } = function;
        let (id, body) = self.builder.function(name, *kind, *span, parameters, captures)?;
        self.functions[index.0].id = Some(id);
        self.unemitted.push((index, body));
        Ok(id)
    }

    /// The number of the top-level value with the name at this place.
    pub fn global(&mut self, name: Span) -> u32 {
        self.existing_globals.get_mut(&name).and_then(Vec::pop).unwrap_or_else(|| {
            self.globals = self.globals.saturating_add(1);
            self.globals - 1
        })
    }

    pub fn variable(&mut self, name: Option<Symbol>) -> Variable {
        self.variables.push(name);
        Variable(self.variables.len() - 1)
    }
}

/// A local function is a `Lambda`, or `Free`. One of those is never linked, so it may be listed too.
fn is_top_level(kind: FunctionKind) -> bool {
    matches!(kind, FunctionKind::Declared | FunctionKind::Free)
}
