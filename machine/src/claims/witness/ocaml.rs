//! A witness in OCaml.

use crate::lower::Claim;
use crate::ocaml::tree::{self, Grammar, Node};
use crate::source::{FileId, Sources, Span, printable};

/// Takes the place of each module around a claim. Their signatures could hide its operations.
const WRAPPER: &str = "Witness";

/// The claim's file, around the place where a new `main` sees what the claim sees.
#[derive(Debug)]
pub(super) struct Surroundings {
    before: String,
    /// How many modules are still open there.
    depth: usize,
}

impl Surroundings {
    /// The whole file, unless that would hide a name of the claim. Then it ends with the claim.
    /// Every definition stays on its line.
    pub fn of(sources: &Sources, claim: &Claim) -> Surroundings {
        let text = &sources.file(FileId(0)).text;
        let items = tree::parse(FileId(0), text, Grammar::Implementation, &mut 0)
            .map_or(Vec::new(), |it| it.items);
        let holds_claim =
            |node: &&Node| (node.span().start..node.span().end).contains(&claim.span.start);
        let later = || {
            items.iter().filter(|it| {
                it.span().start > claim.span.start && it.kind() != "floating_attribute"
            })
        };

        let (mut end, mut headers, mut enclosing) =
            (text.len(), Vec::new(), items.iter().find(holds_claim));
        while let Some(item) = enclosing {
            let structure =
                item.descendants().filter(holds_claim).find(|it| it.kind() == "structure");
            if let Some(keyword) = structure.and_then(|it| it.children().first()) {
                headers.push(item.span().to(keyword.span()));
            } else if !headers.is_empty() || later().any(|it| may_hide(it, item.text())) {
                end = item.span().end as usize;
            }
            enclosing = structure.and_then(|it| it.named().find(holds_claim));
        }

        let mut before = text[..end].to_owned();
        let mut replace = |span: Span, by: &str| {
            let line_ends: String = sources.text(span).matches('\n').collect();
            before.replace_range(span.start as usize..span.end as usize, &(line_ends + by));
        };
        let last = items.iter().rfind(|it| it.kind() != "floating_attribute");
        if let Some(main) =
            last.filter(|it| it.span().end as usize <= end && defined(it).eq(["main"]))
        {
            replace(main.span(), "");
        }
        headers
            .iter()
            .rev()
            .for_each(|&header| replace(header, &format!("module {WRAPPER} = struct")));
        Surroundings { before, depth: headers.len() }
    }

    /// Defines `main` as the lines of an expression.
    pub fn main(&self, lines: &[String]) -> String {
        let body = lines.join("\n  ");
        if self.depth == 0 {
            return format!("let main =\n  {body}\n");
        }
        // A value inside a module would be computed with the definitions, which are not charged.
        let (ends, path) = ("end\n".repeat(self.depth), format!("{WRAPPER}.").repeat(self.depth));
        format!("let main () =\n  {body}\n{ends}\nlet main = {path}main ()\n")
    }

    pub fn text(&self, main: &str) -> String {
        format!("{}\n\n{main}", self.before.trim_end())
    }
}

/// The values and modules that an item defines.
fn defined(item: &Node) -> impl Iterator<Item = &str> {
    let patterns = item.all("let_binding").filter_map(|binding| binding.field("pattern"));
    let modules = item.all("module_binding").filter_map(|binding| binding.child("module_name"));
    patterns.chain(modules).chain(item.child("value_name")).flat_map(Node::tokens).map(Node::text)
}

fn may_hide(item: &Node, claims: &str) -> bool {
    let words = || claims.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
    matches!(item.kind(), "open_module" | "include_module")
        || defined(item).any(|name| words().any(|word| word == name))
}

/// OCaml reads strings and nested comments inside a comment, so the text may start neither.
pub(super) fn comment(text: &str) -> String {
    let safe = |line| {
        printable(line)
            .replace('"', "'")
            .replace('|', " |")
            .replace("(*", "( *")
            .replace("*)", "* )")
    };
    let lines: Vec<_> = text.lines().map(safe).collect();
    if lines.is_empty() { String::new() } else { format!("(* {} *)\n", lines.join("\n   ")) }
}
