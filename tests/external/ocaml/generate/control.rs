//! Bindings, branches, exceptions and recursion.

use super::types::Type;
use super::{Bindings, Generator};

impl Generator {
    pub(super) fn raise(&mut self, of: &Type) -> String {
        let serial = self.next_serial();
        let raise = match self.below(14) {
            0 => "raise Not_found".into(),
            1 => format!("failwith \"{serial}\""),
            2 => "assert false".into(),
            3 | 4 => format!("raise (Local {serial})"),
            5..9 => format!("raise (At {serial})"),
            _ => format!("at {serial}"),
        };
        format!("({raise} : {of})")
    }

    pub(super) fn control(&mut self, of: &Type, depth: usize) -> String {
        match self.below(10) {
            0 => self.projection(of, depth),
            1 => format!("begin {} end", self.open_control(of, depth)),
            _ => format!("({})", self.open_control(of, depth)),
        }
    }

    /// An expression without its brackets.
    pub(super) fn open_control(&mut self, of: &Type, depth: usize) -> String {
        match self.below(16) {
            0 | 1 => {
                let [test, yes, no] = [&Type::Bool, of, of].map(|it| self.expression(it, depth));
                format!("if {test} then {yes} else {no}")
            }
            2..6 => {
                let mut bound = Bindings::new();
                let bindings = self.several(1, 2, |it| it.binding(depth, &mut bound));
                let body = self.with(bound, |it| it.expression(of, depth));
                format!("let {} in {body}", bindings.join(" and "))
            }
            6..10 => {
                let from = if self.chance(0.3) {
                    Type::Tuple(self.several(2, 3, |it| it.data_type(0)))
                } else {
                    self.any_type()
                };
                let subject = self.expression(&from, depth.max(1));
                let cases = self.cases(&from, of, Some(depth));
                let handler =
                    self.chance(0.2).then(|| format!(" | exception {}", self.handler(of, depth)));
                format!("match {subject} with {cases}{}", handler.unwrap_or_default())
            }
            10 | 11 => {
                let risk = std::mem::replace(&mut self.risk, 0.3);
                let body = self.expression(of, depth);
                self.risk = risk;
                let handlers = self.several(1, 2, |it| it.handler(of, depth)).join(" | ");
                let last = if self.chance(0.7) {
                    format!(" | _ -> {}", self.leaf(of))
                } else {
                    String::new()
                };
                format!("try {body} with {handlers}{last}")
            }
            12 if self.chance(0.5) => {
                format!("let exception Local of int in {}", self.expression(of, depth))
            }
            12 => format!(
                "let () = () in {}; {}",
                self.expression(&Type::Unit, depth),
                self.expression(of, depth)
            ),
            13 => self.binding_operators(of, depth),
            _ => self.recursion(of, depth),
        }
    }

    /// What stands between `let` and `in`.
    pub(super) fn binding(&mut self, depth: usize, bound: &mut Bindings) -> String {
        let of = self.any_type();
        if let (Type::Function(parameters, result), true) = (&of, self.chance(0.7)) {
            let function = self.function(parameters, result, "=", Some(depth));
            let name = self.name(bound);
            bound.push((name.clone(), of));
            return format!("{name} {function}");
        }
        let value = self.expression(&of, depth);
        format!("{} = {value}", self.irrefutable(&of, bound))
    }

    fn handler(&mut self, of: &Type, depth: usize) -> String {
        let name = self.name(&Bindings::new());
        let (pattern, bound) = match self.below(7) {
            0 => (format!("Failure {name}"), Some(Type::String)),
            1 => ("(Not_found | Division_by_zero | Match_failure _)".into(), None),
            2 => (format!("Local {name}"), Some(Type::Int)),
            3 => (format!("(At {name} | Local {name})"), Some(Type::Int)),
            4 => (format!("At {name} when {name} land 1 = 0"), Some(Type::Int)),
            5 => return format!("(Local _ as raised) -> (raise raised : {of})"),
            _ => (format!("At {name}"), Some(Type::Int)),
        };
        let bound = bound.map(|it| (name, it)).into_iter().collect();
        format!("{pattern} -> {}", self.with(bound, |it| it.expression(of, depth)))
    }

    fn binding_operators(&mut self, of: &Type, depth: usize) -> String {
        let mut bound = Bindings::new();
        let bindings = self.several(1, 3, |it| {
            let item = it.data_type(1);
            format!(
                "{} = {}",
                it.irrefutable(&item, &mut bound),
                it.expression(&item.option(), depth)
            )
        });
        let (body, otherwise) = (self.with(bound, |it| it.expression(of, depth)), self.leaf(of));
        format!(
            "match let* {} in Some {body} with Some it -> it | None -> {otherwise}",
            bindings.join(" and* ")
        )
    }

    /// Recursion that ends, since only the template makes the recursive calls.
    fn recursion(&mut self, of: &Type, depth: usize) -> String {
        let [go, other, count, state] = ["go", "other", "count", "state"].map(|it| self.unique(it));
        let first = self.expression(of, depth);
        let bound = vec![(count.clone(), Type::Int), (state.clone(), of.clone())];
        let next = self.with(bound, |it| it.expression(of, depth));
        let (start, stop) = (
            format!("let rec {go} {count} ({state} : {of}) ="),
            format!("if {count} = 0 then {state} else"),
        );
        match self.below(5) {
            0 => format!("{start} {stop} {go} ({count} - 1) {next} in {go} 3 {first}"),
            1 => format!(
                "{start} {stop} let {state} = {go} ({count} - 1) {state} in {next} in {go} 2 {first}"
            ),
            2 => format!(
                "{start} {stop} {other} ~{count} {state} \
                 and {other} ~{count} ({state} : {of}) = {go} ({count} - 1) {next} in {go} 2 {first}"
            ),
            3 => format!(
                "let rec {go} = lazy (let {count} = 1 and {state} : {of} = Lazy.force {other} in {next}) \
                 and {other} = lazy (if {} then {first} else Lazy.force {go}) in Lazy.force {go}",
                if self.chance(self.risk) { "Sys.int_size = 0" } else { "Sys.int_size > 0" }
            ),
            _ => format!(
                "let rec {go} ({state} : {of}) = function [] -> {state} | {count} :: {other} -> {go} {next} {other} \
                 in {go} {first} {}",
                self.leaf(&Type::Int.list())
            ),
        }
    }
}
