//! Functions and their applications: labelled, optional, partial and in stages.

use super::types::{Label, Parameter, Type, joined};
use super::{Bindings, Generator};

impl Generator {
    /// Parameters and a body, with `separator` between them.
    pub(super) fn function(
        &mut self,
        parameters: &[Parameter],
        result: &Type,
        separator: &str,
        depth: Option<usize>,
    ) -> String {
        // A function may do some work and then give another. With labels before that work, only
        // types would tell whether an application without labels is complete.
        let plain = parameters.iter().take_while(|it| it.label == Label::None).count();
        let taken =
            if plain > 0 && self.chance(0.3) { 1 + self.below(plain) } else { parameters.len() };
        let (now, later) = parameters.split_at(taken);
        let mut bound = Bindings::new();
        let written = joined(now.iter().map(|it| self.parameter(it, depth, &mut bound)), " ");
        self.with(bound, |it| match later {
            [] => format!("{written} : {result} {separator} {}", it.part(result, depth)),
            [last] if last.of.is_data() && it.chance(0.5) => {
                let cases = it.cases(&last.of, result, depth);
                format!("{written} {separator} (function {cases} : {})", result.from(&[&last.of]))
            }
            _ => {
                let (work, inner) =
                    (it.part(&Type::Int, depth), it.function(later, result, "->", depth));
                format!("{written} {separator} let _ = {work} in fun {inner}")
            }
        })
    }

    fn parameter(
        &mut self,
        Parameter { label, of }: &Parameter,
        depth: Option<usize>,
        bound: &mut Bindings,
    ) -> String {
        // A later parameter may hide an earlier one.
        let mut own = Bindings::new();
        let mut pun = |name: &str, of: Type| own.push((name.to_owned(), of));
        let written = match *label {
            Label::None => self.irrefutable(of, &mut own),
            Label::Required(name) if self.chance(0.5) => {
                format!("~{name}:{}", self.irrefutable(of, &mut own))
            }
            Label::Required(name) => {
                pun(name, of.clone());
                format!("~({name} : {of})")
            }
            Label::Optional(name) if self.chance(0.3) => {
                pun(name, of.option());
                format!("?({name} : {of} option)")
            }
            Label::Optional(name) => {
                let default = self.with(bound.clone(), |it| it.part(of, depth.map(|_| 0)));
                pun(name, of.clone());
                format!("?({name} : {of} = {default})")
            }
        };
        bound.extend(own);
        written
    }

    /// A call of a function in scope or of a new one.
    pub(super) fn call(&mut self, of: &Type, depth: usize) -> String {
        if let Type::Function(..) = of {
            let first = self.data_type(0);
            let whole = of.from(&[&first]);
            let function = self.expression(&whole, depth);
            return format!("(({function} : {whole}) {})", self.expression(&first, depth));
        }
        let known = self.variable(|it| matches!(it, Type::Function(_, result) if **result == *of));
        let (function, whole) = known.filter(|_| self.chance(0.8)).unwrap_or_else(|| {
            let whole = self.function_type(of);
            (format!("({} : {whole})", self.expression(&whole, depth)), whole)
        });
        let Type::Function(parameters, _) = whole else { unreachable!() };
        self.apply(function, parameters, depth)
    }

    /// Gives a function all its required arguments, at once or a few at a time.
    fn apply(&mut self, function: String, parameters: Vec<Parameter>, depth: usize) -> String {
        let is_required = |it: &&Parameter| !matches!(it.label, Label::Optional(_));
        if self.chance(0.15) {
            let arguments =
                parameters.iter().filter(is_required).map(|it| self.expression(&it.of, depth));
            return format!("({function} {})", joined(arguments, " "));
        }
        let (given, rest) = self.divide(&parameters);
        // OCaml evaluates arguments in the order of the parameters, and may delay those that follow
        // a missing one. Only types tell that order, so such arguments do not raise.
        let is_in_order = self.chance(0.5) && parameters.ends_with(&rest);
        let mut arguments = Vec::new();
        for parameter in &given {
            let argument = self.argument(parameter, is_in_order.then_some(depth));
            let is_fixed = is_in_order || parameter.label == Label::None;
            let place = if is_fixed { arguments.len() } else { self.below(arguments.len() + 1) };
            arguments.insert(place, argument);
        }
        let applied = format!("({function} {})", arguments.join(" "));
        if rest.is_empty() {
            applied
        } else if self.chance(0.5) {
            self.apply(applied, rest, depth)
        } else {
            let name = self.unique("partial");
            format!("(let {name} = {applied} in {})", self.apply(name.clone(), rest, depth))
        }
    }

    /// Some parameters to give now, and those that the result will still have.
    fn divide(&mut self, parameters: &[Parameter]) -> (Vec<Parameter>, Vec<Parameter>) {
        let share = self.pick(&[1.0, 1.0, 0.6]);
        let (mut given, mut rest) = (Vec::new(), Vec::<Parameter>::new());
        for parameter in parameters {
            let is_given = match parameter.label {
                Label::None => rest.iter().all(|it| it.label != Label::None) && self.chance(share),
                Label::Required(_) => self.chance(share),
                Label::Optional(_) => self.chance(0.5),
            };
            if is_given && parameter.label == Label::None {
                rest.retain(|it| !matches!(it.label, Label::Optional(_)));
            }
            if is_given { &mut given } else { &mut rest }.push(parameter.clone());
        }
        if given.is_empty() { self.divide(parameters) } else { (given, rest) }
    }

    fn argument(&mut self, Parameter { label, of }: &Parameter, depth: Option<usize>) -> String {
        match label {
            Label::None => self.part(of, depth),
            Label::Optional(name) if self.chance(0.4) => {
                format!("?{name}:{}", self.part(&of.option(), depth))
            }
            Label::Required(name) | Label::Optional(name) => {
                format!("~{name}:{}", self.part(of, depth))
            }
        }
    }
}
