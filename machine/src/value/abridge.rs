//! Prints a large value so that its whole shape shows: every field of the outer levels, and both
//! ends and the length of a long list.

use super::{Notation, Value};
use crate::core::Program;
use crate::syntax::thousands;

/// The most items that are shown of a value that is not a list, however little room there is.
const MOST_FIELDS: usize = 32;
/// The fewest items that are shown of a list.
const FEWEST_ITEMS: usize = 2;
/// No more room than this is used, which bounds the recursion.
const MOST_ROOM: usize = 256;

impl Value {
    /// Prints about `room` nodes, shared out between the fields, so that a large field does not
    /// hide those after it. An integer, a constant or a pointer in a field is always shown.
    pub fn abridged(&self, program: &Program, room: usize) -> String {
        let (notation, room) = (Notation::of(self, program), room.min(MOST_ROOM));
        match notation.items().next() {
            None => notation.write([]),
            Some(_) if self.is_list() || self.is_array(program) => {
                notation.write(list_items(&notation, program, room))
            }
            Some(_) if room == 0 => "…".to_owned(),
            Some(_) => notation.abridged(program, room),
        }
    }

    /// The number of nodes that it prints as, or `most` if that is less.
    fn printed_nodes(&self, program: &Program, most: usize) -> usize {
        let (mut waiting, mut nodes) = (vec![self], 0);
        while let Some(value) = waiting.pop().filter(|_| nodes < most) {
            nodes += 1;
            waiting.extend(Notation::of(value, program).items().take(most));
        }
        nodes
    }
}

impl Notation<'_> {
    /// The whole on one line, with each item [abridged](Value::abridged).
    pub fn abridged(&self, program: &Program, room: usize) -> String {
        let fields: Vec<_> = self.items().take(MOST_FIELDS).collect();
        let rest = self.items().nth(MOST_FIELDS).map(|_| "…".to_owned());
        self.write(share_out(&fields, program, room.saturating_sub(1)).into_iter().chain(rest))
    }
}

fn list_items(list: &Notation, program: &Program, room: usize) -> Vec<String> {
    let (length, room) = (list.items().count(), room.saturating_sub(1));
    let first = list.items().next().map_or(1, |it| it.printed_nodes(program, room + 1));
    let shown = (room / first).max(FEWEST_ITEMS);
    if length <= shown + 1 && room > 0 {
        return share_out(&list.items().collect::<Vec<_>>(), program, room);
    } else if room == 0 {
        return vec![format!("… {} item{}", thousands(length), if length == 1 { "" } else { "s" })];
    }
    let shown = shown.min(4 * FEWEST_ITEMS);
    let ends: Vec<_> = list.items().take(shown - 1).chain(list.items().last()).collect();
    let mut texts = share_out(&ends, program, room);
    texts.insert(shown - 1, format!("… {} more", thousands(length - shown)));
    texts
}

/// The small values get what they need, and the large ones equal parts of the rest.
fn share_out(values: &[&Value], program: &Program, mut room: usize) -> Vec<String> {
    let mut needs: Vec<_> =
        values.iter().map(|value| value.printed_nodes(program, room + 1)).zip(0..).collect();
    needs.sort_unstable();
    let mut texts = vec![String::new(); values.len()];
    for (served, (need, at)) in needs.into_iter().enumerate() {
        let given = need.min(room / (values.len() - served));
        room -= given;
        texts[at] = match given == need {
            true => values[at].print(program, usize::MAX).text,
            false => values[at].abridged(program, given),
        };
    }
    texts
}

#[cfg(test)]
mod tests {
    use crate::cek::{Code, Machine};
    use crate::{Limits, Model, lower};

    fn abridged(expression: &str, room: usize) -> String {
        let source = format!(
            "import \"std/list\"; type Tree = Leaf | Node(left, right);
             fn tree(n) {{ if n == 0 {{ Leaf }} else {{ let t = tree(n - 1); Node(t, t) }} }}
             fn nest(n, x) {{ if n == 0 {{ x }} else {{ nest(n - 1, [x]) }} }}
             main {{ {expression} }}"
        );
        let module = lower::compile_text(&source).unwrap();
        let main = module.main.unwrap().function;
        let mut machine = Machine::start(&Code::load(module.program).unwrap(), Model::Real, main);
        machine.run(&Limits::default());
        machine.result().unwrap().abridged(machine.program(), room)
    }

    #[test]
    fn a_large_field_does_not_hide_the_later_ones() {
        assert_eq!(
            abridged("(range(0, 5000), 7, range(0, 300), [], true)", 14),
            "([0, 1, 2, … 4,996 more, 4999], 7, [0, 1, 2, … 296 more, 299], [], true)"
        );
        assert_eq!(
            abridged("(tree(60), [1, 2], 3)", 9),
            "(Node(Node(…, …), Node(…, Node(…, …))), [1, 2], 3)"
        );
    }

    #[test]
    fn a_value_that_fits_is_whole_and_one_that_is_deep_stays_short() {
        assert_eq!(abridged("([1, 2, 3], tree(1))", 8), "([1, 2, 3], Node(Leaf, Leaf))");
        assert_eq!(abridged("nest(100_000, 0)", 3), "[[[… 1 item]]]");
        assert!(abridged("nest(100_000, 0)", usize::MAX).len() < 600);
    }
}
