//! A state as its user is shown it.
//!
//! Some of OCaml's operations, such as comparison, run as [internal](Program::is_internal)
//! functions. While one runs, the state is shown at the expression that uses the operation.

use super::{CallStack, Code, Frame, Machine, Step, Variable};
use crate::core::{
    Expr, FunctionId, FunctionKind, Primitive, Program, QualifiedNames, TermId, Thrown,
};
use crate::value::{Shape, Value};

impl Code {
    fn qualified_names(&self) -> &QualifiedNames {
        self.names().get_or_init(|| self.program().qualified_names())
    }

    /// A function's name, with its module path in OCaml.
    pub fn function_name(&self, id: FunctionId) -> &str {
        match self.program().language().has_definitions() {
            true => &self.qualified_names().functions[id.index()],
            false => &self.program().function(id).name,
        }
    }

    /// Whether a user may call a function by this name, with as much of its path as they like.
    pub fn is_named(&self, id: FunctionId, name: &str) -> bool {
        let path = self.function_name(id).strip_suffix(name);
        path.is_some_and(|path| path.is_empty() || path.ends_with('.') && !path.starts_with('<'))
    }

    /// The outermost call under way that the user wrote, given the term that made each. OCaml's
    /// definitions and its `main ()` are called by no expression.
    #[inline]
    pub fn outermost_call<const N: usize>(&self, calls: &CallStack<TermId, N>) -> Option<TermId> {
        let is_implicit = |&site: &TermId| {
            self.calls_definitions(site)
                || matches!(self.at(site).expr, Expr::Call { function, .. } if self.program().is_main(function))
        };
        calls.get(usize::from(calls.get(0).is_some_and(is_implicit))).copied()
    }

    /// Whether the term stands for no expression that a user wrote or can call.
    pub(super) fn is_internal(&self, term: TermId) -> bool {
        let (program, span) = (self.program(), self.program().span(term));
        program.language().has_internal_functions()
            && (span.start == span.end
                || self.owner(term).is_some_and(|it| program.is_internal(it)))
    }
}

impl Machine {
    /// The frame that is shown in place of an internal control, with its position.
    pub(super) fn stand_in(&self) -> Option<(usize, Frame)> {
        if !self.code.is_internal(self.control()) {
            return None;
        }
        self.frames().enumerate().find(|(_, frame)| !self.code.is_internal(frame.site))
    }

    /// The expression that the next step is part of.
    pub fn source_term(&self) -> TermId {
        self.stand_in().map_or(self.control(), |(_, frame)| frame.site)
    }

    /// The function that this expression stands in.
    pub fn source_function(&self) -> FunctionId {
        self.stand_in().map_or(self.function(), |(_, frame)| frame.function)
    }

    /// The frames that wait for this expression, innermost first, each with its position among all
    /// [`frames`](Self::frames).
    pub fn source_frames(&self) -> impl Iterator<Item = (usize, Frame)> {
        let hidden = self.stand_in().map_or(0, |(position, _)| position + 1);
        self.frames().enumerate().skip(hidden).filter(|(_, it)| !self.code.is_internal(it.site))
    }

    /// The number of those frames.
    pub fn source_depth(&self) -> usize {
        if self.program().language().has_internal_functions() {
            self.source_frames().count()
        } else {
            self.frames().len()
        }
    }

    /// OCaml's top-level values, and then the [visible variables](Self::visible_variables).
    pub fn source_variables(&self) -> Vec<Variable> {
        let (mut all, visible) = (self.top_level_values(), self.visible_variables());
        all.retain(|it| visible.iter().all(|local| local.name != it.name));
        all.extend(visible);
        all
    }

    /// OCaml's top-level values so far that are no functions, oldest first, with their module
    /// paths. Those of the built-in library are left out, and of two with one name the earlier.
    pub fn top_level_values(&self) -> Vec<Variable> {
        if !self.program().language().has_definitions() {
            return Vec::new();
        }
        let is_data =
            |it: &Value| it.shape() != Some(Shape::RAISED) && !it.is_function(self.program());
        let values = self.code.qualified_names().values.iter().rev();
        let defined = values.filter_map(|(number, name)| {
            Some((name.as_str(), self.heap().global(*number)?.clone()))
        });
        let mut variables = super::inspect::without_shadowed(defined);
        variables.retain(|it| is_data(&it.value));
        variables
    }
}

impl Step {
    /// As [`describe`](Self::describe), and more exactly, given the term that took the step.
    pub fn describe_at(&self, program: &Program, term: TermId) -> String {
        let source = program.sources().text(program.span(term));
        match (&program.term(term).expr, self) {
            (Expr::Raise(_) | Expr::Primitive { .. }, Step::Return) => {
                "raises, and leaves a function".into()
            }
            (Expr::Raise(_) | Expr::Primitive { .. }, Step::Case) => "raises, and is caught".into(),
            (Expr::Raise(_), _) => format!("raises, and {}", self.describe(program)),
            (Expr::Catch { thrown: Thrown::Exception, .. }, _) => "sets up a handler".into(),
            (Expr::Catch { .. }, _) => "starts a definition".into(),
            (Expr::Primitive { primitive: Primitive::Define(_), .. }, _) if !source.is_empty() => {
                format!("defines {}", crate::source::printable(source))
            }
            (Expr::Primitive { primitive: Primitive::Global(_), .. }, _) => {
                "reads a top-level value".into()
            }
            (Expr::Primitive { primitive: Primitive::Arity | Primitive::Supply { .. }, .. }, _) => {
                "matches arguments to parameters".into()
            }
            _ => self.describe(program),
        }
    }
}

impl Program {
    /// Whether a function only carries out what OCaml has built in: comparison, or an `external`.
    pub fn is_internal(&self, id: FunctionId) -> bool {
        let function = self.function(id);
        self.is_comparison(id)
            || function.kind == FunctionKind::Free
                && self.sources().file(function.span.file).is_built_in()
    }

    /// A function's name, in which all parts of OCaml's comparison are `compare`.
    pub(crate) fn function_name(&self, id: FunctionId) -> &str {
        if self.is_comparison(id) { "compare" } else { &self.function(id).name }
    }

    /// Whether it is OCaml's `let main () = …`, whose body stands for the top level of a run.
    pub fn is_main(&self, id: FunctionId) -> bool {
        let function = self.function(id);
        self.language().has_definitions()
            && (function.kind, function.span.file.index()) == (FunctionKind::Declared, 0)
            && function.name == "main"
    }

    fn is_comparison(&self, id: FunctionId) -> bool {
        self.language().has_internal_functions()
            && self.sources().file(self.function(id).span.file).name == crate::core::COMPARISON_FILE
    }
}
