//! Structures, signatures, functors, `open` and `include`.

use super::types::{Type, joined};
use super::{Bindings, Generator, visible};

fn signature(values: &Bindings) -> String {
    format!("sig {} end", joined(values.iter().map(|(name, of)| format!("val {name} : {of}")), " "))
}

impl Generator {
    /// Items that do not raise, and the values that they define. They stay in scope.
    pub(super) fn structure(&mut self, items: usize, depth: usize) -> (String, Bindings) {
        let mut defined = Bindings::new();
        let items: Vec<_> = (0..items).map(|_| self.item(depth, &mut defined)).collect();
        (items.join("\n"), visible(&defined))
    }

    fn item(&mut self, depth: usize, defined: &mut Bindings) -> String {
        let (text, values) = match self.below(if depth == 0 { 5 } else { 12 }) {
            0..5 => self.definition(depth.min(2)),
            5..8 => return self.name_module(depth - 1),
            8 | 9 => (self.functor(depth - 1), Bindings::new()),
            10 => {
                let (module, values) = self.module(depth - 1);
                self.scope.values.extend(values);
                return format!("open {module}");
            }
            _ => {
                // With a signature, what is included brings no second exception of one name.
                let (module, values) = self.module(depth - 1);
                (format!("include ({module} : {})", signature(&values)), values)
            }
        };
        self.scope.values.extend(values.clone());
        defined.extend(values);
        text
    }

    fn definition(&mut self, depth: usize) -> (String, Bindings) {
        let name = self.name(&Bindings::new());
        let result = self.data_type(1);
        let of = if self.chance(0.5) { self.function_type(&result) } else { self.any_type() };
        let text = match &of {
            Type::Function(parameters, result) if self.chance(0.8) => {
                self.function(parameters, result, "=", Some(depth))
            }
            _ => {
                format!(": {of} = try {} with _ -> {}", self.expression(&of, depth), self.leaf(&of))
            }
        };
        (format!("let {name} {text}"), vec![(name, of)])
    }

    /// `module M = …`, which stays in scope.
    fn name_module(&mut self, depth: usize) -> String {
        let (module, values) = self.module(depth);
        let name = self.unique("M");
        self.scope.modules.push((name.clone(), values));
        format!("module {name} = {module}")
    }

    fn functor(&mut self, depth: usize) -> String {
        let [name, parameter] = ["F", "X"].map(|stem| self.unique(stem));
        let needs = visible(&self.several(1, 2, |it| (it.name(&Bindings::new()), it.any_type())));
        let (body, gives) = self.with(Bindings::new(), |it| {
            it.scope.modules.push((parameter.clone(), needs.clone()));
            it.module(depth)
        });
        let text = format!("module {name} ({parameter} : {}) = {body}", signature(&needs));
        self.scope.functors.push((name, needs, gives));
        text
    }

    /// A module expression and its values.
    fn module(&mut self, depth: usize) -> (String, Bindings) {
        let (text, mut values) = match self.below(4) {
            0 if !self.scope.modules.is_empty() => self.pick(&self.scope.modules.clone()),
            1 | 2 if !self.scope.functors.is_empty() => {
                let (functor, needs, gives) = self.pick(&self.scope.functors.clone());
                // The parameter's signature hides `c`, unless it lists it.
                let spare = vec![("c".to_owned(), Type::Unit)];
                let values = visible(&[spare, needs].concat());
                let values =
                    values.iter().map(|(name, of)| format!("{name} : {of} = {}", self.leaf(of)));
                (format!("{functor} (struct let {} end)", joined(values, " and ")), gives)
            }
            _ => {
                let (own_exception, items) =
                    (self.pick(&["", "", "exception Local of int\n"]), 1 + self.below(3));
                let (items, values) = self.with(Bindings::new(), |it| it.structure(items, depth));
                (format!("struct\n{own_exception}{items}\nend"), values)
            }
        };
        if self.chance(0.7) {
            return (text, values);
        }
        values.retain(|_| self.chance(0.7));
        (format!("({text} : {})", signature(&values)), values)
    }

    /// An expression under a local module or a local `open`.
    pub(super) fn in_module(&mut self, of: &Type, depth: usize) -> String {
        if self.scope.modules.is_empty() || self.chance(0.5) {
            return self.with(Bindings::new(), |it| {
                format!("(let {} in {})", it.name_module(depth.min(1)), it.expression(of, depth))
            });
        }
        let (module, values) = self.pick(&self.scope.modules.clone());
        let body = self.with(values, |it| it.expression(of, depth));
        if self.chance(0.5) {
            format!("{module}.({body})")
        } else {
            format!("(let open {module} in {body})")
        }
    }
}
