//! The values that `[@@deriving …]` would define. amort does not run them, but they hide others:
//! after `[@@deriving ord]`, `compare` is no longer `Stdlib`'s.

use super::Resolver;
use super::scope::{Item, Namespace, OpenStructure};
use crate::lower::Lowered;
use crate::ocaml::tree::Node;

impl Resolver<'_> {
    pub(super) fn derived_values(
        &mut self,
        definition: &Node,
        into: &mut OpenStructure,
    ) -> Lowered {
        let attributes = definition.all("type_binding").flat_map(|it| it.all("item_attribute"));
        let is_deriving =
            |it: &&Node| it.child("attribute_id").is_some_and(|id| id.text() == "deriving");
        for attribute in attributes.filter(is_deriving) {
            let derivers = attribute.descendants().filter(|it| it.kind() == "value_name");
            for deriver in derivers {
                // The attribute of one type stands for all the types of its definition.
                for name in definition.all("type_binding").flat_map(|it| names(deriver.text(), it))
                {
                    let what = format!("`{name}`, which `deriving` would define");
                    let item = Item::Unsupported(what.into(), attribute.span());
                    self.visit(1, attribute.span())?;
                    into.define(Namespace::Value, self.unit.symbol(&name), item);
                }
            }
        }
        Ok(())
    }
}

/// What a common deriver defines for one type. Any other is taken to define its own name.
fn names(deriver: &str, binding: &Node) -> Vec<String> {
    let parts = |kind| {
        binding
            .field("body")
            .into_iter()
            .flat_map(Node::descendants)
            .filter(move |it| it.kind() == kind)
    };
    let stems: &[&str] = match deriver {
        "fields" => return parts("field_name").map(|it| it.text().to_owned()).collect(),
        "variants" => {
            return parts("constructor_name").map(|it| it.text().to_lowercase()).collect();
        }
        "ord" => &["compare"],
        "eq" => &["equal"],
        "show" => &["pp", "show"],
        "enum" => &["min", "max", "to_enum", "of_enum"],
        "enumerate" => &["all"],
        other => &[other],
    };
    let name = binding.field("name").map_or("t", Node::text);
    stems
        .iter()
        .map(|stem| if name == "t" { (*stem).to_owned() } else { format!("{stem}_{name}") })
        .collect()
}
