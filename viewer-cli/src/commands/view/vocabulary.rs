//! What the viewer knows of each language's words, to colour and complete them.

use std::ops::Range;

use amort_machine::core::Language;

pub struct Vocabulary {
    pub keywords: &'static [&'static str],
    pub thunk_words: &'static [&'static str],
    pub credit_words: &'static [&'static str],
    /// The other words that an expression can use without a declaration.
    built_in: &'static [&'static str],
    /// The bytes of each comment of a file, in order.
    pub comments: fn(&str) -> Vec<Range<usize>>,
}

const AMORT: Vocabulary = Vocabulary {
    keywords: &[
        "fn", "inline", "let", "match", "if", "else", "type", "import", "main", "claim", "under",
    ],
    thunk_words: &["lazy", "force", "memo", "fold", "unfold"],
    credit_words: &["save", "spend", "pass", "inherit"],
    built_in: &[
        "match",
        "assert",
        "has_credits",
        "owes_at_most",
        "is_forced",
        "min",
        "max",
        "log2",
        "logstar",
    ],
    comments: line_comments,
};

#[rustfmt::skip]
const OCAML: Vocabulary = Vocabulary {
    keywords: &[
        "and", "as", "assert", "begin", "do", "done", "downto", "else", "end", "exception",
        "external", "for", "fun", "function",
        "functor", "if", "in", "include", "let", "match", "module", "mutable", "of", "open", "rec", "sig",
        "struct", "then", "to", "try", "type", "val", "when", "while", "with",
    ],
    thunk_words: &["lazy", "Lazy", "force"],
    credit_words: &[],
    built_in: &["Lazy.force", "Lazy.from_val", "Lazy.is_val", "match", "compare", "ignore", "raise"],
    comments: nested_comments,
};

impl Vocabulary {
    pub fn of(language: Language) -> &'static Vocabulary {
        if language == Language::Ocaml { &OCAML } else { &AMORT }
    }

    /// The words to offer in an expression.
    pub fn completions(&self) -> impl Iterator<Item = &'static str> {
        self.thunk_words.iter().chain(self.credit_words).chain(self.built_in).copied()
    }

    /// The parts of a file between its comments.
    pub fn code<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let comments =
            (self.comments)(text).into_iter().chain(std::iter::once(text.len()..text.len()));
        comments.scan(0, |from, comment| {
            Some(&text[std::mem::replace(from, comment.end)..comment.start])
        })
    }
}

fn line_comments(text: &str) -> Vec<Range<usize>> {
    let mut end = 0;
    let comments = text.split_inclusive('\n').filter_map(|line| {
        end += line.len();
        line.find("//").map(|at| end - line.len() + at..end)
    });
    comments.collect()
}

/// OCaml's comments nest, and a string hides their brackets, also inside a comment.
fn nested_comments(text: &str) -> Vec<Range<usize>> {
    let (mut comments, mut open, mut is_in_string, mut at) = (Vec::new(), Vec::new(), false, 0);
    while at < text.len() {
        at += match (&text.as_bytes()[at..], is_in_string) {
            ([b'\\', ..], true) => 2,
            ([b'\'', b'"', b'\'', ..], false) => 3,
            ([b'\'', b'\\', _, ..], false) => 3,
            ([b'"', ..], _) => {
                is_in_string = !is_in_string;
                1
            }
            ([b'(', b'*', ..], false) => {
                open.push(at);
                2
            }
            ([b'*', b')', ..], false) => {
                comments.extend(open.pop().filter(|_| open.is_empty()).map(|start| start..at + 2));
                2
            }
            _ => 1,
        };
    }
    comments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_has_its_own_comments() {
        let code = |it: &Vocabulary, text| it.code(text).collect::<Vec<_>>().join("|");
        assert_eq!(code(&AMORT, "a // é\nb (* c *)"), "a |b (* c *)");
        assert_eq!(code(&OCAML, "a // b (* c\n(* \"*)\" *) *) é"), "a // b | é");
        assert_eq!(code(&OCAML, r#""(*\"" '"' (* x *) '\"' (**)"#), r#""(*\"" '"' | '\"' |"#);
    }
}
