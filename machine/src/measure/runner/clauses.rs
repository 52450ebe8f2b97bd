//! Evaluates a claim's clauses, and remembers the answers that depend on one integer at most.

use crate::Limits;
use crate::cek::{Code, Halt, Machine};
use crate::core::FunctionId;
use crate::measure::scan::parameters_read;
use crate::value::Value;

/// Answers are remembered for inputs from 0 up to this.
const REMEMBERED: i64 = 1 << 17;

/// An answer that takes more work than this is not remembered, so that its work always counts.
const MAX_FREE_WORK: u64 = 1024;

/// What a clause must give. A boolean is answered as 0 or 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Int,
    Bool,
}

/// Why a clause has no answer.
pub(super) enum Unanswered {
    Halted(Halt),
    Gave(Value),
}

pub(super) struct Clauses {
    by_function: Vec<Memo>,
}

struct Memo {
    reads: Vec<usize>,
    answers: Vec<Option<i64>>,
}

impl Clauses {
    pub fn new(code: &Code) -> Clauses {
        let memo = |reads| Memo { reads: Vec::from_iter(reads), answers: Vec::new() };
        Clauses { by_function: parameters_read(code).into_iter().map(memo).collect() }
    }

    /// Adds the machine's steps to `work`, unless the answer is of the kind that is remembered:
    /// what a thread happens to remember must not steer the search.
    #[inline]
    pub fn answer(
        &mut self,
        (clause, wanted): (FunctionId, Wanted),
        arguments: &[Value],
        machine: &mut Machine,
        limits: &Limits,
        work: &mut u64,
    ) -> Result<i64, Unanswered> {
        let memo = &mut self.by_function[clause.index()];
        let key = match memo.reads[..] {
            [] => Some(0),
            [only] => match arguments[only] {
                Value::Int(number @ 0..REMEMBERED) => Some(number as usize),
                _ => None,
            },
            _ => None,
        };
        if let Some(answer) = key.and_then(|key| *memo.answers.get(key)?) {
            return Ok(answer);
        }
        let value = machine.observe(clause, arguments, limits).map_err(Unanswered::Halted)?;
        let answer = match (wanted, &value, value.as_bool()) {
            (Wanted::Int, Value::Int(number), _) => *number,
            (Wanted::Bool, _, Some(truth)) => truth.into(),
            _ => return Err(Unanswered::Gave(value)),
        };
        match key.filter(|_| machine.work() <= MAX_FREE_WORK) {
            Some(key) => {
                memo.answers.resize(memo.answers.len().max(key + 1), None);
                memo.answers[key] = Some(answer);
            }
            None => *work += machine.work(),
        }
        Ok(answer)
    }
}
