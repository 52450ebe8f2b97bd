//! Why a bound fails: the cause in text and JSON, and the page.

mod blame;
mod listing;
mod page;
mod stuck;

use serde_json::Value;

use crate::support::Folder;

/// Checks a source with one false claim, and gives the text and the claim's JSON.
#[track_caller]
fn refuted(file: &str, source: &str) -> (String, Value) {
    let folder = Folder::new();
    folder.write(file, source);
    let arguments = ["check", file, "--budget", "100_000"];
    (folder.amort(&arguments).exits(1).stdout, folder.json(&arguments, 1)["claims"][0].take())
}
