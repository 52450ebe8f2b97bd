//! Reads the counts, places, values and targets that commands take.

use std::path::PathBuf;

use amort_machine::cek::Variable;
use amort_machine::source::FileId;
use amort_machine::value::{Notation, Pointer, Value};
use amort_tracefmt::session::{BranchId, Place, RULES, STATE_RULES, Target};

use super::Viewer;
use super::commands::usage;
use crate::render::outcome::shortened;
use crate::status::{Failure, Result};

pub const PLACE_WORDS: [&str; 3] = ["start", "end", "here"];

/// A value inside another, with its cell and its position there if that is mutable.
type Part = (Option<(Pointer, usize)>, Value);

pub fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    (word, rest.trim_start())
}

/// A whole number, perhaps with the commas that the viewer prints.
pub fn number(text: &str) -> Option<u64> {
    crate::limits::count(&text.replace(',', "")).ok()
}

/// How often to move: once, unless a number is given.
pub fn count(text: &str) -> Result<u64> {
    let count = if text.is_empty() { Some(1) } else { number(text) };
    count
        .ok_or_else(|| Failure::bad_input(format!("expected a count, found `{}`", shortened(text))))
}

/// Says that there is no such thing, with the likeliest slip or else some advice.
pub fn unknown(
    what: &str,
    word: &str,
    known: impl IntoIterator<Item = impl AsRef<str>>,
    advice: &str,
) -> Failure {
    let word = shortened(word);
    let distances = known.into_iter().map(|it| {
        let candidate = shortened(it.as_ref());
        (strsim::osa_distance(&word, &candidate), candidate)
    });
    let slip = distances.min().filter(|(edits, _)| *edits <= (word.chars().count() + 1) / 3);
    let advice = slip.map_or(advice.to_owned(), |(_, it)| format!("did you mean `{it}`?"));
    Failure::bad_input(format!("there is no {what} `{word}`; {advice}"))
}

impl Viewer {
    /// `#1` or `1`. Without a word, the branch that was last forked or entered.
    pub(super) fn branch_named(&self, word: &str) -> Result<BranchId> {
        if word.is_empty() {
            return Ok(self.latest);
        }
        let wanted = number(word.strip_prefix('#').unwrap_or(word));
        let mut branches = self.session.branches();
        let found = branches.rfind(|(id, branch)| {
            Some(id.number() as u64) == wanted || branch.name() == Some(word)
        });
        let missing = || unknown("branch", word, [""; 0], "`branches` lists them");
        found.map(|(id, _)| id).ok_or_else(missing)
    }

    pub(super) fn place(&self, word: &str) -> Result<Place> {
        let (here, marks) = (self.session.place(), self.session.marks());
        let (branch, step) = match word.split_once(':') {
            Some((branch, step)) => (self.branch_named(branch)?, step),
            None if word.starts_with('#') => (self.branch_named(word)?, "end"),
            None if word == "here" => return Ok(here),
            None if marks.contains_key(word) => return Ok(marks[word]),
            None => (here.branch, word),
        };
        match (step, number(step)) {
            (_, Some(step)) => Ok(Place { branch, step }),
            ("start", _) => Ok(Place { branch, step: 0 }),
            ("end", _) => Ok(self.session.end_of(branch)),
            _ => {
                let known = marks.keys().map(String::as_str).chain(PLACE_WORDS);
                Err(unknown("step or mark", word, known, "`marks` lists the marks"))
            }
        }
    }

    /// A variable, the result or a cell, under the name that it was asked for by.
    pub(super) fn value(&self, word: &str) -> Result<Variable> {
        if let Some((.., value)) = self.part(word)? {
            return Ok(Variable { name: word.to_owned(), value });
        }
        let variables = self.session.variables();
        let variable = variables.iter().find(|it| it.name == word).map(|it| it.value.clone());
        let result = self.machine().result().filter(|_| word == "result").cloned();
        let value = pointer(word).map(Value::Pointer).or(variable).or(result).ok_or_else(|| {
            unknown(
                "variable",
                word,
                variables.iter().map(|it| &it.name),
                "`vars` lists those in scope",
            )
        })?;
        Ok(Variable { name: word.to_owned(), value })
    }

