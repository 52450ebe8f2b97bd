//! From a snapshot to a machine. A snapshot may come from anywhere, so this checks everything that
//! the rules take for granted.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::Model;
use crate::cek::environment::Environment;
use crate::cek::memory::{Memory, cell_bytes};
use crate::cek::state::{Eager, State};
use crate::cek::{Call, Cell, Code, Content, Heap, Heir, Machine, Owing};
use crate::core::{Expr, FunctionKind, Malformed};
use crate::value::{Fields, Node, Row, Value};

/// No run gets near these, and sums of numbers below them cannot overflow.
const MAX_COUNT: u64 = 1 << 60;
const MAX_COST: u128 = 1 << 96;

type Checked<T> = Result<T, Malformed>;

impl Machine {
    /// The machine that a snapshot was taken of.
    pub fn restore(code: &Code, model: Model, snapshot: &Snapshot) -> Checked<Machine> {
        snapshot.check_numbers()?;
        snapshot.check_heirs()?;
        let base = snapshot.check_stack(code, model)?;
        let mut reader = Reader {
            code,
            model,
            snapshot,
            nodes: Vec::new(),
            parts_of_arrays: FxHashSet::default(),
            bytes: 0,
        };
        snapshot.nodes.iter().try_for_each(|node| reader.read_node(node))?;
        let mut heap = reader.heap()?;
        let mut slots = reader.values(&snapshot.slots)?;
        let globals = slots.split_off(base + code.at(snapshot.control).depth as usize);
        let may_have_globals = globals.is_empty() || code.program().language().has_definitions();
        Malformed::unless(may_have_globals, "the stack does not fit its frames")?;
        (0..).zip(globals).for_each(|(number, value)| heap.define(number, value));
        let memory = Memory { live: reader.bytes, ..Memory::default() };
        let state = State {
            control: snapshot.control,
            environment: Environment { slots, base },
            frames: snapshot.frames.clone(),
            forcing: snapshot.forcing.clone(),
            eager: snapshot.eager.iter().map(|it| reader.eager(it)).collect::<Checked<_>>()?,
            spending: snapshot.spending.clone(),
            result: snapshot.result.as_ref().map(|value| reader.value(value)).transpose()?,
            cost: snapshot.cost,
            paid: snapshot.paid,
            calls: snapshot.calls,
            steps: snapshot.steps,
            work: snapshot.steps,
            ..State::on(model, heap, memory)
        };
        Ok(Machine { code: code.clone(), state })
    }
}

impl Snapshot {
    fn cell(&self, pointer: Pointer) -> Checked<&StoredCell> {
        let found = self.cells.binary_search_by_key(&pointer, |cell| cell.pointer);
        found.map(|at| &self.cells[at]).map_err(|_| Malformed::new(format!("{pointer} dangles")))
    }

    fn check_numbers(&self) -> Checked<()> {
        let mut costs = vec![self.cost, self.paid, self.calls];
        costs.extend(self.forcing.iter().map(|it| it.cost_before));
        costs.extend(self.spending.iter().flat_map(|it| [it.amount, it.cost_before]));
        for eager in &self.eager {
            costs.extend([eager.cost_before, eager.outer_calls, eager.inherit.unwrap_or(0)]);
        }
        let possible = |cost: Cost| u128::try_from(cost).is_ok_and(|cost| cost < MAX_COST);
        let cell_is_possible = |cell: &StoredCell| match cell.content {
            StoredContent::Owing { calls, .. } => {
                possible(calls) && cell.balance.unsigned_abs() < MAX_COST
            }
            _ => possible(cell.balance),
        };
        let costs_possible =
            costs.into_iter().all(possible) && self.cells.iter().all(cell_is_possible);
        let counts_possible = self.steps < MAX_COUNT && self.next_pointer.0 < MAX_COUNT;
        Malformed::unless(costs_possible && counts_possible, "a number is out of range")?;
        let pointers = self.cells.iter().map(|cell| cell.pointer).chain([self.next_pointer]);
        Malformed::unless(pointers.is_sorted_by(|a, b| a < b), "the cells are out of order")
    }

