//! Small lazy structures with claims. A version is a pair of streams, which may share thunks, and
//! whose thunks force each other, compare items and waste work.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::random::SeededRng;

const PRELUDE: &str = "type Cell = Nil | Cons(item, rest);
fn burn(n) { if n == 0 { 0 } else { burn(n - 1) } }
";

/// The number of functions that thunks delay.
const BODIES: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Cell,
    Stream,
    Version,
}

struct Generator {
    random: SeededRng,
    streams: Vec<String>,
    items: Vec<String>,
    /// The functions that may be delayed. One that is being written may delay itself on a `rest` of
    /// its first stream, so every stream ends.
    bodies: usize,
    rests: Vec<String>,
}

/// The three bounds of its claim are `$0`, `$1` and `$2`.
pub fn structure(seed: u64) -> String {
    let (streams, items, bodies, rests) = Default::default();
    Generator { random: SeededRng::seed_from_u64(seed), streams, items, bodies, rests }.file()
}

impl Generator {
    fn file(&mut self) -> String {
        let mut text = PRELUDE.to_owned();
        for number in 0..BODIES {
            let body = self.body(&["a", "b"], &["x"], Sort::Cell);
            text += &format!("fn f{number}(a, b, x) {{ {body} }}\n");
            self.bodies += 1;
        }
        let mut function = |name, parameters, items: &[&str], sort| {
            let body = self.body(&["s", "t"], items, sort);
            format!("fn {name}({parameters}) {{ let (s, t) = q; {body} }}\n")
        };
        text += &function("push", "q, x", &["x"], Sort::Version);
        text += &function("pop", "q", &[], Sort::Version);
        text += &function("peek", "q", &[], Sort::Cell);
        let body = self.body(&["s", "t", "u", "v"], &[], Sort::Version);
        text += &format!("fn join(q, r) {{ let (s, t) = q; let (u, v) = r; {body} }}\n");
        text + "fn first(q) { let (s, _) = q; s }\n" + &self.claim()
    }

    fn claim(&mut self) -> String {
        let sequential = self.pick(&["", "", " sequential"]);
        let start = self.pick(&[
            "(memo(Nil), memo(Nil))",
            "{ let s = lazy f0(memo(Nil), memo(Nil), 1); (s, s) }",
        ]);
        let item = self.pick(&["int", "int", "int", "0..2"]);
        let shrinks = self.pick(&["#q - 1 requires #q > 0", "#q + 1", "#q + 1"]);
        let probe = self.pick(&[
            "",
            "",
            "",
            " requires is_forced(first(q))",
            " requires !is_forced(first(q))",
        ]);
        let last = self.pick(&[
            "query peek(q)",
            "query peek(q)",
            "query peek(q)",
            "query join(q, r) requires #q > #r && #r > 0",
            "op join(q, r) becomes #q + #r requires #q > 0 && #r > 0",
        ]);
        let probe = if last.contains("requires") { "" } else { probe };
        format!(
            "claim c{sequential} {{\n  start {start};\n  \
             op push(q, x: {item}) costs $0 becomes #q + 1;\n  \
             op pop(q) costs $1 becomes {shrinks};\n  {last} costs $2{probe};\n}}\n"
        )
    }

    fn body(&mut self, streams: &[&str], items: &[&str], sort: Sort) -> String {
        self.streams = streams.iter().map(|&name| name.to_owned()).collect();
        self.items = items.iter().map(|&name| name.to_owned()).collect();
        self.expression(sort, 3)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    fn item(&mut self) -> String {
        let literal = self.random.random_range(0..2).to_string();
        self.items
            .choose(&mut self.random)
            .filter(|_| self.random.random_bool(0.85))
            .cloned()
            .unwrap_or(literal)
    }

    fn stream(&mut self) -> String {
        self.streams.choose(&mut self.random).unwrap().clone()
    }

    fn expression(&mut self, sort: Sort, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else { return self.value(sort, 0) };
        match self.random.random_range(0..12) {
            0..=2 => self.inspection(sort, inner),
            3 if !self.items.is_empty() => {
                let (left, operator, right) =
                    (self.item(), self.pick(&["<", "==", ">="]), self.item());
                let (then, otherwise) =
                    (self.expression(sort, inner), self.expression(sort, inner));
                format!("if {left} {operator} {right} {{ {then} }} else {{ {otherwise} }}")
            }
            4 if !self.items.is_empty() => {
                let (item, zero, other) =
                    (self.item(), self.expression(sort, inner), self.expression(sort, inner));
                format!("match {item} {{ 0 => {zero}, _ => {other} }}")
            }
            5 | 6 => {
                let calls = self.random.random_range(0..5);
                format!("{{ burn({calls}); {} }}", self.expression(sort, inner))
            }
            7 => {
                let (name, stream) =
                    (format!("s{}", self.streams.len()), self.value(Sort::Stream, inner));
                self.streams.push(name.clone());
                let body = self.expression(sort, inner);
                self.streams.pop();
                format!("{{ let {name} = {stream}; {body} }}")
            }
            _ => self.value(sort, inner),
        }
    }

    /// Forces a stream. Now and then it is stuck on an empty one.
    fn inspection(&mut self, sort: Sort, depth: u32) -> String {
        let (stream, number) = (self.stream(), self.streams.len());
        let empty = format!("Nil => {}, ", self.expression(sort, depth));
        let empty = if self.random.random_bool(0.03) { String::new() } else { empty };
        let (item, rest, rests) = (format!("y{number}"), format!("r{number}"), self.rests.len());
        if stream == "a" || self.rests.contains(&stream) {
            self.rests.push(rest.clone());
        }
        self.items.push(item.clone());
        self.streams.push(rest.clone());
        let other = self.expression(sort, depth);
        self.items.pop();
        self.streams.pop();
        self.rests.truncate(rests);
        format!("match force({stream}) {{ {empty}Cons({item}, {rest}) => {other} }}")
    }

    fn value(&mut self, sort: Sort, depth: u32) -> String {
        let stream = |this: &mut Self| this.expression(Sort::Stream, depth);
        match (sort, self.random.random_range(0..6)) {
            (Sort::Version, _) => format!("({}, {})", stream(self), stream(self)),
            (Sort::Cell, 0) => "Nil".to_owned(),
            (Sort::Cell, 1 | 2) => format!("force({})", self.stream()),
            (Sort::Cell, _) => format!("Cons({}, {})", self.item(), stream(self)),
            (Sort::Stream, 0) => format!("memo(Cons({}, {}))", self.item(), self.stream()),
            (Sort::Stream, 1..=3) if !self.rests.is_empty() => {
                let rest = self.rests.choose(&mut self.random).unwrap().clone();
                let own = self.bodies;
                format!("lazy f{own}({rest}, {}, {})", self.stream(), self.item())
            }
            (Sort::Stream, 1..=3) if self.bodies > 0 => {
                let function = self.random.random_range(0..self.bodies);
                format!("lazy f{function}({}, {}, {})", self.stream(), self.stream(), self.item())
            }
            (Sort::Stream, _) => self.stream(),
        }
    }
}
