//! Which module of the machine may import which, as `docs/architecture.md` draws it.

use std::path::{Path, PathBuf};

use crate::support::repository;

/// What is plain data, or a tool without a subject. Everything above `source` may use it.
const SHARED: &str = "source limits model outcome omissions parallel persistent random";

/// Each module with the others that it may import. The analyses that are not listed may import any
/// but the reference, whose only use is to be compared with.
const MAY_IMPORT: [(&str, &str); 10] = [
    ("source", ""),
    ("core", ""),
    ("value", "core syntax"),
    ("syntax", "core value"),
    ("lower", "core syntax value ocaml"),
    ("ocaml", "core syntax value lower"),
    ("reference", "core value"),
    ("cek", "core value"),
    ("agreement", "core value cek reference"),
    ("laws", "core syntax value cek"),
];

/// A fork compiles its expression.
const EXCEPTION: (&str, &str) = ("cek/fork.rs", "lower");

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|it| it == "tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The first word of each path from the crate's root, outside comments and tests.
fn imports(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: String = code.filter(|line| !line.trim_start().starts_with("//")).collect();
    let first_word = |path: &str| {
        path.trim().chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect()
    };
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first_word).filter(|it: &String| it.starts_with(char::is_lowercase)).collect()
}

#[test]
fn each_module_imports_only_what_it_may() {
    let (root, mut faults, mut has_exception) =
        (PathBuf::from(repository("machine/src")), Vec::new(), false);
    for path in sources(&root) {
        let file = path.strip_prefix(&root).unwrap();
        let module = file.iter().next().unwrap().to_str().unwrap();
        let listed = MAY_IMPORT.iter().find(|it| it.0 == module);
        for import in imports(&std::fs::read_to_string(&path).unwrap()) {
            let is_exception = file == Path::new(EXCEPTION.0) && import == EXCEPTION.1;
            let is_allowed = match listed {
                Some((_, others)) => SHARED
                    .split(' ')
                    .chain(others.split(' '))
                    .chain([module])
                    .any(|it| it == import),
                None => import != "reference",
            };
            has_exception |= is_exception;
            faults.extend(
                (!is_allowed && !is_exception)
                    .then(|| format!("{} imports {import}", file.display())),
            );
        }
    }
    assert!(has_exception, "the imports were not read");
    assert_eq!(faults, [""; 0]);
}
