//! Mutable records, and the rest of [`Runtime`] that is not about arrays or strings.

use rustc_hash::FxHashSet;

use crate::Cost;
use crate::core::{Mention, Runtime, Shape, representation};
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::{Cell, Mutable};
use crate::reference::judgement::{Paid, Result};
use crate::value::{Pointer, Value};

impl Evaluator<'_> {
    pub fn runtime(&mut self, p: &Runtime, v: &[Value]) -> Result<Paid> {
        let w = match *p {
            Runtime::Charge => return Ok(self.charge(self.amount(&v[0])?)),
            Runtime::Block(shape) => self.block(shape, v)?,
            Runtime::Contents => self.contents(&v[0])?,
            Runtime::SetField(ref positions) => self.set_field(positions, &v[0], &v[1])?,
            Runtime::Length(kind) => Value::Int(self.length(kind, &v[0])? as i64),
            Runtime::Get(kind, exception) => self.get(kind, exception, &v[0], &v[1])?,
            Runtime::Set(kind, exception) => self.set(kind, exception, &v[0], &v[1], &v[2])?,
            Runtime::Make(kind) => self.make(kind, &v[0], &v[1])?,
            Runtime::Slice(kind) => self.slice(kind, &v[0], &v[1], &v[2])?,
            Runtime::Join(kind) => self.join(kind, &v[0])?,
            Runtime::Blit(kind) => self.blit(kind, [&v[0], &v[1]], [&v[2], &v[3]], &v[4])?,
            Runtime::Fill(kind) => self.fill(kind, [&v[0], &v[1]], &v[2], &v[3])?,
            Runtime::Text(ref bytes) => self.string(bytes),
            Runtime::CommonPrefix => self.common_prefix(&v[0], &v[1])?,
            Runtime::Plug => self.plug(&v[0], v[1].clone())?,
            Runtime::Representation(ref listed) => Value::Int(self.representation(listed, &v[0])?),
            Runtime::Output => {
                self.omissions.has_output = true;
                Value::UNIT
            }
            Runtime::Skip { ref globals, spoilt, has_no_name } => {
                if let (true, Some(cause)) = (has_no_name, v[0].shape()) {
                    self.omissions.skip(spoilt, cause);
                }
                self.skip(globals, spoilt)
            }
        };
        Ok(Paid::free(w))
    }

    /// ```text
    /// ──────────────────────── (charge)
    /// Γ : charge n ⇓ₙ Γ : ()
    /// ```
    fn charge(&mut self, n: Cost) -> Paid {
        self.calls += n;
        self.own_cost += n;
        Paid::costing(n, Value::UNIT)
    }

    /// ```text
    /// a ∉ dom(Γ)
    /// ──────────────────────────────────────────────── (block)
    /// Γ : block C v₁ … vₙ ⇓₀ Γ, a ↦ C v₁ … vₙ : a
    /// ```
    fn block(&mut self, shape: Shape, v: &[Value]) -> Result<Value> {
        self.reserve(Mutable::bytes_of_values(v.len()))?;
        Ok(self.new_cell(match shape {
            Shape::ARRAY => Mutable::Array(v.to_vec()),
            _ => Mutable::Record(shape, v.to_vec()),
        }))
    }

    /// ```text
    /// a ↦ C v₁ … vₙ ∈ Γ
    /// ─────────────────────────────────── (read)
    /// Γ : contents a ⇓₀ Γ : C v₁ … vₙ
    /// ```
    /// Any other value is its own contents.
    pub fn contents(&mut self, v: &Value) -> Result<Value> {
        Ok(match self.mutable(v)? {
            Some(Mutable::Record(shape, fields)) => {
                let (shape, fields) = (*shape, fields.clone());
                self.node(shape, &fields)
            }
            _ => v.clone(),
        })
    }

    /// ```text
    /// f is field i of C
    /// ──────────────────────────────────────────────────────────────── (write)
    /// Γ, a ↦ C v₁ … vᵢ … vₙ : a.f ← w ⇓₀ Γ, a ↦ C v₁ … w … vₙ : ()
    /// ```
    fn set_field(&mut self, positions: &[(Shape, u32)], a: &Value, w: &Value) -> Result<Value> {
        let shape = self.contents(a)?.shape();
        let Some(&(_, i)) = positions.iter().find(|it| Some(it.0) == shape) else {
            return self.expected("a record with this field", a);
        };
        if let Mutable::Record(_, fields) = self.writable(a)? {
            fields[i as usize] = w.clone();
        }
        Ok(Value::UNIT)
    }

    /// ```text
    ///                                   Γ : plug c C[v] ⇓₀ Γ : w
    /// ──────────────────────── (plug)   ──────────────────────────────── (plug)
    /// Γ : plug [] v ⇓₀ Γ : v            Γ : plug (C[·] :: c) v ⇓₀ Γ : w
    /// ```
    fn plug(&mut self, mut context: &Value, mut v: Value) -> Result<Value> {
        loop {
            (v, context) = match (context.shape(), context.fields()) {
                (Some(Shape::CONS | Shape::OWN_CONS), [head, c]) => {
                    let shape = if v.is_list() { Shape::CONS } else { Shape::OWN_CONS };
                    (self.node(shape, &[head.clone(), v]), c)
                }
                (Some(Shape::HOLE), [Value::Node(node), Value::Int(i), c]) => {
                    let mut fields = node.fields().to_vec();
                    let Some(hole) = fields.get_mut(*i as usize) else {
                        return self.expected("a context", context);
                    };
                    *hole = v;
                    (self.node(node.shape(), &fields), c)
                }
                _ => return Ok(v),
            };
        }
    }

    fn representation(&self, listed: &[(Shape, i64)], v: &Value) -> Result<i64> {
        let shape = self.mutable(v)?.map(Mutable::shape).or(v.shape());
        match (listed.iter().find(|it| Some(it.0) == shape), v) {
            (Some(&(_, number)), _) => Ok(number),
            (None, Value::Int(_)) => Ok(representation::INTEGER),
            (None, Value::Constant(_)) => self.expected("a value of a known type", v),
            (None, _) => Ok(representation::OTHER),
        }
    }

    /// ```text
    /// Δ is Γ with a ↦ spoilt for each mutable a that g can reach
    /// ────────────────────────────────────────────────────────── (skip)
    /// Γ : skip g v ⇓₀ Δ : ()
    /// ```
    fn skip(&mut self, g: &[u32], spoilt: Shape) -> Value {
        let mut code: Vec<_> = g.iter().map(|&number| Mention::Global(number)).collect();
        let mut values = Vec::<Value>::new();
        let (mut seen_code, mut seen_values) = (FxHashSet::default(), FxHashSet::default());
        let mut reached = Vec::new();
        while !code.is_empty() || !values.is_empty() {
            match code.pop().filter(|&it| seen_code.insert(it)) {
                Some(Mention::Global(number)) => values.extend(self.heap.global(number).cloned()),
                Some(Mention::Function(f)) => {
                    code.extend(self.program.mentions(self.program.function(f).body));
                }
                None => {}
            }
            let Some(v) = values.pop() else { continue };
            code.extend(
                v.shape().and_then(|it| self.program.closure_function(it)).map(Mention::Function),
            );
            if crate::value::Address::of(&v).is_none_or(|it| !seen_values.insert(it)) {
                continue;
            }
            values.extend_from_slice(v.fields());
            let Value::Pointer(a) = v else { continue };
            let Some(cell) = self.heap.get(a) else { continue };
            code.extend(cell.call().map(|call| Mention::Function(call.function)));
            values.extend(cell.values().cloned());
            reached.extend(matches!(cell, Cell::Mutable(_)).then_some(a));
        }
        reached.into_iter().for_each(|a| self.heap.set(a, Cell::Fold(Value::Constant(spoilt))));
        Value::UNIT
    }

    /// Γ, a ↦ hv for a fresh a. The array without elements is a constant.
    pub(super) fn new_cell(&mut self, contents: Mutable) -> Value {
        match contents {
            Mutable::Array(none) if none.is_empty() => Value::Constant(Shape::ARRAY),
            contents => Value::Pointer(self.heap.allocate(Cell::Mutable(Box::new(contents)))),
        }
    }

    /// The cell of a mutable value. A spoilt one raises what it holds.
    pub(super) fn mutable(&self, v: &Value) -> Result<Option<&Mutable>> {
        let Value::Pointer(a) = *v else { return Ok(None) };
        match self.heap.get(a) {
            Some(Cell::Mutable(contents)) => Ok(Some(contents)),
            Some(Cell::Fold(spoilt)) => self.raise(spoilt.clone()).map(|_| None),
            _ => Ok(None),
        }
    }

    /// The same, for a write. The debit models run a body before OCaml would, so there it may write
    /// only to its own cells.
    pub(super) fn writable(&mut self, v: &Value) -> Result<&mut Mutable> {
        let (Some(_), &Value::Pointer(a)) = (self.mutable(v)?, v) else {
            return self.expected("a mutable value", v);
        };
        let is_early = |&thunk: &Pointer| self.rules.is_debit() && a < thunk;
        if self.running_thunks.last().is_some_and(is_early) {
            return self.ill_formed("a write by a thunk that a debit model runs when it is made");
        }
        Ok(self.heap.mutable(a))
    }
}
