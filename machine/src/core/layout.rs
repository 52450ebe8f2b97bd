//! Checks that a program is well formed, and finds where each term stands.
//!
//! A program may come from a trace, so nothing about it is trusted. Both engines rely on what is
//! checked here.

use super::*;

/// A program or snapshot that no run could have produced.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(String);

impl Malformed {
    pub(crate) fn new(what: impl Into<String>) -> Self {
        Malformed(what.into())
    }

    pub(crate) fn unless(holds: bool, what: &str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Malformed::new(what)) }
    }
}

/// What becomes of a term's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    /// This `Let` binds it.
    Bound(TermId),
    /// It ends the body of this `Spend` or `Assert`.
    Enclosed(TermId),
    /// The function returns it.
    Tail,
}

/// Where a term stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub owner: FunctionId,
    pub position: Position,
    /// The nearest `Spend` or `Assert` around it.
    pub enclosure: Option<TermId>,
    /// The nearest `Catch` around it.
    pub catch: Option<TermId>,
}

/// The place of every term; `None` for one that no function reaches.
pub(crate) type Layout = Vec<Option<Place>>;

impl Program {
    /// Checks every index, arity and position.
    pub(crate) fn layout(&self) -> Result<Layout, Malformed> {
        self.check_tables()?;
        self.check_names()?;
        let highest_named = self.check_bindings()?;
        let mut places: Layout = vec![None; self.terms.len()];
        for (owner, function) in self.functions() {
            let slots = function.parameters as usize + function.captures as usize;
            let mut pending = vec![(function.body, slots, Position::Tail, None)];
            let mut subterms = Vec::new();
            while let Some((id, offered, position, catch)) = pending.pop() {
                let at = |fault: Malformed| Malformed(format!("term {}: {fault}", id.0));
                let term = self.terms.get(id.index());
                let term = term.ok_or_else(|| at(Malformed::new("outside the program")))?;
                let fits = term.depth as usize <= offered && offered <= MAX_SLOTS as usize;
                Malformed::unless(fits, "sees slots that nothing binds").map_err(at)?;
                let enclosure = match position {
                    Position::Bound(binder) => places[binder.index()].and_then(|at| at.enclosure),
                    Position::Enclosed(enclosure) => Some(enclosure),
                    Position::Tail => None,
                };
                let place = Place { owner, position, enclosure, catch };
                match places[id.index()].replace(place) {
                    Some(earlier) if earlier == place => continue,
                    Some(_) => return Err(at(Malformed::new("stands in two places"))),
                    None => {}
                }
                let named = term.scope.map_or(Some(&0), |id| highest_named.get(id.0 as usize));
                let in_scope = named.is_some_and(|&slots| slots <= term.depth);
                Malformed::unless(in_scope, "names a slot that it cannot see").map_err(at)?;
                self.check_term(id, position, &mut subterms).map_err(at)?;
                let catch = if let Expr::Catch { .. } = term.expr { Some(id) } else { catch };
                pending.extend(subterms.drain(..).map(|it| (it.0, it.1, it.2, catch)));
            }
        }
        Ok(places)
    }

    fn check_tables(&self) -> Result<(), Malformed> {
        let files = &self.sources.files;
        let mut imports = files.iter().flat_map(|file| &file.imports);
        let imports_exist = imports.all(|import| (import.0 as usize) < files.len());
        Malformed::unless(!files.is_empty() && imports_exist, "a source file is missing")?;
        Malformed::unless(self.shapes.starts_with(&Form::BUILT_IN), "a built-in shape is missing")?;
        let fixed = match self.language {
            Language::Amort => Form::BUILT_IN.len(),
            Language::Ocaml => self.check_ocaml_built_ins()?,
        };
        for form in &self.shapes[fixed..] {
            match form {
                Form::Ocaml(form) if self.language == Language::Ocaml => {
                    self.check_ocaml_form(form)?
                }
                Form::Tuple(fields) => Malformed::unless(*fields > 0, "`()` has two shapes")?,
                Form::Constructor { span, .. } => self.check_span(*span)?,
                Form::Closure(function) => self.check_function(*function).map(drop)?,
                _ => return Err(Malformed::new("a built-in shape is repeated")),
            }
        }
        let functions = self.functions.iter().map(|function| function.span);
        functions
            .chain(self.terms.iter().map(|term| term.span))
            .try_for_each(|s| self.check_span(s))
    }

