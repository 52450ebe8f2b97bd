//! `amort examples`.

use amort_examples::{ALL, Example, OCAML, every};
use serde_json::{Value, json};

use super::Context;
use crate::render::table;
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Examples {
    /// The example to print
    name: Option<String>,
}

impl Examples {
    pub fn execute(self, context: &Context) -> Result {
        if let Some(name) = &self.name {
            let example = find(name)?;
            let json = || {
                let mut json = describe(example);
                json["source"] = json!(example.text);
                json
            };
            context.output.result(json, || example.text.to_owned())?;
        } else {
            let json = || json!({ "examples": every().map(describe).collect::<Vec<_>>() });
            context.output.result(json, listing)?;
        }
        Ok(Status::Success)
    }
}

/// Finds an example by its name, or by its path in the `examples` folder.
fn find(asked: &str) -> Result<&'static Example> {
    let name = asked
        .rsplit('/')
        .next()
        .unwrap_or(asked)
        .trim_end_matches(".amort")
        .trim_end_matches(".ml");
    amort_examples::find(name).ok_or_else(|| {
        let nearest = every().min_by_key(|example| {
            (!example.name.contains(name), strsim::damerau_levenshtein(name, example.name))
        });
        let guess = nearest.map_or(String::new(), |it| format!("did you mean `{}`? ", it.name));
        Failure::bad_input(format!(
            "there is no example `{asked}`; {guess}`amort examples` lists them"
        ))
    })
}

fn describe(example: &Example) -> Value {
    json!({ "name": example.name, "file": example.file, "family": example.family, "summary": example.summary() })
}

fn listing() -> String {
    let families = ALL.chunk_by(|a, b| a.family == b.family).chain([OCAML]).map(|family| {
        let rows: Vec<_> = family
            .iter()
            .map(|it| [format!("  {}", it.file.trim_end_matches(".amort")), it.summary().into()])
            .collect();
        format!("{}\n{}\n\n", family[0].family, table("ll", &rows))
    });
    families.collect::<String>() + "Print one with `amort examples NAME`."
}
