//! Completes the word before the cursor.

use amort_machine::core::FunctionKind;
use amort_machine::value::Value;
use amort_tracefmt::session::{RULES, STATE_RULES};

use super::Viewer;
use super::arguments::PLACE_WORDS;
use super::commands::{COMMANDS, Command, named};
use crate::commands::view::vocabulary::Vocabulary;

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_'@#.".contains(character)
}

fn owned(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

impl Viewer {
    /// Where the last word of `line` starts, and the words that it is the start of.
    pub fn completions(&self, line: &str) -> (usize, Vec<String>) {
        let finished = line.trim_end_matches(|character: char| !character.is_whitespace());
        let words: Vec<_> = finished.split_whitespace().collect();
        let (mut start, mut candidates) = (finished.len(), self.candidates(&words));
        if expected(&words) == "EXPR" {
            start = line.trim_end_matches(is_in_word).len();
        }
        candidates.retain(|word| word.starts_with(&line[start..]));
        candidates.sort();
        candidates.dedup();
        (start, candidates)
    }

    fn candidates(&self, words: &[&str]) -> Vec<String> {
        let variables = self.session.variables();
        let names = variables.iter().map(|variable| variable.name.clone());
        let cells = variables.iter().filter(|it| matches!(it.value, Value::Pointer(_)));
        let cells = cells.map(|variable| variable.name.clone());
        let branches = self.session.branches().map(|(id, _)| id.to_string());
        match (expected(words), words) {
            (_, []) => COMMANDS.iter().map(|command| command.name().to_owned()).collect(),
            (_, ["back" | "b", rest @ ..]) if !rest.is_empty() => self.candidates(rest),
            (_, ["to" | "until", "fn" | "function"]) => self.function_names(),
            (_, ["to" | "until", "rule"]) => owned(&[&RULES[..], &STATE_RULES].concat()),
            (_, ["to" | "until", "cell"]) | ("CELL", _) => cells.collect(),
            ("TARGET", _) => cells
                .chain(owned(&["line", "fn", "rule", "cell"]))
                .chain(self.function_names())
                .collect(),
            ("MOVE", _) => owned(&["over", "out", "to", "again"]),
            ("PLACE", _) => branches
                .chain(self.session.marks().keys().cloned())
                .chain(owned(&PLACE_WORDS))
                .collect(),
            ("BRANCH", _) => branches.collect(),
            ("VALUE", _) => names.collect(),
            ("EXPR", _) => names
                .chain(self.vocabulary().completions().map(String::from))
                .chain(self.function_names())
                .chain(self.constructors())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Inline functions leave no trace in the program unless they are called, so the sources tell.
    pub(super) fn function_names(&self) -> Vec<String> {
        let program = self.machine().program();
        let declared = program.functions().filter(|(_, it)| it.kind == FunctionKind::Declared);
        let spellings =
            declared.flat_map(|(id, it)| [self.machine().code().function_name(id), &it.name]);
        let mut names: Vec<_> = spellings.map(String::from).collect();
        let words: Vec<_> = self.source_words().collect();
        let inline = words.windows(3).filter(|words| words[..2] == ["inline", "fn"]);
        names.extend(inline.map(|words| words[2].to_owned()));
        names
    }

    fn constructors(&self) -> impl Iterator<Item = String> {
        self.source_words().filter(|word| word.starts_with(char::is_uppercase)).map(String::from)
    }

    /// The words of the sources, without their comments.
    fn source_words(&self) -> impl Iterator<Item = &str> {
        let files = self.machine().program().sources().files().map(|(_, file)| file);
        let code = files.flat_map(|file| self.vocabulary().code(&file.text));
        code.flat_map(|code| code.split(|c| !is_in_word(c))).filter(|word| !word.is_empty())
    }

    fn vocabulary(&self) -> &'static Vocabulary {
        Vocabulary::of(self.machine().program().language())
    }
}

/// What comes after these words, as the command's usage calls it.
fn expected(words: &[&str]) -> &'static str {
    let command = words.first().and_then(|word| named(word));
    command.map_or("", |command: &Command| command.argument(words.len() - 1))
}
