//! Writes the operations of a usage as statements of its program's language, with loops.

mod loops;

use super::{Argument, Repeat, Step, Usage};
use crate::core::Program;
use crate::lower::Claim;
use loops::{Folder, Integers, Loop, Statement};

/// The lines of a list are about this wide.
const LIST_WIDTH: usize = 80;

/// The parts of a `main` that takes the operations of a usage.
pub(super) struct Script {
    /// The top-level functions that its loops call, each with a line end.
    pub helpers: String,
    /// The name that the claim's `start` must have.
    pub start: String,
    /// One expression, in lines without indentation.
    pub body: Vec<String>,
}

struct Writer<'a> {
    is_ocaml: bool,
    claim: &'a Claim,
    steps: &'a [Step],
    last_uses: &'a [usize],
    /// Names that hide nothing: of versions, the counter, a list's item and the two loops.
    names: [String; 5],
    /// The versions that the enclosing loops carry, outermost first.
    carried: Vec<usize>,
    uses_helper: [bool; 2],
}

/// An expression, and the pattern that names its result if that is needed.
type Binding = (Option<String>, Vec<String>);

impl Script {
    pub fn new(program: &Program, claim: &Claim, usage: &Usage, repeat: Option<Repeat>) -> Script {
        let (steps, mut folder) = (&usage.steps[..], Folder::new(&usage.steps));
        let start = repeat.map_or(steps.len(), |it| it.from.saturating_sub(1).min(steps.len()));
        let mut statements = folder.fold(0..start);
        statements.extend(repeat.map(|Repeat { times, is_cycle, .. }| {
            // The loop passes on the last result, so that needs a name.
            folder.last_uses[steps.len()] += usize::from(is_cycle);
            let (period, body) = (steps.len() - start, folder.fold(start..steps.len()));
            let (carried, integers) =
                (Vec::from_iter(is_cycle.then_some(start)), Integers::Constant);
            Statement::Loop(Loop { start, period, times, carried, integers, body })
        }));

        let hides_operation = |name: &str| {
            let is_suffix = |it: char| it.is_ascii_digit() || it == '\'';
            claim.operations.iter().any(|it| it.name.trim_end_matches(is_suffix) == name)
        };
        let is_taken = |name: &str| program.sources().files().any(|(_, it)| it.text.contains(name));
        let [version, counter, item] = ["v", "i", "x"].map(|name| unused(name, hides_operation));
        let [range, list] = ["for_range", "for_list"].map(|name| unused(name, is_taken));
        let mut writer = Writer {
            is_ocaml: program.is_ocaml(),
            claim,
            steps,
            last_uses: &folder.last_uses,
            names: [version, counter, item, range, list],
            carried: Vec::new(),
            uses_helper: [false; 2],
        };
        let body = writer.block(&statements, &mut std::iter::empty(), None);
        Script { helpers: writer.helpers(), start: writer.version(0), body }
    }
}

fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}