    /// Names are printed as they are, so none may hold a control character.
    fn check_names(&self) -> Result<(), Malformed> {
        let of_constructors = self.shapes.iter().flat_map(|form| match form {
            Form::Constructor { name, fields, .. } => fields.iter().chain(Some(name)),
            _ => [].iter().chain(None),
        });
        let mut names = of_constructors
            .chain(self.functions.iter().map(|function| &function.name))
            .chain(self.bindings.iter().map(|binding| &binding.name));
        let are_plain = names.all(|name| crate::source::printable(name) == name.as_str());
        Malformed::unless(are_plain, "a name holds a control character")
    }

    /// Gives, for each binding, the number of slots that its chain needs.
    fn check_bindings(&self) -> Result<Vec<u32>, Malformed> {
        let mut needed: Vec<u32> = Vec::with_capacity(self.bindings.len());
        for binding in &self.bindings {
            let outer = binding.outer.map_or(Some(&0), |outer| needed.get(outer.0 as usize));
            let outer = *outer.ok_or_else(|| Malformed::new("a scope contains itself"))?;
            let own = match binding.meaning {
                Meaning::Local(atom) | Meaning::Outermost(atom) => {
                    self.check_atom(atom, MAX_SLOTS)?;
                    if let Atom::Slot(slot) = atom { slot + 1 } else { 0 }
                }
                Meaning::Inlined(call) => self.check_span(call).map(|()| 0)?,
            };
            needed.push(outer.max(own));
        }
        Ok(needed)
    }

