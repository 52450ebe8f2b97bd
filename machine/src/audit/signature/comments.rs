//! Says which comments belong to which items of a signature.
//!
//! A comment belongs to an item if there is no blank line between them. One that touches two items
//! goes with the item on its line, or else is read as most others in the signature are: as coming
//! before its item, or after it.

use std::ops::Range;

/// What the comments around an item say.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Documentation {
    pub text: String,
    /// Whether `(**/**)` hides the item from the documentation.
    pub is_hidden: bool,
}

/// `items` and `comments` are places in `text`, in order, and all items lie `within` the signature.
pub(super) fn attach(
    text: &str,
    within: Range<usize>,
    items: &[Range<usize>],
    comments: &[Range<usize>],
) -> Vec<Documentation> {
    let breaks = |from: usize, to: usize| text[from..to].matches('\n').count();
    let mut documentation = vec![Documentation::default(); items.len()];
    // Each comment with the items before and after it that it touches.
    let (mut touching, mut is_hidden) = (Vec::new(), false);
    for gap in 0..=items.len() {
        let (previous, next) = (gap.checked_sub(1), (gap < items.len()).then_some(gap));
        let start = previous.map_or(within.start, |at| items[at].end);
        let end = next.map_or(within.end, |at| items[at].start);
        let later = &comments[comments.partition_point(|it| it.start < start)..];
        let inside = &later[..later.partition_point(|it| it.end <= end)];
        for (at, comment) in inside.iter().enumerate() {
            is_hidden ^= &text[comment.clone()] == "(**/**)";
            let above = (at == 0).then(|| breaks(start, comment.start));
            let below = (at + 1 == inside.len()).then(|| breaks(comment.end, end));
            let previous = previous.filter(|_| above.is_some_and(|it| it <= 1));
            let next = next.filter(|_| below.is_some_and(|it| it <= 1));
            let owners = match (previous, next) {
                (Some(_), Some(_)) if above == Some(0) => (previous, None),
                (Some(_), Some(_)) if below == Some(0) => (None, next),
                owners => owners,
            };
            touching.extend(prose(&text[comment.clone()]).map(|prose| (prose, owners, above)));
        }
        next.into_iter().for_each(|at| documentation[at].is_hidden = is_hidden);
    }
    let votes = touching.iter().map(|(_, owners, above)| match owners {
        (Some(_), None) if *above != Some(0) => 1,
        (None, Some(_)) => -1,
        _ => 0,
    });
    let comes_after = votes.sum::<i64>() >= 0;
    for (prose, (previous, next), _) in touching {
        if let Some(at) = if comes_after { previous.or(next) } else { next.or(previous) } {
            documentation[at].text += &format!("{prose}\n\n");
        }
    }
    documentation
}

/// The text of a comment, unless it is a heading, an inline test or commented-out code.
fn prose(comment: &str) -> Option<&str> {
    let inside = comment.strip_prefix("(*")?.strip_suffix("*)")?.trim_matches('*').trim();
    let is_heading = inside.strip_prefix('{').is_some_and(|it| it.starts_with(char::is_numeric));
    let is_code = ["$", "val ", "let ", "external ", "/"].iter().any(|it| inside.starts_with(it));
    (!is_heading && !is_code).then_some(inside)
}
