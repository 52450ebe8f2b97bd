//! `external`s. They cost nothing, also when they are used as values.

use super::Resolver;
use super::applications::{ByPosition, Callee, apply_unknown, positional};
use super::primitives::{Bounds, External, Place, built_in_function};
use super::scope::{Item, Namespace, OpenStructure, Value};
use crate::core::{
    Binary, Comparison, FunctionKind, Primitive, Runtime, Sequence, Shape, Unary, order,
};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::library::PRIVATE;
use crate::ocaml::tree::Node;
use crate::source::Span;

impl Resolver<'_> {
    /// An `external` names a primitive or a C function. In a built-in file it may also name a
    /// value of a private module, as in `"Runtime.hash"`, and any other string says what is
    /// unsupported about it.
    pub(super) fn external(&mut self, node: &Node, into: &mut OpenStructure) {
        let Some(name) = node.named().find(|it| it.kind() != "attribute_id") else { return };
        let string = node.child("string").map_or("", |it| it.text().trim_matches('"'));
        let (spelling, span, has_state) =
            (super::spelling(name), name.span(), self.unit.has_state());
        let unsupported = |what: String| Item::Unsupported(what.into(), span);
        let item = if !self.is_built_in(span) {
            let known = node.field("type").filter(|_| has_state && !node.has("%"));
            let known = known.and_then(|it| self.users_external(string, it, span));
            known.unwrap_or_else(|| unsupported(format!("the `external` `{spelling}`")))
        } else if let Some(external) = External::built_in(string, has_state) {
            Item::Value(Value::External(external, span))
        } else if let Some((module, value)) = string.split_once('.')
            && let Some(module) = PRIVATE.into_iter().find(|&it| it == module)
        {
            Item::Elsewhere(module, self.unit.symbol(value))
        } else if spelling.starts_with("unsupported_") {
            unsupported(string.to_owned())
        } else {
            unsupported(format!("{string} (`{spelling}`)"))
        };
        into.define(Namespace::Value, self.symbol(name), item);
    }

    /// The type says what an identity converts to, and which labels the parameters have.
    fn users_external(&mut self, string: &str, mut typed: &Node, span: Span) -> Option<Item> {
        let (mut labels, mut domain) = (Vec::new(), "");
        typed = typed.field("type").filter(|_| typed.kind() == "polymorphic_type").unwrap_or(typed);
        while let Some((parameter, result)) = typed.field("domain").zip(typed.field("codomain")) {
            labels.push(match parameter.child("label_name") {
                Some(_) if parameter.has("?") => return None,
                Some(label) => Label::Named(self.symbol(label)),
                None => Label::Positional,
            });
            (domain, typed) = (parameter.text(), result);
        }
        let external = match (External::named(string), typed.text()) {
            (Some(External::Identity), result) if result == domain => Some(External::Identity),
            (Some(External::Identity), "int") => {
                return Some(Item::Elsewhere("Runtime", self.unit.symbol("to_int")));
            }
            (Some(External::Identity), "char") => Some(External::Primitive(&Primitive::CharOfCode)),
            (Some(External::Identity), _) => Some(External::Cast),
            (Some(External::Place(place)), _) if labels.len() == 1 => {
                Some(External::PlaceOf(place))
            }
            (other, _) => other,
        };
        let item = match external {
            Some(external) => Item::Value(Value::External(external, span)),
            None => {
                let (module, function) = built_in_function(string)?;
                self.unit.uses_state |= !matches!(module, "Int32" | "Int64");
                Item::Elsewhere(module, self.unit.symbol(function))
            }
        };
        if labels.iter().all(|it| *it == Label::Positional) {
            return Some(item);
        }
        let (name, arity) = (self.library.sources.text(span).replace(' ', ""), labels.len());
        let function = self.unit.declare_function(name, FunctionKind::Free, span, labels);
        let defined = self.in_function(function, |this| {
            let parameters: Vec<_> = (0..arity).map(|_| this.variable(None)).collect();
            let operands = parameters.iter().map(|&it| this.read(it, span)).collect();
            let callee = Callee::Named(this.reach(item, span)?, span);
            Ok((parameters, this.apply(callee, positional(operands), ByPosition::Never, span)?))
        });
        defined.ok().map(|()| Item::Value(Value::Function(function, None)))
    }

    /// Notes what follows from a use of an external at a place.
    pub(super) fn note_external(&mut self, external: External, place: Span) {
        self.unit.has_casts |= matches!(external, External::Cast);
        if external.needs_state() {
            self.note_state(place);
        }
    }

    /// `ref value`.
    pub(super) fn reference(&mut self, value: Expr, span: Span) -> Expr {
        ExprKind::Build(self.unit.record(vec!["contents".to_owned()]), vec![value]).at(span)
    }

    /// What `__LOC__` or one of its kin is for the code at a place. Columns count bytes from 0.
    fn place(&mut self, kind: Place, span: Span) -> Expr {
        let (location, text) =
            (self.library.sources.locate(span), &self.library.sources.file(span.file).text);
        let from = text[..span.start as usize].bytes().rev().take_while(|&it| it != b'\n').count();
        let (line, to) = (location.line, from + (span.end - span.start) as usize);
        let string =
            |text: String| ExprKind::primitive(Primitive::String(text.into()), Vec::new()).at(span);
        let int = |number: usize| ExprKind::Int(number as i64).at(span);
        match kind {
            Place::Text => {
                string(format!("File \"{}\", line {line}, characters {from}-{to}", location.file))
            }
            Place::File => string(location.file),
            Place::Line => int(line),
            Place::Position => {
                self.tuple(vec![string(location.file), int(line), int(from), int(to)], span)
            }
            Place::Module => {
                let mut name = location
                    .file
                    .rsplit('/')
                    .flat_map(|it| it.split('.'))
                    .next()
                    .unwrap_or_default()
                    .to_owned();
                name.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
                string(name)
            }
        }
    }

    /// The function that stands for an external where it is used as a value.
    pub(super) fn wrapper(&mut self, external: External, declared: Span) -> Lowered<FunctionIndex> {
        if let Some(&known) = self.wrappers.get(&declared).filter(|_| declared.start < declared.end)
        {
            return Ok(known);
        }
        let name = self.library.sources.text(declared).replace(' ', "");
        let labels = vec![Label::Positional; external.arity()];
        let function = self.unit.declare_function(name, FunctionKind::Free, declared, labels);
        self.unit.link(function);
        self.wrappers.insert(declared, function);
        self.in_function(function, |this| {
            let parameters: Vec<_> = (0..external.arity()).map(|_| this.variable(None)).collect();
            let operands = parameters.iter().map(|&it| this.read(it, declared)).collect();
            Ok((parameters, this.apply_external(external, operands, declared)))
        })?;
        Ok(function)
    }

    /// There is an operand for each parameter.
    pub(super) fn apply_external(
        &mut self,
        external: External,
        mut operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let int = |number| ExprKind::Int(number).at(span);
        self.note_external(external, span);
        let out_of_bounds = |bounds| {
            self.unit
                .predefined
                .get("Invalid_argument")
                .copied()
                .filter(|_| bounds == Bounds::Checked)
        };
        let runtime = |operation| Operation::Primitive(Primitive::Runtime(operation));
        let operation = match external {
            External::Identity | External::Cast => return operands.remove(0),
            External::Get(kind, bounds) => runtime(Runtime::Get(kind, out_of_bounds(bounds))),
            External::Set(kind, bounds) => runtime(Runtime::Set(kind, out_of_bounds(bounds))),
            External::Wrap(shape) => return ExprKind::Build(shape, operands).at(span),
            External::MakeReference => return self.reference(operands.remove(0), span),
            External::Assign => Operation::SetField(self.unit.symbol("contents")),
            External::AddToReference(by) => {
                let mut statements = Vec::new();
                let reference = self.temporary(operands.remove(0), &mut statements);
                let old = self.read(reference, span).field_at(0, span);
                let new = self.apply_external(External::Increment(by), vec![old], span);
                let operands = vec![self.read(reference, span), new];
                return self
                    .apply_external(External::Assign, operands, span)
                    .after(statements, span);
            }
            External::Place(kind) => return self.place(kind, span),
            External::PlaceOf(kind) => {
                let place = self.place(kind, span);
                return self.tuple(vec![place, operands.remove(0)], span);
            }
            External::MakeString if self.unit.has_state() => {
                operands.remove(0);
                runtime(Runtime::Join(Sequence::Bytes))
            }
            External::Field(position) => return operands.remove(0).field_at(position, span),
            External::MakeString => return ExprKind::Build(Shape::STRING, operands).at(span),
            External::Ignore => {
                let mut statements = Vec::new();
                self.temporary(operands.remove(0), &mut statements);
                return Expr::unit(span).after(statements, span);
            }
            External::Apply | External::Pipe => {
                let function = operands.remove(usize::from(matches!(external, External::Pipe)));
                return apply_unknown(function, positional(operands), true, false, span);
            }
            External::And | External::Or => {
                let (left, right) = (operands.remove(0), operands.remove(0));
                return short_circuit(matches!(external, External::And), left, right, span);
            }
            External::Same(wanted) => return same(wanted, operands, span),
            External::Relation(comparison) => return self.relation(comparison, operands, span),
            External::Not => Operation::Unary(Unary::Not),
            External::Negate => {
                operands.insert(0, int(0));
                Operation::Binary(Binary::Subtract63)
            }
            External::Increment(by) => {
                operands.push(int(by));
                Operation::Binary(Binary::Add63)
            }
            External::Arithmetic(operator) => Operation::Binary(operator),
            External::Division(operator) => Operation::Division(operator),
            External::Raise => Operation::Raise,
            External::Compare => Operation::Order(order::COMPARE),
            External::Force => Operation::Force,
            External::FromValue => Operation::Memo,
            External::Primitive(primitive) => Operation::Primitive(primitive.clone()),
        };
        ExprKind::Operation(operation, operands).at(span)
    }

    fn relation(&mut self, comparison: Comparison, mut operands: Vec<Expr>, span: Span) -> Expr {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        // The shapes below `NONE` belong to one type each, so equal values have the same shape.
        let is_constant = |it: &Expr| match &it.kind {
            ExprKind::Build(shape, fields) => fields.is_empty() && shape.0 <= Shape::NONE.0,
            _ => false,
        };
        if is_equality && operands.iter().any(is_constant) {
            return same(comparison == Comparison::Equal, operands, span);
        } else if !operands.iter().any(|operand| self.is_integer(operand)) {
            let purpose = if is_equality { order::EQUALITY } else { order::INEQUALITY };
            let order = ExprKind::Operation(Operation::Order(purpose), operands);
            operands = vec![order.at(span), ExprKind::Int(0).at(span)];
        }
        ExprKind::Operation(Operation::Compare(comparison), operands).at(span)
    }

    /// Whether an expression is certain to be an integer, without any knowledge of types.
    pub(super) fn is_integer(&self, expr: &Expr) -> bool {
        use Operation::{Binary, Division, Order};
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Operation(Binary(_) | Division(_) | Order(_), _) => true,
            ExprKind::Variable(variable) => self.integers.contains(variable),
            _ => false,
        }
    }
}

/// `left && right` if `is_and`, and otherwise `left || right`.
pub(super) fn short_circuit(is_and: bool, left: Expr, right: Expr, span: Span) -> Expr {
    let decided = Expr::boolean(!is_and, span);
    let (then, otherwise) = if is_and { (right, decided) } else { (decided, right) };
    ExprKind::choice(left, then, otherwise).at(span)
}

fn same(wanted: bool, operands: Vec<Expr>, span: Span) -> Expr {
    let same = ExprKind::primitive(Primitive::Same, operands).at(span);
    if wanted {
        same
    } else {
        ExprKind::Operation(Operation::Unary(Unary::Not), vec![same]).at(span)
    }
}