    /// Checks one term, and queues its subterms with the slots offered to each.
    fn check_term(
        &self,
        id: TermId,
        position: Position,
        pending: &mut Vec<(TermId, usize, Position)>,
    ) -> Result<(), Malformed> {
        let term = self.term(id);
        let depth = term.depth as usize;
        let may_stand_here = match term.expr {
            Expr::Value(_) | Expr::Let { .. } | Expr::Fail { .. } | Expr::Raise(_) => true,
            Expr::Case { .. } | Expr::If { .. } => true,
            Expr::Call { .. } | Expr::Apply { .. } | Expr::Enter { .. } => {
                !matches!(position, Position::Enclosed(_))
            }
            _ => matches!(position, Position::Bound(_)),
        };
        Malformed::unless(may_stand_here, "its result must be bound")?;
        Malformed::unless(term.expr.belongs_to(self.language()), "it is of another language")?;
        let is_later = matches!(term.expr, Expr::Binary { operator, .. } if operator.has_64_bits());
        Malformed::unless(!is_later || self.may_have_state(), "it is of a later format")?;
        if let Position::Bound(binder) | Position::Enclosed(binder) = position {
            let keeps_slots = term.depth >= self.term(binder).depth;
            Malformed::unless(keeps_slots, "forgets slots that are needed after it")?;
        }
        let atoms = |atoms: &[Atom]| atoms.iter().try_for_each(|&a| self.check_atom(a, term.depth));
        match &term.expr {
            Expr::Let { bound, body } => {
                pending.push((*body, depth + 1, position));
                pending.push((*bound, depth, Position::Bound(id)));
                Ok(())
            }
            Expr::Build { shape, fields } => {
                let fits = !fields.is_empty() && self.check_shape(*shape)? == fields.len();
                Malformed::unless(fits, "wrong number of fields")?;
                atoms(fields)
            }
            Expr::Case { scrutinee, arms, otherwise } => {
                for &(pattern, arm) in arms {
                    let fields = match pattern {
                        Pattern::Int(_) => 0,
                        Pattern::Shape(shape) => self.check_shape(shape)?,
                    };
                    Malformed::unless(fields <= MAX_SLOTS as usize, "too many fields")?;
                    pending.push((arm, depth + fields, position));
                }
                pending.push((*otherwise, depth, position));
                atoms(&[*scrutinee])
            }
            Expr::If { left, right, then, otherwise, .. } => {
                pending.extend([(*then, depth, position), (*otherwise, depth, position)]);
                atoms(&[*left, *right])
            }
            Expr::Call { function, arguments } => {
                let Function { parameters, captures, .. } = *self.check_function(*function)?;
                let fits = parameters as usize + captures as usize == arguments.len()
                    && match self.language {
                        Language::Amort => captures == 0,
                        Language::Ocaml => true,
                    };
                Malformed::unless(fits, "wrong number of arguments")?;
                atoms(arguments)
            }
            Expr::Primitive { primitive, operands } => {
                self.check_primitive(primitive, operands.len())?;
                atoms(operands)
            }
            Expr::Catch { body, .. } => {
                pending.push((*body, depth, position));
                Ok(())
            }
            Expr::Lazy { function, arguments, inherit } => {
                self.check_call(*function, arguments.len())?;
                if let Inherit::UpTo(amount) = inherit {
                    atoms(&[*amount])?;
                }
                atoms(arguments)
            }
            Expr::Apply { closure, arguments } => atoms(&[*closure]).and(atoms(arguments)),
            Expr::Spend { amount, cell, body } => {
                pending.push((*body, depth, Position::Enclosed(id)));
                atoms(&[*amount, *cell])
            }
            Expr::Assert(body) => {
                pending.push((*body, depth, Position::Enclosed(id)));
                Ok(())
            }
            Expr::Binary { left: a, right: b, .. }
            | Expr::Save { amount: a, cell: b }
            | Expr::Enter { closure: a, arguments: b }
            | Expr::Probe { cell: a, probe: Probe::HasCredits(b) | Probe::OwesAtMost(b) } => {
                atoms(&[*a, *b])
            }
            Expr::Value(a)
            | Expr::Unary { operand: a, .. }
            | Expr::Fail { value: a, .. }
            | Expr::Fold(a)
            | Expr::Unfold(a)
            | Expr::Memo(a)
            | Expr::Force(a)
            | Expr::Raise(a)
            | Expr::Pass(a)
            | Expr::Probe { cell: a, probe: Probe::IsForced } => atoms(&[*a]),
        }
    }

    fn check_atom(&self, atom: Atom, depth: u32) -> Result<(), Malformed> {
        match atom {
            Atom::Slot(slot) => Malformed::unless(slot < depth, "reads an unbound slot"),
            Atom::Int(_) => Ok(()),
            Atom::Constant(shape) => {
                Malformed::unless(self.check_shape(shape)? == 0, "a constant has fields")
            }
        }
    }

    /// Gives the shape's number of fields.
    pub(crate) fn check_shape(&self, shape: Shape) -> Result<usize, Malformed> {
        Malformed::unless(shape.index() < self.shapes.len(), "a shape is outside the program")?;
        Ok(self.arity(shape))
    }

    pub(super) fn check_function(&self, id: FunctionId) -> Result<&Function, Malformed> {
        let function = self.functions.get(id.index());
        function.ok_or_else(|| Malformed::new("a function is outside the program"))
    }

    pub(crate) fn check_call(&self, id: FunctionId, arguments: usize) -> Result<(), Malformed> {
        let function = self.check_function(id)?;
        let fits = function.parameters as usize == arguments && function.captures == 0;
        Malformed::unless(fits, "wrong number of arguments")
    }

    pub(super) fn check_span(&self, span: Span) -> Result<(), Malformed> {
        let file = self.sources.files.get(span.file.0 as usize);
        let text = file.and_then(|file| file.text.get(span.start as usize..span.end as usize));
        Malformed::unless(text.is_some(), "a place is outside its source")
    }
}