    /// What `a.(3)` or `q.items.(3)` selects, if the word has that form.
    fn part(&self, word: &str) -> Result<Option<Part>> {
        // A module's name starts with a capital, and is part of the variable's.
        let starts_selector = |&at: &usize| {
            at > 0
                && !word[..at]
                    .rsplit('.')
                    .next()
                    .is_some_and(|it| it.starts_with(char::is_uppercase))
        };
        let Some(dot) = word.match_indices('.').map(|it| it.0).find(starts_selector) else {
            return Ok(None);
        };
        let machine = self.machine();
        let (mut place, mut value, mut end) = (None, self.value(&word[..dot])?.value, dot);
        for selector in word[dot + 1..].split('.') {
            let index = selector
                .strip_prefix(['(', '['])
                .and_then(|it| number(it.strip_suffix([')', ']'])?));
            let selected = match value {
                Value::Pointer(cell) => {
                    let fields = machine.field_names(cell);
                    let index =
                        index.filter(|_| fields.is_empty()).and_then(|it| usize::try_from(it).ok());
                    let position = index.or(fields.iter().position(|it| it == selector));
                    position.and_then(|at| Some((Some((cell, at)), machine.part(cell, at)?)))
                }
                _ => {
                    let notation = Notation::of(&value, machine.program());
                    let mut fields = notation.items().enumerate();
                    fields
                        .find(|it| notation.name(it.0) == Some(selector))
                        .map(|it| (None, it.1.clone()))
                }
            };
            (place, value) = selected.ok_or_else(|| {
                let found = machine.with_contents(&value, 16).brief(machine.program());
                let (owner, selector) = (shortened(&word[..end]), shortened(selector));
                Failure::bad_input(format!("`{owner}` is {found}, which has no `.{selector}`"))
            })?;
            end += 1 + selector.len();
        }
        Ok(Some((place, value)))
    }

    /// A part of a mutable cell, or else a whole cell.
    pub(super) fn watched(&self, word: &str) -> Result<(Pointer, Option<usize>)> {
        match self.part(word)? {
            Some((Some((cell, position)), _)) => Ok((cell, Some(position))),
            _ => Ok((self.cell(word)?, None)),
        }
    }

    fn change_of(&self, word: &str) -> Result<Target> {
        let (cell, position) = self.watched(word)?;
        Ok(position.map_or(Target::Cell(cell), |position| Target::Part(cell, position)))
    }

    fn cell(&self, word: &str) -> Result<Pointer> {
        match self.value(word)?.value {
            Value::Pointer(cell) => Ok(cell),
            other => {
                let found = other.brief(self.machine().program());
                Err(Failure::bad_input(format!("`{word}` is {found}, not a cell")))
            }
        }
    }

    /// A bare name is a function, or else a variable, or else a rule.
    pub(super) fn target(&self, text: &str) -> Result<Target> {
        let is_variable = |name| self.session.variables().iter().any(|it| it.name == name);
        match first_word(text) {
            (name, "") if name.starts_with('@') => self.change_of(name),
            (name, "") => match self.function(name) {
                Ok(function) => Ok(function),
                Err(_) if is_variable(name) || self.part(name)?.is_some() => self.change_of(name),
                Err(_) => rule(name).map_err(|_| match name {
                    "" | "line" | "fn" | "rule" | "cell" => usage("to"),
                    _ => {
                        let what = "function, variable or rule";
                        unknown(what, name, self.function_names(), "`vars` lists those in scope")
                    }
                }),
            },
            ("line", line) => self.line(line),
            ("fn" | "function", name) => self.function(name),
            ("rule", name) => rule(name),
            ("cell", cell) => self.change_of(cell),
            _ => Err(usage("to")),
        }
    }

    fn function(&self, name: &str) -> Result<Target> {
        let target = Target::Function(name.to_owned());
        if target.exists_in(self.machine()) {
            return Ok(target);
        }
        Err(unknown("function", name, self.function_names(), "Tab completes names"))
    }

    fn line(&self, text: &str) -> Result<Target> {
        let sources = self.machine().program().sources();
        let (file, line) = match text.rsplit_once(':') {
            None => (FileId::default(), text),
            Some((name, line)) => {
                let names = sources.files().map(|(_, file)| &file.name);
                let missing = || unknown("file", name, names, "`amort show` lists a trace's files");
                let found = sources.files().filter(|(_, file)| file.name == name).last();
                (found.ok_or_else(missing)?.0, line)
            }
        };
        let line = number(line).ok_or_else(|| usage("to"))?;
        let target = Target::Line(file, usize::try_from(line).unwrap_or(usize::MAX));
        let no_code = || Failure::bad_input(format!("no expression starts on line {text}"));
        target.exists_in(self.machine()).then_some(target).ok_or_else(no_code)
    }
}

fn pointer(word: &str) -> Option<Pointer> {
    number(word.strip_prefix('@')?).map(Pointer)
}

fn rule(name: &str) -> Result<Target> {
    let bare = name.trim_matches(['(', ')']);
    let rules = [&RULES[..], &STATE_RULES].concat();
    let missing = || unknown("rule", bare, &rules, &format!("the rules are {}", rules.join(", ")));
    rules.iter().copied().find(|&rule| rule == bare).map(Target::Rule).ok_or_else(missing)
}

/// A path as a shell would take it: without its quotes, and with `~/` for the home folder.
pub fn file_name(text: &str) -> PathBuf {
    let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let path = unquoted('"').or_else(|| unquoted('\'')).unwrap_or(text);
    let at_home = path.strip_prefix("~/").zip(std::env::home_dir());
    at_home.map_or(PathBuf::from(path), |(rest, home)| home.join(rest))
}
