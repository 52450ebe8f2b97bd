//! One finding on the page.

use amort_machine::lower::Clause;
use amort_tracefmt::export::Picture;

use super::html::{details, element, heading, paragraph, preformatted, prose};
use super::{allowance, source, tree};
use crate::finding::Finding;
use crate::render::clipped;

/// The most boxes of the heap, and characters of a stuck operation's message.
const HEAP_BOXES: usize = 5;
const LONGEST_MESSAGE: usize = 8000;

pub struct Entry<'a> {
    pub title: String,
    /// Sentences on what was promised and what was found.
    pub summary: Vec<String>,
    pub finding: &'a Finding<'a>,
    /// The message of an operation that is stuck.
    pub stuck: Option<String>,
    /// How to run the program, and its text.
    pub instructions: String,
    pub program: String,
}

impl Entry<'_> {
    /// The program is left out if that takes the entry over `budget` bytes.
    pub(super) fn html(&self, position: usize, budget: usize) -> String {
        let usage = heading("The usage") + &tree::html(self.finding);
        let mut parts = vec![element("h2", "", &prose(&self.title))];
        parts.extend(self.summary.iter().map(|it| paragraph("", it)));
        parts.push(element(
            "div",
            "pair",
            &[usage, allowance::html(self.finding)].map(|it| element("div", "", &it)).concat(),
        ));
        parts.extend([self.cause(), self.heap(), heading("Repeat it")]);
        let program = paragraph("", &self.instructions) + &preformatted(&self.program);
        let used: usize = parts.iter().map(String::len).sum();
        parts.push(match program.len() <= budget.saturating_sub(used + 200).max(4000) {
            true => program,
            false => paragraph(
                "",
                "The program is too long for this page. The command at the foot of the page finds \
                 the same usage every time, and with `--witness FILE` it writes the program.",
            ),
        });
        format!("<article id=\"finding-{position}\">{}</article>\n", parts.join("\n"))
    }

    fn cause(&self) -> String {
        let Some(explanation) = self.finding.explanation() else {
            let message = clipped(self.stuck.as_deref().unwrap_or_default(), LONGEST_MESSAGE);
            return heading("Why it is stuck") + &preformatted(&message);
        };
        let title = match self.finding.question.clause {
            Some(Clause::Depth) => "The frames that repeat",
            Some(Clause::Retains) => "What piles up",
            _ => "Where the cost goes",
        };
        let sentences = [&explanation.summary].into_iter().chain(&explanation.notes);
        let sentences: String = sentences.map(|it| paragraph("", &sentence(it))).collect();
        heading(title) + &sentences + &source::html(self.finding, &explanation.marks)
    }

    fn heap(&self) -> String {
        let finding = self.finding;
        let versions = finding.versions();
        if versions.is_empty() {
            return String::new();
        }
        let forced = finding.forced_cells();
        let picture = Picture::of_variables(&finding.cause.before, &versions, forced, HEAP_BOXES);
        let values = clipped(&finding.version_lines().join("\n"), LONGEST_MESSAGE);
        let key = match (finding.cause.before.live_cells().is_empty(), forced.is_empty()) {
            (true, _) => String::new(),
            (false, true) => paragraph("faint", THUNKS),
            (false, false) => {
                paragraph("faint", &format!("{THUNKS} The excess is in those with a blue border."))
            }
        };
        let drawing = element("div", "frame heap", &picture.svg());
        let title = heading(&format!("The heap before `{}`", finding.call()));
        match key.is_empty() {
            true => title + &preformatted(&values) + &details("As a picture", &drawing),
            false => title + &key + &drawing + &details("As text", &preformatted(&values)),
        }
    }
}

const THUNKS: &str = "Round boxes are thunks (lazy values): yellow if they have not been forced, \
                      and grey if they have.";

/// With a capital and a full stop.
fn sentence(words: &str) -> String {
    let mut characters = words.chars();
    let first: String = characters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{first}{}.", characters.as_str())
}
