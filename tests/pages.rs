//! The README and the manual agree with the repository, and with each other.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::repository;

pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn manual() -> Vec<PathBuf> {
    let files = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

/// The manual and the README.
pub fn pages() -> impl Iterator<Item = PathBuf> {
    manual().into_iter().chain([repository("README.md").into()])
}

/// The label and the target of each link.
fn links(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.match_indices("](").map(|(at, _)| {
        (text[..at].rsplit('[').next().unwrap(), text[at + 2..].split(')').next().unwrap())
    })
}

fn has_heading(text: &str, anchor: &str) -> bool {
    let spell = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    text.lines().any(|line| line.starts_with('#') && spell(line) == anchor)
}

fn defines(rust: &str, name: &str) -> bool {
    let words: Vec<_> = rust.split(|it: char| !it.is_alphanumeric() && it != '_').collect();
    words.windows(2).any(|pair| ["fn", "struct", "enum"].contains(&pair[0]) && pair[1] == name)
}

/// A link from a name in backticks to a Rust file says that the file defines it.
#[test]
fn links_lead_to_what_exists() {
    let mut definitions = 0;
    for page in pages() {
        for (label, link) in links(&read(&page)) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: no {link}", page.display());
            assert!(anchor.is_empty() || has_heading(&read(&target), anchor), "no {link}");
            if file.ends_with(".rs") && label.starts_with('`') {
                assert!(defines(&read(&target), label.trim_matches('`')), "no {label} in {file}");
                definitions += 1;
            }
        }
    }
    assert!(definitions > 60, "only {definitions} definitions were found");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = read(repository("README.md"));
    for page in manual() {
        let name = format!("docs/{}", page.file_name().unwrap().display());
        assert!(links(&readme).any(|(_, link)| link == name), "the README leaves out {name}");
    }
}
