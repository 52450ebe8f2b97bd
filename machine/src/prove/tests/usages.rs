//! Runs every usage up to a length under `real`. It shares nothing with the prover but the machine.

use super::{LENGTH, SIZE};
use crate::cek::{Code, Halt, Machine};
use crate::core::FunctionId;
use crate::lower::{Claim, Operation, ParameterKind};
use crate::value::Value;
use crate::{Cost, Limits, Model};

/// What is passed for an item. A generated range is `0..2`, so these are its integers too.
const INTEGERS: [i64; 2] = [0, 1];

#[derive(Clone)]
struct Version {
    value: Value,
    size: i64,
    is_consumed: bool,
}

struct Usages<'a> {
    claim: &'a Claim,
    machine: Machine,
    limits: Limits,
}

/// A usage that refutes the claim, if there is one. Its versions are numbered without the queries.
pub fn refutation(code: &Code, claim: &Claim) -> Option<String> {
    let (mut machine, limits) = (Machine::start(code, Model::Real, claim.start), Limits::default());
    assert!(matches!(machine.run(&limits), Halt::Done));
    machine.keep_garbage();
    let start = Version { value: machine.result().unwrap().clone(), size: 0, is_consumed: false };
    Usages { claim, machine, limits }.extend(&[start], 0, LENGTH).err()
}

impl Usages<'_> {
    /// `slack` is what the bounds so far allow beyond the costs so far.
    fn extend(
        &mut self,
        versions: &[Version],
        slack: Cost,
        operations_left: usize,
    ) -> Result<(), String> {
        let store = self.machine.store();
        for operation in &self.claim.operations {
            for row in rows(operation, versions) {
                self.machine.restore_store(&store);
                let prepend = |rest| format!("{}{row:?}, {rest}", operation.name);
                self.take(operation, &row, versions, slack, operations_left).map_err(prepend)?;
            }
        }
        Ok(())
    }

    /// `row` has a version's number or an integer for each parameter.
    fn take(
        &mut self,
        operation: &Operation,
        row: &[i64],
        versions: &[Version],
        slack: Cost,
        operations_left: usize,
    ) -> Result<(), String> {
        let (mut arguments, mut sizes, mut after) = (Vec::new(), Vec::new(), versions.to_vec());
        for (parameter, &number) in operation.parameters.iter().zip(row) {
            if parameter.kind != ParameterKind::Version {
                arguments.push(Value::Int(number));
                continue;
            }
            let version = &mut after[number as usize];
            if version.is_consumed {
                return Ok(());
            }
            version.is_consumed = self.claim.sequential && !operation.is_query && number > 0;
            arguments.push(version.value.clone());
            sizes.push(Value::Int(version.size));
        }
        let all = [&arguments[..], &sizes].concat();
        if operation.requires.is_some_and(|requires| self.clause(requires, &all) == 0) {
            return Ok(());
        }
        let size = operation.becomes.map_or(0, |becomes| self.clause(becomes, &all));
        if size > SIZE {
            return Ok(());
        }
        let bound = Cost::from(self.clause(operation.costs, &all));
        self.machine.enter(operation.function, &arguments);
        if !matches!(self.machine.run(&self.limits), Halt::Done) {
            return Err("which is stuck".into());
        }
        let slack = slack + bound - (self.machine.cost() + 1);
        if slack < 0 {
            return Err(format!("which is over by {}", -slack));
        }
        if !operation.is_query {
            let value = self.machine.result().unwrap().clone();
            after.push(Version { value, size, is_consumed: false });
        }
        if operations_left > 1 { self.extend(&after, slack, operations_left - 1) } else { Ok(()) }
    }

    fn clause(&mut self, clause: FunctionId, arguments: &[Value]) -> i64 {
        match self.machine.observe(clause, arguments, &self.limits).unwrap() {
            Value::Int(number) => number,
            truth => truth.as_bool().unwrap().into(),
        }
    }
}

fn rows(operation: &Operation, versions: &[Version]) -> Vec<Vec<i64>> {
    operation.parameters.iter().fold(vec![Vec::new()], |rows, parameter| {
        let choices: Vec<i64> = match parameter.kind {
            ParameterKind::Version => (0..versions.len() as i64).collect(),
            _ => INTEGERS.to_vec(),
        };
        let longer = |row: Vec<i64>| choices.iter().map(move |&it| [&row[..], &[it]].concat());
        rows.into_iter().flat_map(longer).collect()
    })
}
