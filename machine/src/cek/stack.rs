//! Rebuilds the call stack of a run from its steps.

use super::Step;
use crate::core::FunctionId;

/// The calls and forces under way, outermost first, each with a `T` of the user's choosing.
///
/// A tail call ends with the call that it takes over from. Each call keeps the latest `TAIL_CALLS`
/// of these above it, and of those that are equal only the latest.
#[derive(Clone, Debug)]
pub struct CallStack<T, const TAIL_CALLS: usize = 0> {
    /// Each with whether it is a tail call.
    calls: Vec<(T, bool)>,
}

impl<T: PartialEq, const TAIL_CALLS: usize> CallStack<T, TAIL_CALLS> {
    /// Takes the next step. It makes a `T` by `begin` if the step starts a call that is kept, and
    /// gives each one that leaves the stack to `end`, innermost first.
    #[inline(always)]
    pub fn follow(
        &mut self,
        step: Step,
        begin: impl FnOnce(FunctionId) -> T,
        mut end: impl FnMut(T),
    ) {
        match step.enters() {
            Some(function) if !step.is_tail_call() => self.calls.push((begin(function), false)),
            Some(function) if TAIL_CALLS > 0 => {
                let call = begin(function);
                match self.displaced_by(&call) {
                    Some(place) => {
                        end(std::mem::replace(&mut self.calls[place].0, call));
                        (place + 1..self.calls.len()).for_each(|at| self.calls.swap(at - 1, at));
                    }
                    None => self.calls.push((call, true)),
                }
            }
            _ if step.leaves() => {
                while let Some((call, is_tail)) = self.calls.pop() {
                    end(call);
                    if !is_tail {
                        break;
                    }
                }
            }
            _ => {}
        }
    }

    /// The position of the tail call that must make room for another.
    #[inline(always)]
    fn displaced_by(&self, call: &T) -> Option<usize> {
        // The same answer as below, in fewer instructions. `diff` asks at every tail call.
        if TAIL_CALLS == 1 {
            return self.calls.last().filter(|it| it.1).map(|_| self.calls.len() - 1);
        }
        let kept = self.calls.iter().rev().take(TAIL_CALLS).take_while(|it| it.1).count();
        let oldest = self.calls.len() - kept;
        let equal = (oldest..self.calls.len()).find(|&place| self.calls[place].0 == *call);
        equal.or((kept == TAIL_CALLS).then_some(oldest))
    }

    /// The number of calls that are kept.
    #[inline]
    pub fn depth(&self) -> usize {
        self.calls.len()
    }

    /// The call that has so many others outside it.
    #[inline]
    pub fn get(&self, depth: usize) -> Option<&T> {
        self.calls.get(depth).map(|(call, _)| call)
    }

    /// The latest call.
    #[inline]
    pub fn innermost(&self) -> Option<&T> {
        self.calls.last().map(|(call, _)| call)
    }

    /// The calls, outermost first.
    pub fn calls(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        self.calls.iter().map(|(call, _)| call)
    }
}

impl<T, const TAIL_CALLS: usize> Default for CallStack<T, TAIL_CALLS> {
    fn default() -> Self {
        CallStack { calls: Vec::new() }
    }
}

/// Starts in the middle of a run, from the calls under way, outermost first.
impl<T, const TAIL_CALLS: usize> FromIterator<T> for CallStack<T, TAIL_CALLS> {
    fn from_iter<I: IntoIterator<Item = T>>(calls: I) -> Self {
        CallStack { calls: calls.into_iter().map(|call| (call, false)).collect() }
    }
}

impl Step {
    /// The function whose body the step starts.
    #[inline(always)]
    pub fn enters(&self) -> Option<FunctionId> {
        self.function().filter(|_| !matches!(self, Step::Lazy { .. }))
    }

    /// Whether the step is a call that takes its caller's place.
    #[inline(always)]
    pub fn is_tail_call(&self) -> bool {
        matches!(self, Step::Call { tail: true, .. } | Step::App { tail: true, .. })
    }

    /// Whether the step ends the body of a function or a thunk.
    #[inline(always)]
    pub fn leaves(&self) -> bool {
        matches!(self, Step::Return | Step::Update { .. } | Step::Owe { .. })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Follows calls of numbered functions; 0 is a return, and a negative number a tail call.
    fn after<const TAIL_CALLS: usize>(steps: &[i32]) -> (Vec<u32>, Vec<u32>) {
        let (mut stack, mut ended) = (CallStack::<u32, TAIL_CALLS>::default(), Vec::new());
        for &number in steps {
            let call = Step::Call { function: FunctionId(number.unsigned_abs()), tail: number < 0 };
            let step = if number == 0 { Step::Return } else { call };
            stack.follow(step, |function| function.0, |call| ended.push(call));
        }
        (stack.calls().copied().collect(), ended)
    }

    #[test]
    fn a_call_keeps_its_latest_distinct_tail_calls() {
        let steps = [1, -2, -3, -2, -4, 5];
        assert_eq!(after::<0>(&steps), (vec![1, 5], vec![]));
        assert_eq!(after::<1>(&steps), (vec![1, 4, 5], vec![2, 3, 2]));
        assert_eq!(after::<2>(&steps), (vec![1, 2, 4, 5], vec![2, 3]));
    }

    #[test]
    fn one_return_ends_a_call_with_its_tail_calls() {
        assert_eq!(after::<2>(&[1, 2, -3, -4, 0]), (vec![1], vec![4, 3, 2]));
        assert_eq!(after::<2>(&[1, 0, 0]), (vec![], vec![1]));
    }
}
