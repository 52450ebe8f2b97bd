//! Checks OCaml's forms and terms in a program that is not trusted.

use super::*;

impl Program {
    /// Checks the forms that every OCaml program starts with, and gives how many there are.
    pub(super) fn check_ocaml_built_ins(&self) -> Result<usize, Malformed> {
        let fixed = self.shapes.get(Form::BUILT_IN.len()..Shape::NONE.index());
        let has_arity = |shape: Shape, arity: u32| {
            matches!(self.shapes.get(shape.index()),
                Some(Form::Ocaml(OcamlForm::Variant { arity: declared, .. })) if *declared == arity)
        };
        let are_there = fixed.is_some_and(|forms| forms.iter().cloned().eq(OcamlForm::built_in()))
            && has_arity(Shape::NONE, 0)
            && has_arity(Shape::SOME, 1);
        Malformed::unless(are_there, "a built-in shape is missing")?;
        let rest = &self.shapes[Shape::ARRAY.index()..];
        let of_state = if self.may_have_state() { &OcamlForm::of_state()[..] } else { &[] };
        Malformed::unless(rest.starts_with(of_state), "a built-in shape is missing")?;
        let options = &self.shapes[Shape::NONE.index()..Shape::ARRAY.index()];
        for form in options {
            if let Form::Ocaml(form) = form {
                self.check_ocaml_form(form)?;
            }
        }
        Ok(Shape::ARRAY.index() + of_state.len())
    }

    pub(super) fn check_ocaml_form(&self, form: &OcamlForm) -> Result<(), Malformed> {
        use OcamlForm::*;
        match form {
            Module { .. } if self.may_have_state() => {}
            Variant { arity, labels, .. } | Exception { arity, labels, .. } => {
                let fits = labels.is_empty() || labels.len() == *arity as usize;
                Malformed::unless(fits && *arity <= MAX_SLOTS, "wrong number of fields")?;
            }
            Record { labels, .. } => Malformed::unless(!labels.is_empty(), "an empty record")?,
            Labelled { function, labels } => {
                let fits = self.check_function(*function)?.parameters as usize == labels.len()
                    && labels.iter().all(|label| label.index() < self.shapes.len());
                Malformed::unless(fits, "a function's labels do not fit it")?;
            }
            Tag { .. } | Label { .. } | Unsupported { .. } => {}
            _ => return Err(Malformed::new("a built-in shape is repeated")),
        }
        let what = if let Unsupported { what, .. } = form { Some(what.as_str()) } else { None };
        let mut names = form.labels().iter().map(|it| it.as_str()).chain(form.name()).chain(what);
        let are_plain = names.all(|name| crate::source::printable(name) == name);
        Malformed::unless(are_plain, "a name holds a control character")?;
        match form {
            Exception { span, .. } | Unsupported { span, .. } => self.check_span(*span),
            _ => Ok(()),
        }
    }

    pub(super) fn check_primitive(
        &self,
        primitive: &Primitive,
        operands: usize,
    ) -> Result<(), Malformed> {
        let fits = primitive.operands().is_none_or(|takes| takes == operands);
        Malformed::unless(fits, "wrong number of operands")?;
        match primitive {
            Primitive::Field(positions) => self.check_positions(positions),
            Primitive::Runtime(operation) => self.check_runtime(operation, operands),
            // Each has a term that defines it, so the table is no larger than the program.
            Primitive::Global(number) | Primitive::Define(number) => {
                Malformed::unless((*number as usize) < self.terms.len(), "no such definition")
            }
            _ => Ok(()),
        }
    }

    fn check_runtime(&self, operation: &Runtime, operands: usize) -> Result<(), Malformed> {
        Malformed::unless(self.may_have_state(), "it is of a later format")?;
        let form = |shape| self.check_shape(shape).map(|_| self.form(shape));
        let fits = match *operation {
            Runtime::Block(Shape::ARRAY) => true,
            Runtime::Block(shape) => {
                matches!(form(shape)?, Form::Ocaml(it) if !it.labels().is_empty())
                    && self.arity(shape) == operands
            }
            Runtime::SetField(ref positions) => return self.check_positions(positions),
            Runtime::Get(_, Some(shape)) | Runtime::Set(_, Some(shape)) => {
                matches!(form(shape)?, Form::Ocaml(OcamlForm::Exception { .. }))
                    && self.arity(shape) == 1
            }
            Runtime::Skip { spoilt, .. } => {
                matches!(form(spoilt)?, Form::Ocaml(OcamlForm::Unsupported { .. }))
            }
            _ => true,
        };
        Malformed::unless(fits, "a shape does not fit its operation")
    }

    /// Only what has labels has its fields listed.
    fn check_positions(&self, positions: &[(Shape, u32)]) -> Result<(), Malformed> {
        positions.iter().try_for_each(|&(shape, position)| {
            let fields = self.check_shape(shape)?;
            let has_labels = matches!(self.form(shape), Form::Ocaml(it) if !it.labels().is_empty());
            Malformed::unless(has_labels && (position as usize) < fields, "no such field")
        })
    }
}

impl Expr {
    /// Whether a program in this language may hold the expression.
    pub(super) fn belongs_to(&self, language: Language) -> bool {
        match self {
            Expr::Primitive { .. } | Expr::Catch { .. } | Expr::Raise(_) | Expr::Enter { .. } => {
                language == Language::Ocaml
            }
            Expr::Binary { operator, .. } if operator.is_ocamls() => language == Language::Ocaml,
            Expr::Fold(_) | Expr::Unfold(_) | Expr::Save { .. } | Expr::Spend { .. } => {
                language == Language::Amort
            }
            Expr::Pass(_) | Expr::Assert(_) | Expr::Probe { .. } => language == Language::Amort,
            _ => true,
        }
    }
}