impl Writer<'_> {
    /// `integers` take the place of the statements' own. The block gives `result`, or else the value
    /// of its last statement.
    fn block(
        &mut self,
        statements: &[Statement],
        integers: &mut dyn Iterator<Item = String>,
        result: Option<String>,
    ) -> Vec<String> {
        let mut lines = Vec::new();
        for (position, statement) in statements.iter().enumerate() {
            let (pattern, expression) = match statement {
                Statement::Call(at) => self.call(*at, integers),
                Statement::Loop(repeated) => self.repeat(repeated),
            };
            if position + 1 == statements.len() && (result.is_none() || result == pattern) {
                return [lines, expression].concat();
            }
            lines.extend(match (pattern, self.is_ocaml) {
                (Some(pattern), true) => around(&format!("let {pattern} = "), expression, " in"),
                (Some(pattern), false) => around(&format!("let {pattern} = "), expression, ";"),
                (None, true) => around("ignore (", expression, ");"),
                (None, false) => around("", expression, ";"),
            });
        }
        lines.push(result.unwrap_or_else(|| "()".to_owned()));
        lines
    }

    fn call(&self, at: usize, integers: &mut dyn Iterator<Item = String>) -> Binding {
        let step = &self.steps[at];
        let arguments = step.arguments.iter().map(|argument| match *argument {
            Argument::Version(version) => self.version(version),
            Argument::Int(number) => integers.next().unwrap_or_else(|| number.to_string()),
        });
        let call = self.claim.call(step.operation, arguments.collect());
        ((self.last_uses[at + 1] > 0).then(|| self.version(at + 1)), vec![call])
    }

    fn repeat(&mut self, Loop { start, period, times, carried, integers, body }: &Loop) -> Binding {
        let [version, counter, item, range, list] = self.names.clone();
        let state = |writer: &Self, shift: usize| {
            tuple(carried.iter().map(|it| writer.version(it + shift)).collect())
        };
        let first = state(self, 0);
        self.carried.extend(carried);
        let (taken, given) = (state(self, 0), state(self, *period));
        let own = self.steps[*start..start + period].iter().flat_map(Step::ints);
        let (variable, texts): (String, Vec<String>) = match integers {
            Integers::Constant => (counter, Vec::new()),
            Integers::Linear(changes) => {
                (counter.clone(), own.zip(changes).map(|(a, b)| linear(a, *b, &counter)).collect())
            }
            Integers::Listed(rows) if rows[0].len() == 1 => (item.clone(), vec![item.clone()]),
            Integers::Listed(rows) => {
                let names: Vec<_> = (1..=rows[0].len()).map(|at| format!("{item}{at}")).collect();
                (tuple(names.clone()), names)
            }
        };
        let is_counted = !texts.is_empty();
        let mut lines = self.block(body, &mut texts.into_iter(), Some(given));
        self.carried.truncate(self.carried.len() - carried.len());

        let (head, end) = if self.is_ocaml {
            (format!("(fun {} {taken} ->", if is_counted { &variable } else { "_" }), ")")
        } else {
            // A lambda's parameters are plain names.
            let parameters = [(variable, item), (taken, version + "_")].map(|(pattern, name)| {
                if !pattern.starts_with('(') {
                    return pattern;
                }
                lines.splice(0..0, (pattern != "()").then(|| format!("let {pattern} = {name};")));
                name
            });
            (format!("|{}| {{", parameters.join(", ")), "})")
        };
        let is_listed = matches!(integers, Integers::Listed(_));
        self.uses_helper[usize::from(is_listed)] = true;
        let (helper, over) = match integers {
            Integers::Listed(rows) => (list, self.list(rows)),
            _ => (range, vec![format!("0{} {times}", if self.is_ocaml { "" } else { "," })]),
        };
        let mut text = match self.is_ocaml {
            true => around(&format!("{helper} "), over, &format!(" {first} {head}")),
            false => around(&format!("{helper}("), over, &format!(", {first}, {head}")),
        };
        let gap = if self.is_ocaml { "" } else { " " };
        match &lines[..] {
            [only] => text = around("", text, &format!(" {only}{gap}{end}")),
            _ => {
                text.extend(lines.iter().map(|line| format!("  {line}")));
                text.push(end.to_owned());
            }
        }
        // A loop that repeats the end of a usage goes beyond it.
        let shift = period * (*times).min(self.steps.len() as u128 + 1) as usize;
        let is_needed = |version: &usize| {
            self.last_uses.get(version + shift).is_some_and(|&it| it > start + shift)
        };
        let results = carried
            .iter()
            .map(|it| if is_needed(it) { self.version(it + shift) } else { "_".into() });
        (carried.iter().any(is_needed).then(|| tuple(results.collect())), text)
    }

    fn list(&self, rows: &[Vec<i64>]) -> Vec<String> {
        let mut lines = vec![String::new()];
        for (at, row) in rows.iter().enumerate() {
            let separator = if self.is_ocaml { ";" } else { "," };
            let last = lines.len() - 1;
            lines[last] += &tuple(row.iter().map(i64::to_string).collect());
            if at + 1 < rows.len() {
                lines[last] += separator;
                if lines[last].len() < LIST_WIDTH {
                    lines[last].push(' ')
                } else {
                    lines.push("    ".into())
                }
            }
        }
        around("[", lines, "]")
    }

    /// Inside a loop, what it carries is `v`, `v'` and so on.
    fn version(&self, number: usize) -> String {
        let primes = self.carried.iter().rposition(|&it| it == number);
        format!("{}{}", self.names[0], primes.map_or(number.to_string(), |it| "'".repeat(it)))
    }

    fn helpers(&self) -> String {
        let [.., range, list] = &self.names;
        let definitions = match self.is_ocaml {
            true => [
                format!(
                    "let rec {range} i n v f = if i = n then v else {range} (i + 1) n (f i v) f\n"
                ),
                format!(
                    "let rec {list} xs v f = match xs with [] -> v | x :: xs -> {list} xs (f x v) f\n"
                ),
            ],
            false => [
                format!(
                    "fn {range}(i, n, v, f) {{ if i == n {{ v }} else {{ {range}(i + 1, n, f(i, v), f) }} }}\n"
                ),
                format!(
                    "fn {list}(xs, v, f) {{ match xs {{ [] => v, x :: xs => {list}(xs, f(x, v), f) }} }}\n"
                ),
            ],
        };
        definitions.into_iter().zip(self.uses_helper).filter(|it| it.1).map(|it| it.0).collect()
    }
}

/// `first + change * counter`, without what is 0 or 1.
fn linear(first: i64, change: i64, counter: &str) -> String {
    let steps = match change.unsigned_abs() {
        0 => return first.to_string(),
        1 => counter.to_owned(),
        size => format!("{size} * {counter}"),
    };
    match (first, change > 0) {
        (0, true) => steps,
        (_, rises) => format!("{first} {} {steps}", if rises { '+' } else { '-' }),
    }
}

fn tuple(items: Vec<String>) -> String {
    if items.len() == 1 { items.concat() } else { format!("({})", items.join(", ")) }
}

fn around(before: &str, mut lines: Vec<String>, after: &str) -> Vec<String> {
    lines[0].insert_str(0, before);
    lines.last_mut().into_iter().for_each(|last| *last += after);
    lines
}

#[cfg(test)]
mod tests;