    /// Every chain of heirs must end.
    fn check_heirs(&self) -> Checked<()> {
        let forced = self.cells.iter().filter_map(|cell| match cell.content {
            StoredContent::Memo { heir, .. } => Some((cell.pointer, heir?)),
            _ => None,
        });
        let running = self.forcing.iter().filter_map(|it| Some((it.thunk, it.heir?)));
        let links: Vec<_> = forced.chain(running).collect();
        let heirs: FxHashMap<_, _> = links.iter().copied().collect();
        let mut walked_from = FxHashMap::default();
        for &(head, heir) in &links {
            self.cell(heir)?;
            let mut link = head;
            while let Some(&next) = heirs.get(&link) {
                match walked_from.insert(link, head) {
                    Some(earlier) if earlier == head => {
                        return Err(Malformed::new(format!("{link} is its own heir")));
                    }
                    Some(_) => break,
                    None => link = next,
                }
            }
        }
        Ok(())
    }

    /// Checks that the frames fit each other and the slots, and gives the innermost base.
    fn check_stack(&self, code: &Code, model: Model) -> Checked<usize> {
        let (mut base, mut enclosure) = (0, None);
        let mut counts = [0; 3];
        let fits = |term: TermId, enclosure| {
            let place = code.place(term).filter(|_| code.takes_step(term));
            let place = place.ok_or_else(|| Malformed::new("a term is outside the program"))?;
            Malformed::unless(place.enclosure == enclosure, "the frames do not fit together")
        };
        for &site in &self.frames {
            fits(site, enclosure)?;
            let at = code.at(site);
            match at.expr {
                Expr::Call { .. } | Expr::Apply { .. } | Expr::Enter { .. } if !at.is_last => {}
                Expr::Force(_) if !model.is_debit() => counts[0] += 1,
                Expr::Lazy { .. } if model.is_debit() => counts[1] += 1,
                Expr::Spend { .. } if matches!(model, Model::Real | Model::Banker) => {
                    counts[2] += 1
                }
                _ => return Err(Malformed::new("a frame waits for nothing")),
            }
            enclosure = matches!(at.expr, Expr::Spend { .. }).then_some(site);
            base += if enclosure.is_some() { 0 } else { at.depth as usize };
        }
        fits(self.control, enclosure)?;
        let stacks_fit = counts == [self.forcing.len(), self.eager.len(), self.spending.len()]
            && self.slots.len() >= base + code.at(self.control).depth as usize
            && (self.result.is_none() || self.frames.is_empty());
        Malformed::unless(stacks_fit, "the stack does not fit its frames")?;

        let forcing = self.forcing.iter().map(|it| it.thunk);
        let mut running: Vec<_> = forcing.chain(self.eager.iter().map(|it| it.thunk)).collect();
        running.sort_unstable();
        Malformed::unless(running.is_sorted_by(|a, b| a < b), "a thunk is running twice")?;
        for thunk in running {
            let is_running = matches!(self.cell(thunk)?.content, StoredContent::Running(_));
            Malformed::unless(is_running, "a frame's thunk is not running")?;
        }
        Ok(base)
    }
}

struct Reader<'a> {
    code: &'a Code,
    model: Model,
    snapshot: &'a Snapshot,
    nodes: Vec<Value>,
    parts_of_arrays: FxHashSet<StoredValue>,
    bytes: u64,
}

