//! The structures among the examples, and what each must have.

use amort_examples::Example;
use amort_machine::Model;
use amort_machine::lower::{Claim, Module, compile_text};

use crate::support::Folder;

/// The folders of `examples/` that hold structures, with their headings in the table.
pub const FAMILIES: [(&str, &str); 7] = [
    ("queues", "Queues"),
    ("deques", "Deques"),
    ("catenable", "Catenable sequences"),
    ("heaps", "Heaps"),
    ("sorting", "Sorting"),
    ("random-access", "Random-access lists"),
    ("finger-tree", "Finger tree"),
];

pub struct Structure {
    pub example: &'static Example,
    pub module: Module,
}

pub fn family(name: &str) -> Vec<Structure> {
    let examples = amort_examples::ALL.iter().filter(|example| example.family == name);
    let structures: Vec<_> = examples
        .map(|example| Structure { example, module: compile_text(example.text).unwrap() })
        .collect();
    assert!(!structures.is_empty(), "no examples in the family `{name}`");
    structures
}

pub fn structures() -> impl Iterator<Item = Structure> {
    FAMILIES.iter().flat_map(|(name, _)| family(name))
}

/// A claim's name says which verdict it should get.
pub fn should_hold(claim: &Claim) -> bool {
    !claim.name.starts_with("refuted")
}

impl Structure {
    pub fn claim(&self, name: &str) -> Option<&Claim> {
        self.module.claims.iter().find(|claim| claim.name == name)
    }

    pub fn bound(&self) -> &Claim {
        self.claim("bound").unwrap_or_else(|| panic!("{} has no `bound`", self.example.name))
    }

    /// The claims that should hold under a credit or debit model.
    pub fn proofs(&self) -> impl Iterator<Item = &Claim> {
        let claims = self.module.claims.iter().filter(|claim| should_hold(claim));
        claims.filter(|claim| claim.model.is_credit() || claim.model.is_debit())
    }

    fn is_lazy(&self) -> bool {
        let mut code = self.example.text.lines().filter_map(|line| line.split("//").next());
        code.any(|line| line.contains("lazy "))
    }
}

#[test]
fn every_structure_runs_as_printed_in_an_empty_folder() {
    for Structure { example, .. } in structures() {
        let folder = Folder::new();
        folder.write("mine.amort", folder.amort(&["examples", example.name]).exits(0).stdout);
        let annotated = folder.json(&["run", "mine.amort"], 0);
        let real = folder.json(&["run", "mine.amort", "--model", "real"], 0);
        assert_eq!(annotated["value"], real["value"], "{}", example.name);
        assert!(example.summary().ends_with('.'), "{} needs a summary", example.name);
    }
}

#[test]
fn every_structure_has_the_claims_of_its_kind() {
    for structure in structures() {
        let name = structure.example.name;
        assert_eq!(structure.bound().model, Model::Real, "{name}");
        if structure.bound().sequential {
            let reused = structure.claim("refuted_under_reuse");
            assert!(reused.is_some_and(|claim| !claim.sequential), "{name} is never reused");
        }
        if name.starts_with("real-time") || name.starts_with("scheduled") {
            assert!(
                structure.claim("worst_case").is_some(),
                "{name} does not claim its worst case"
            );
        }
        if structure.is_lazy() {
            assert!(structure.proofs().next().is_some(), "{name} is lazy, and has no proof");
        }
    }
}

#[test]
fn each_persistent_model_carries_two_structures() {
    let models: Vec<_> = structures().filter_map(|it| Some(it.claim("proof")?.model)).collect();
    for model in [Model::Credit, Model::CreditInherit, Model::Debit, Model::DebitInherit] {
        assert!(models.iter().filter(|&&it| it == model).count() >= 2, "{}", model.name());
    }
}
