//! The structures among the examples.

use amort_examples::Example;
use amort_machine::lower::{Claim, Module, Operation, ParameterKind, compile_text};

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
}

/// The structure's file, with a claim `derived` that is `bound` with other bounds. In
/// those, `COSTS` stands for the old bound, and `BEFORE` and `AFTER` for the sizes.
pub fn derived(
    structure: &Structure,
    bounds: impl Fn(&Operation, &dyn Fn(&str) -> String) -> String,
) -> String {
    let (claim, program) = (structure.bound(), &structure.module.program);
    let text = |function| program.sources().text(program.function(function).span);
    let operations = claim.operations.iter().map(|operation| {
        let (start, span) = (operation.span.start as usize, operation.bounds[0].span);
        let (call, _) =
            structure.example.text[start..span.start as usize].rsplit_once("costs").unwrap();
        let (rest, _) = structure.example.text[span.end as usize..].split_once(';').unwrap();
        let versions = operation.parameters.iter().filter(|it| it.kind == ParameterKind::Version);
        let before = versions.map(|it| format!("#{}", it.name)).collect::<Vec<_>>().join(" + ");
        let fill = |pattern: &str| {
            let pattern =
                pattern.replace("COSTS", text(operation.costs)).replace("BEFORE", &before);
            pattern.replace(
                "AFTER",
                &operation.becomes.map_or(before.clone(), |it| text(it).to_owned()),
            )
        };
        let word = if operation.is_query { "query" } else { "op" };
        format!("  {word} {call}{}{rest};\n", bounds(operation, &fill))
    });
    let sequential = if claim.sequential { "sequential" } else { "" };
    let (start, operations) = (text(claim.start), operations.collect::<String>());
    format!(
        "{}claim derived {sequential} {{\n  start {start};\n{operations}}}",
        structure.example.text
    )
}
