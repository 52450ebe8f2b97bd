//! Writes and compiles OCaml *wrappers*, which give each function the form that a claim needs.

use std::ops::Range;

use super::claim_text::{ClaimText, Style};
use super::exceptions::Guard;
use super::interface::{Function, Interface, Kind};
use super::signature::Label;
use crate::claims::GrowthRate;
use crate::core::Language;
use crate::lower::{self, Module};
use crate::source::{Files, Loaded, SourceError};

/// The name of the file of wrappers.
pub(super) const FILE: &str = "<audit>";

/// Names that a claim or the wrappers need for something else.
const RESERVED: &[&str] = &[
    "claim",
    "fn",
    "import",
    "inline",
    "main",
    "spend",
    "fold",
    "unfold",
    "memo",
    "force",
    "save",
    "pass",
    "min",
    "max",
    "log2",
    "square_root",
];
/// Functions that may count the items of a version, or list them.
const COUNTERS: &[&str] = &["length", "cardinal", "size", "len", "count"];
const LISTERS: &[&str] = &["to_list", "elements", "bindings", "to_rev_list", "to_alist"];
const COUNTER: &str = "number_of_items";
const GUARD: &str = "_is_allowed";
const SQUARE_ROOT: &str = "let square_root n = let rec down r = if r * r <= n then r else down ((r + n / r) / 2) in down n\n";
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

/// The functions of a module that are audited.
#[derive(Clone, Debug)]
pub(super) struct Wrappers {
    pub interface: Interface,
    /// The functions that may count items; once that is known, the one that does, if any.
    pub counters: Vec<Function>,
    /// Whether a claim's sizes are the numbers of items, and not only upper bounds.
    pub has_exact_sizes: bool,
}

/// One way to call a function.
pub(super) struct Wrapper<'a> {
    /// The position of the function in the interface.
    pub position: usize,
    pub function: &'a Function,
    /// The pattern that finds the new version, unless it is a query.
    pub result: Option<&'a str>,
    pub name: String,
    /// The position of `result` among those of the function.
    part: usize,
}

impl Wrappers {
    pub fn new(interface: &Interface) -> Wrappers {
        let may_count = |it: &&Function| {
            let names = if it.gives_int { COUNTERS } else { LISTERS };
            (it.gives_int || it.gives_list)
                && names.contains(&&*it.name)
                && matches!(it.parameters[..], [(_, Kind::Version)])
        };
        let counters = interface.functions.iter().filter(may_count).cloned().collect();
        Wrappers { interface: interface.clone(), counters, has_exact_sizes: false }
    }

    /// For each function, the positions of its wrappers.
    pub fn operations(&self) -> Vec<Range<usize>> {
        let range = |start: &mut usize, function: &Function| {
            let end = *start + function.results.len().max(1);
            Some(std::mem::replace(start, end)..end)
        };
        self.interface.functions.iter().scan(0, range).collect()
    }

    /// The name of the wrapper of one of the `counters`.
    pub fn counter(number: usize) -> String {
        if number == 0 { COUNTER.to_owned() } else { format!("{COUNTER}_{number}") }
    }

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
                    || name.ends_with(GUARD)
                    || name.starts_with(COUNTER) && !name.ends_with('_')
                    || all.iter().any(|earlier| earlier.name == name)
                {
                    name.push('_');
                }
                all.push(Wrapper { position, function, result, name, part: at });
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
        let style = claims.first().map_or(Style::Measuring, |it| it.style);
        text.extend(wrappers.iter().map(|it| it.definition(self, &module, style)));
        let mut rates = claims
            .iter()
            .flat_map(|it| it.bounds.iter().flatten())
            .flat_map(|it| [Some(it.0), it.1]);
        if rates.any(|it| it == Some(GrowthRate::SquareRoot)) {
            text += SQUARE_ROOT;
        }
        let is_measured = claims.iter().any(|it| it.name == "all");
        let is_counted = is_measured || claims.iter().any(|it| it.style == Style::Counting);
        let mut counting = String::new();
        for (at, function) in self.counters.iter().enumerate().filter(|_| is_counted) {
            let wrapper = Wrapper {
                position: 0,
                function,
                result: None,
                name: Wrappers::counter(at),
                part: 0,
            };
            let length = if function.gives_int { "" } else { "Stdlib.List.length " };
            text += &format!("let {} q = {length}({})\n", wrapper.name, wrapper.call(&module));
            counting += &format!(" query {}(q) costs O(1);", wrapper.name);
        }
        let namesakes =
            |at: usize| claims[..at].iter().filter(|it| it.name == claims[at].name).count();
        let mut claims: Vec<_> = claims
            .iter()
            .enumerate()
            .map(|(at, it)| it.text(self, prefix, namesakes(at)))
            .collect();
        // This claim only names the counters.
        claims.extend(
            (is_measured && !counting.is_empty())
                .then(|| format!("claim counters {{ start {start};{counting} }}\n")),
        );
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

    pub fn start(&self, prefix: &str) -> String {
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
                Kind::Key => 'k',
                Kind::Index => 'i',
            };
            let number =
                if count(all) > 1 { count(&all[..=at]).to_string() } else { String::new() };
            (label, format!("{letter}{number}"), *kind)
        })
    }

    /// What it adds to the size.
    pub fn added(&self) -> i64 {
        self.function.added.get(self.part).copied().unwrap_or(0)
    }

    /// In a draft, the name of the function that says whether a call is allowed.
    pub fn guard_name(&self) -> String {
        format!("{}{GUARD}", self.name)
    }

    fn call(&self, module: &str) -> String {
        let arguments = self.arguments().map(|(label, name, _)| match label {
            Label::Required(label) => format!(" ~{label}:{name}"),
            _ => format!(" {name}"),
        });
        format!("{module}.{}{}", self.function.name, arguments.collect::<String>())
    }

    /// An operation raises if there is no new version. A query gives `Some` of what it raised, except in
    /// a draft. While probing, it gives its answer in a pair, which OCaml could not type.
    fn definition(&self, all: &Wrappers, module: &str, style: Style) -> String {
        let (call, raised) = (self.call(module), &self.function.raised);
        let guard = (style == Style::Draft).then(|| all.guard(self));
        let body = match (self.result, &guard) {
            (None, None) => {
                let answered =
                    if style == Style::Probing { "answer -> (answer, ())" } else { "_ -> None" };
                format!("match {call} with {answered} | exception raised -> Some raised")
            }
            (None, Some(Guard::Trial)) => format!(
                "match {call} with _ -> (){}",
                raised.arms(module, "()", "Stdlib.raise _crash")
            ),
            (None | Some("result"), _) => call,
            (Some(pattern), _) if pattern.contains("Some") => {
                format!("match {call} with {pattern} -> result | _ -> Stdlib.raise Exit")
            }
            (Some(pattern), _) => format!("match {call} with {pattern} -> result"),
        };
        let parameters: String =
            self.parameters().iter().map(|(name, _)| format!(" {name}")).collect();
        let mut text = format!("let {}{parameters} = {body}\n", self.name);
        let name = self.guard_name();
        match guard {
            Some(Guard::Trial) if self.result.is_some() => {
                let arms = raised.arms(module, "false", "true");
                text += &format!(
                    "let {name}{parameters} = match {}{parameters} with _ -> true{arms}\n",
                    self.name
                );
            }
            Some(Guard::IsEmpty) => {
                text += &format!("let {name} q = Stdlib.not ({module}.is_empty q)\n")
            }
            _ => {}
        }
        text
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
