//! The persistent map of the heap and of OCaml's scopes. This is the only module that names `im`.

pub(crate) use im::OrdMap;
