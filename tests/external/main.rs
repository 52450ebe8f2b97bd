//! The tests that need OCaml or a browser. `.ci/run` installs both and runs them.
