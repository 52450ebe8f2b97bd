//! Writes and compiles OCaml *wrappers*, which give each function the form that a claim needs, and
//! claims about them.

use super::Growth;
use super::interface::{Function, Interface, Kind};
use super::signature::Label;
use crate::core::Language;
use crate::lower::{self, Module};
use crate::source::{Files, Loaded, SourceError};

/// The name of the file of wrappers.
pub(super) const FILE: &str = "<audit>";

/// Names that a claim or the wrappers need for something else.
const RESERVED: &[&str] = &[
    "claim", "fn", "import", "inline", "main", "spend", "fold", "unfold", "memo", "force", "save",
    "pass", "min", "max", "log2",
];
const SYMBOLS: &[(char, &str)] = &[
    ('+', "plus"),
    ('-', "minus"),
    ('*', "star"),
    ('/', "slash"),
    ('@', "at"),
    ('^', "hat"),
    ('<', "less"),
    ('>', "greater"),
    ('=', "equal"),
    (':', "colon"),
    ('|', "bar"),
    ('&', "and"),
];

/// The functions of a module that are audited, with their effects on the size.
#[derive(Clone, Debug)]
pub(super) struct Wrappers {
    pub interface: Interface,
    /// What each operation adds to the size. Until that is known, this is empty.
    pub added: Vec<i64>,
}

/// One way to call a function.
pub(super) struct Wrapper<'a> {
    /// The position of the function in the interface.
    pub position: usize,
    pub function: &'a Function,
    /// The pattern that finds the new version, unless it is a query.
    pub result: Option<&'a str>,
    name: String,
}

/// A claim to write.
pub(super) struct ClaimText {
    pub name: &'static str,
    pub is_sequential: bool,
    /// For each function its amortised and worst-case bound, or `None` to leave it out.
    pub bounds: Vec<Option<(Growth, Option<Growth>)>>,
}

impl Wrappers {
    /// A wrapper for each version that a function gives, or one for a query. Every name begins with
    /// `prefix`.
    pub fn each(&self, prefix: &str) -> Vec<Wrapper<'_>> {
        let mut all: Vec<Wrapper> = Vec::new();
        for (position, function) in self.interface.functions.iter().enumerate() {
            let results = function.results.iter().map(|pattern| Some(pattern.as_str()));
            for (at, result) in
                results.chain(function.results.is_empty().then_some(None)).enumerate()
            {
                let mut name = format!("{prefix}{}", spelling(&function.name));
                if function.results.len() > 1 {
                    name += &format!("_{}", at + 1);
                }
                while RESERVED.contains(&name.as_str())
                    || name == self.start(prefix)
                    || all.iter().any(|earlier| earlier.name == name)
                {
                    name.push('_');
                }
                all.push(Wrapper { position, function, result, name });
            }
        }
        all
    }

    /// The wrappers and the claims. A file with several modules needs a `prefix` for each.
    pub fn source(&self, prefix: &str, claims: &[ClaimText]) -> String {
        let (Interface { empty, functions, .. }, wrappers) = (&self.interface, self.each(prefix));
        let mut text = String::new();
        if empty.is_deprecated || functions.iter().any(|function| function.is_deprecated) {
            text += "[@@@alert \"-all\"]\n\n";
        }
        let module = self.modules(prefix, &mut text);
        let start = self.start(prefix);
        text += &if empty.takes_unit {
            // Without an annotation, the type would have weak variables, which OCaml cannot export.
            let arguments = match empty.type_parameters {
                0 => String::new(),
                1 => "int ".to_owned(),
                count => format!("({}) ", vec!["int"; count].join(", ")),
            };
            format!(
                "let {start} : {arguments}{module}.{} = {module}.{} ()\n",
                empty.type_name, empty.name
            )
        } else {
            format!("let {start} = {module}.{}\n", empty.name)
        };
        text.extend(wrappers.iter().map(|wrapper| wrapper.definition(&module)));
        let claims: Vec<_> =
            claims.iter().map(|claim| self.claim(prefix, claim, &wrappers)).collect();
        if !claims.is_empty() {
            text += &format!("\n[@@@amort {{|\n{}|}}]\n", claims.join("\n"));
        }
        text
    }

    pub fn compile(
        &self,
        claims: &[ClaimText],
        files: &mut dyn Files,
    ) -> Result<Module, SourceError> {
        let bytes = self.source("", claims).into_bytes();
        lower::compile_as(Language::Ocaml, FILE, Loaded { identity: String::new(), bytes }, files)
    }

    fn start(&self, prefix: &str) -> String {
        format!("{prefix}empty")
    }

    /// Applies the functors on the way to the module, and gives its path.
    fn modules(&self, prefix: &str, text: &mut String) -> String {
        let (mut path, mut used) = (String::new(), Vec::new());
        let mut fresh = |name: &'static str| {
            used.push(name);
            let count = used.iter().filter(|it| **it == name).count();
            let count = if count > 1 { count.to_string() } else { String::new() };
            let suffix = if prefix.is_empty() {
                String::new()
            } else {
                format!("_{}", prefix.trim_end_matches('_'))
            };
            format!("{name}{count}{suffix}")
        };
        for segment in &self.interface.path {
            path += &format!("{}{}", if path.is_empty() { "" } else { "." }, segment.name);
            for argument in &segment.arguments {
                let name = argument.parameter.as_ref().map(|_| fresh("Argument"));
                if let Some(name) = &name {
                    let lines: String =
                        argument.lines.iter().map(|line| format!("  {line}\n")).collect();
                    *text += &format!("module {name} = struct\n{lines}end\n\n");
                }
                path += &format!(" ({})", name.unwrap_or_default());
            }
            if !segment.arguments.is_empty() {
                let name = fresh("Applied");
                *text += &format!("module {name} = {path}\n\n");
                path = name;
            }
        }
        path
    }

    fn claim(&self, prefix: &str, claim: &ClaimText, wrappers: &[Wrapper]) -> String {
        let mode = if claim.is_sequential { " under real sequential" } else { "" };
        let mut text =
            format!("  claim {prefix}{}{mode} {{\n    start {};\n", claim.name, self.start(prefix));
        for (at, wrapper) in wrappers.iter().enumerate() {
            if let Some((costs, worst)) = claim.bounds[wrapper.position] {
                let added = self.added.get(at).copied().unwrap_or(0);
                text += &format!("    {};\n", wrapper.operation(costs, worst, added));
            }
        }
        text + "  }\n"
    }
}

