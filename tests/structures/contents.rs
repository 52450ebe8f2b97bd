//! What each structure's file must have.

use amort_machine::Model;

use super::catalogue::{Structure, structures};
use crate::support::Folder;

fn is_lazy(structure: &Structure) -> bool {
    let mut code = structure.example.text.lines().filter_map(|line| line.split("//").next());
    code.any(|line| line.contains("lazy "))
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
        if is_lazy(&structure) {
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
