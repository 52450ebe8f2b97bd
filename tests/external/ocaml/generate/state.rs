//! References, mutable fields, arrays, bytes and loops.
//!
//! Every program has a log, and a test gives it with its value. So the order of effects shows.

use super::Generator;
use super::types::Type;

pub const PRELUDE: &str = "\
type 'a cell = { mutable first : 'a; fixed : int; mutable second : 'a }
type 'a slot = Vacant | Slot of { mutable held : 'a; mutable uses : int }
let log = ref []
let note n = log := n :: !log
let with_log f = log := []; let result = attempt f in (result, Hashtbl.hash_param 200 256 !log)
";

impl Generator {
    /// An expression that makes a mutable value, lets its parts change it, and reads it.
    pub(super) fn with_state(&mut self, of: &Type, depth: usize) -> String {
        let name = self.unique("place");
        let [a, b] = [(); 2].map(|()| self.expression(of, depth));
        let int = self.expression(&Type::Int, depth);
        let index = self.pick(&["0", "1", "(!log |> List.length) land 1", "2"]);
        let (made, places) = match self.below(8) {
            0 => return format!("(note {}; {a})", self.next_serial()),
            1 => return format!("(let {name} = {a} in {}; {name})", self.repetition(depth)),
            2 | 3 => (format!("ref {a}"), vec![format!("{name}.contents")]),
            4 => (
                format!("{{ second = {a}; fixed = {int}; first = {b} }}"),
                vec![format!("{name}.first"), format!("{name}.second")],
            ),
            5 => (
                format!("[| {a}; {b} |]"),
                vec![format!("{name}.({index})"), format!("{name}.(1)")],
            ),
            6 => (
                format!("Array.init 40 (fun i -> if i < 38 then {} else {a})", self.leaf(of)),
                vec![format!("{name}.(38)"), format!("{name}.(31 + {index})")],
            ),
            _ => {
                let (change, read) = self.using(&[format!("{name}.held")], of, depth);
                return format!(
                    "(match Slot {{ uses = {int}; held = {a} }} with Vacant -> {b} \
                     | Slot {name} -> {name}.uses <- {name}.uses + 1; note {name}.uses; {change}; {read})"
                );
            }
        };
        let (change, read) = self.using(&places, of, depth);
        let read = match (made.as_bytes()[0], self.below(3)) {
            (b'r', 0) => format!("!{name}"),
            (b'{', 0) => format!("{{ {name} with first = {read} }}.second"),
            (b'{', 1) => format!("(let {{ first = old; _ }} = {name} in ({change}); (old : {of}))"),
            (b'[', 0) => format!("(match {name} with [| _; it |] -> it | _ -> {read})"),
            (b'A', 0) => format!("(Array.blit {name} 30 {name} 31 9; (Array.copy {name}).(39))"),
            _ => read,
        };
        format!("(let {name} = {made} in {change}; {read})")
    }

    /// A change to one of the places and then a read, whose parts may read and write them too.
    fn using(&mut self, places: &[String], of: &Type, depth: usize) -> (String, String) {
        let mut readable = Vec::new();
        // The names in the leaf could be hidden where it is used, so it gets one of its own.
        let (other, value) = (self.unique("other"), self.leaf(of));
        for place in places {
            readable.push((format!("({place})"), of.clone()));
            readable.push((format!("({place} <- {other}; {place})"), of.clone()));
        }
        let (change, read) = self.with(readable, |it| {
            let (place, value) = (it.pick(places), it.expression(of, depth));
            let change = match it.below(3) {
                0 => format!("for _ = 1 to 2 do {place} <- {value} done"),
                _ => format!("{place} <- {value}"),
            };
            (change, if it.chance(0.5) { it.pick(places) } else { it.expression(of, depth) })
        });
        (format!("let {other} : {of} = {value} in {change}"), read)
    }

    /// A loop that ends.
    fn repetition(&mut self, depth: usize) -> String {
        let counter = self.unique("round");
        let [from, to] = [(); 2].map(|()| format!("{} land 3", self.expression(&Type::Int, depth)));
        let kind = self.below(4);
        let read = if kind == 2 { format!("(!{counter})") } else { counter.clone() };
        let body = self.with(vec![(read, Type::Int)], |it| it.expression(&Type::Int, depth));
        match kind {
            0 => format!("for {counter} = {from} to {to} do note {body} done"),
            1 => format!("for {counter} = {from} downto {to} do note {body} done"),
            2 => format!(
                "(let {counter} = ref ({from}) in while decr {counter}; !{counter} >= 0 do note {body} done)"
            ),
            _ => format!(
                "(let text = Bytes.make 3 'a' in for {counter} = {from} to {to} do \
                 Bytes.set text {counter} (Char.chr ({body} land 127)) done; note (Hashtbl.hash text))"
            ),
        }
    }
}