impl Wrapper<'_> {
    /// Its parameters, with their names. In a claim the range of an index mentions the sizes of the
    /// versions, so indices are moved behind those.
    pub fn parameters(&self) -> Vec<(String, Kind)> {
        let mut parameters: Vec<_> = self.arguments().map(|(_, name, kind)| (name, kind)).collect();
        let mut from_index = parameters.iter().skip_while(|(_, kind)| *kind != Kind::Index);
        if from_index.any(|(_, kind)| *kind == Kind::Version) {
            parameters.sort_by_key(|(_, kind)| *kind == Kind::Index);
        }
        parameters
    }

    /// The arguments of the wrapped function, in its own order.
    fn arguments(&self) -> impl Iterator<Item = (&Label, String, Kind)> {
        let all = &self.function.parameters;
        all.iter().enumerate().map(|(at, (label, kind))| {
            let count = |among: &[(Label, Kind)]| among.iter().filter(|it| it.1 == *kind).count();
            let letter = match kind {
                Kind::Version => 'q',
                Kind::Item => 'x',
                Kind::Index => 'i',
            };
            let number =
                if count(all) > 1 { count(&all[..=at]).to_string() } else { String::new() };
            (label, format!("{letter}{number}"), *kind)
        })
    }

    /// An operation raises if there is no new version, and a query never raises.
    fn definition(&self, module: &str) -> String {
        let arguments = self.arguments().map(|(label, name, _)| match label {
            Label::Required(label) => format!(" ~{label}:{name}"),
            _ => format!(" {name}"),
        });
        let call = format!("{module}.{}{}", self.function.name, arguments.collect::<String>());
        let body = match self.result {
            None => format!("try Some ({call}) with _ -> None"),
            Some("result") => call,
            Some(pattern) if pattern.contains("Some") => {
                format!("match {call} with {pattern} -> result | _ -> Stdlib.raise Exit")
            }
            Some(pattern) => format!("match {call} with {pattern} -> result"),
        };
        let parameters: String =
            self.parameters().iter().map(|(name, _)| format!(" {name}")).collect();
        format!("let {}{parameters} = {body}\n", self.name)
    }

    /// Its line in a claim.
    fn operation(&self, costs: Growth, worst: Option<Growth>, added: i64) -> String {
        let parameters = self.parameters();
        let sizes = parameters.iter().filter(|(_, kind)| *kind == Kind::Version);
        let size = sizes.map(|(name, _)| format!("#{name}")).collect::<Vec<_>>().join(" + ");
        let declared = parameters.iter().map(|(name, kind)| match kind {
            Kind::Version => name.clone(),
            Kind::Item => format!("{name}: int"),
            Kind::Index => format!("{name}: 0..{size} + 1"),
        });
        let bound = |growth| match growth {
            _ if size.is_empty() => "O(1)".to_owned(),
            Growth::Constant => "O(1)".to_owned(),
            Growth::Logarithmic => format!("O(log2({size} + 2))"),
            Growth::Linear => format!("O({size} + 1)"),
            Growth::Worse => format!("O(({size} + 1) * ({size} + 1))"),
        };
        let head = format!("{}({})", self.name, declared.collect::<Vec<_>>().join(", "));
        let worst = worst.map_or(String::new(), |growth| format!(" worst {}", bound(growth)));
        let bounds = format!("costs {}{worst}", bound(costs));
        let becomes = match added {
            _ if self.result.is_none() => return format!("query {head} {bounds}"),
            _ if size.is_empty() => added.max(0).to_string(),
            0 => size.clone(),
            1.. => format!("{size} + {added}"),
            _ => format!("max({size} - {}, 0)", -added),
        };
        format!("op {head} partial {bounds} becomes {becomes}")
    }
}

/// A function's name as an identifier: `( ++ )` is `plus_plus_operator`.
fn spelling(name: &str) -> String {
    let Some(symbols) = name.strip_prefix('(') else {
        return name
            .chars()
            .map(|it| if it.is_ascii_alphanumeric() || it == '\'' { it } else { '_' })
            .collect();
    };
    let words = symbols.chars().filter_map(|symbol| SYMBOLS.iter().find(|it| it.0 == symbol));
    words.map(|(_, word)| format!("{word}_")).collect::<String>() + "operator"
}