impl Reader<'_> {
    fn value(&self, stored: &StoredValue) -> Checked<Value> {
        Ok(match *stored {
            StoredValue::Int(number) => Value::Int(number),
            StoredValue::Constant(shape) => {
                let fields = self.code.program().check_shape(shape)?;
                Malformed::unless(fields == 0, "a constant has fields")?;
                Value::Constant(shape)
            }
            StoredValue::Pointer(pointer) => Value::Pointer(self.snapshot.cell(pointer)?.pointer),
            StoredValue::Node(number) => {
                let node = self.nodes.get(number as usize).cloned();
                node.ok_or_else(|| Malformed::new("a value refers to a later one"))?
            }
        })
    }

    fn values(&self, stored: &[StoredValue]) -> Checked<Vec<Value>> {
        stored.iter().map(|value| self.value(value)).collect()
    }

    fn fields(&self, stored: &[StoredValue]) -> Checked<Fields> {
        Ok(Fields::from_each(&self.values(stored)?, Value::clone))
    }

    fn read_node(&mut self, node: &StoredNode) -> Checked<()> {
        let fields = self.code.program().check_shape(node.shape)?;
        let value = Value::build(node.shape, self.fields(&node.fields)?);
        let is_array = value.is_array(self.code.program());
        let fits =
            if is_array { self.is_array_whole(node, &value) } else { fields == node.fields.len() };
        Malformed::unless(fits, "a value has the wrong number of fields")?;
        let is_proper = node.shape != Shape::CONS || value.fields()[1].is_list();
        Malformed::unless(is_proper, "the tail of a list is not a list")?;
        self.bytes += Node::bytes(node.fields.len());
        self.nodes.push(value);
        Ok(())
    }

    /// No two long arrays have a part in common, so none is larger than its snapshot.
    fn is_array_whole(&mut self, node: &StoredNode, array: &Value) -> bool {
        let parts = if node.shape == Shape::LONG_ARRAY { node.fields.get(1..) } else { None };
        Row::of(array).is_some_and(Row::is_balanced)
            && parts.into_iter().flatten().all(|part| self.parts_of_arrays.insert(*part))
    }

    fn call(&self, call: &StoredCall) -> Checked<Call> {
        self.code.program().check_call(call.function, call.arguments.len())?;
        Ok(Call { function: call.function, arguments: self.fields(&call.arguments)? })
    }

    fn eager(&self, eager: &StoredEager) -> Checked<Eager> {
        let StoredEager { thunk, cost_before, outer_calls, inherit, .. } = *eager;
        Ok(Eager { thunk, call: self.call(&eager.call)?, cost_before, outer_calls, inherit })
    }

    fn heap(&mut self) -> Checked<Heap> {
        let mut heap = Heap::default();
        for StoredCell { pointer, origin, balance, content } in &self.snapshot.cells {
            Malformed::unless(self.code.takes_step(*origin), "a term is outside the program")?;
            let cell = Cell { origin: *origin, balance: *balance, content: self.content(content)? };
            self.bytes += cell_bytes(cell.call().map_or(0, |call| call.arguments().len()));
            heap.skip_to(*pointer);
            heap.allocate(cell);
        }
        heap.skip_to(self.snapshot.next_pointer);
        Ok(heap)
    }

    fn content(&self, content: &StoredContent) -> Checked<Content> {
        let is_debit = self.model.is_debit();
        Ok(match content {
            StoredContent::Fold(value) => Content::Fold(self.value(value)?),
            StoredContent::Lazy(call) if !is_debit => Content::Lazy(self.call(call)?),
            StoredContent::Running(function) => {
                let function_at = self.code.program().functions.get(function.index());
                let is_declared = function_at.is_some_and(|it| {
                    matches!(
                        it.kind,
                        FunctionKind::Declared | FunctionKind::Thunk | FunctionKind::Free
                    )
                });
                Malformed::unless(is_declared, "a function is outside the program")?;
                Content::Running(*function)
            }
            StoredContent::Memo { value, heir } => {
                Content::Memo { value: self.value(value)?, heir: heir.map(Heir::new) }
            }
            StoredContent::Owing { call, value, calls, made_until } if is_debit => {
                let (call, value) = (self.call(call)?, self.value(value)?);
                Content::Owing(Rc::new(Owing {
                    call,
                    value,
                    calls: *calls,
                    made_until: *made_until,
                }))
            }
            _ => return Err(Malformed::new("a cell belongs to another model")),
        })
    }
}
