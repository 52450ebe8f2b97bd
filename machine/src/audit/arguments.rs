//! Writes the modules that functors are applied to. Their types are all `int`.

use super::signature::{Label, Parameter, Signature, Type};

/// What each usual name is defined as, for integers `a` and `b`.
const COMPARISONS: &[(&str, &str)] = &[
    ("compare", "Stdlib.compare a b"),
    ("equal", "a = b"),
    ("eq", "a = b"),
    ("lt", "a < b"),
    ("leq", "a <= b"),
    ("le", "a <= b"),
];

/// A module to pass for a functor's parameter.
#[derive(Clone, Debug)]
pub(super) struct FunctorArgument {
    /// The parameter's name, or `None` for `()`.
    pub parameter: Option<String>,
    /// The module's definitions, a line each.
    pub lines: Vec<String>,
    /// A member that cannot be defined.
    pub missing: Option<String>,
    /// How the members were defined, as phrases for the report.
    choices: Vec<String>,
}

impl FunctorArgument {
    pub fn new(parameter: &Parameter) -> FunctorArgument {
        let (lines, choices) = (Vec::new(), Vec::new());
        let mut argument =
            FunctorArgument { parameter: parameter.name.clone(), lines, missing: None, choices };
        let Signature { types, values, modules, notes, .. } = &*parameter.signature;
        for (name, definition) in types {
            match definition.body {
                Type::Item | Type::Int if definition.parameters.is_empty() => {
                    argument.lines.push(format!("type {name} = int"));
                }
                _ => argument.missing = Some(name.clone()),
            }
        }
        argument.choices.extend((!types.is_empty()).then(|| "the integers".to_owned()));
        // A signature with notes was not wholly read, so it may need any of the comparisons.
        let is_known = notes.is_empty();
        for &(name, body) in COMPARISONS {
            if !is_known || values.iter().any(|value| value.name == name) {
                argument.lines.push(format!("let {name} (a : int) b = {body}"));
            }
        }
        let others =
            values.iter().filter(|it| COMPARISONS.iter().all(|(name, _)| *name != it.name));
        others.for_each(|value| argument.define(&value.name, &value.type_));
        argument.missing = argument.missing.or(modules.first().map(|inner| inner.name.clone()));
        argument
    }

    /// A sentence on what the parameter of this functor gets.
    pub fn note(&self, functor: &str) -> Option<String> {
        let (name, choices) = (self.parameter.as_ref()?, self.choices.join(", and "));
        (!choices.is_empty())
            .then(|| format!("The parameter `{name}` of `{functor}` gets {choices}."))
    }

    fn define(&mut self, name: &str, type_: &Type) {
        let (line, choice) = match type_.uncurried() {
            (parameters, Type::Int | Type::Item) if parameters.is_empty() => {
                (format!("let {name} = 3"), format!("3 for `{name}`"))
            }
            (parameters, Type::Int) if name == "hash" && parameters.len() == 1 => (
                "let hash (a : int) = a land max_int".into(),
                "the integer itself for `hash`".into(),
            ),
            // This fits any function type. Calling it is unsupported, which no handler can catch.
            (parameters, _) if matches!(parameters[..], [(Label::Positional, _), ..]) => {
                let choice = format!("nothing for `{name}`, so what calls that is skipped");
                (format!("let {name} _ = Stdlib.exit 2"), choice)
            }
            _ => {
                self.missing = Some(name.to_owned());
                return;
            }
        };
        self.lines.push(line);
        self.choices.push(choice);
    }
}
