//! Applies rules in bursts, and between bursts looks at the limits and collects garbage.

use super::rules::Pause;
use super::state::State;
use super::step::Nobody;
use super::{Code, Halt, Observer, Step, Stuck};
use crate::{Limit, Limits};

/// What an assertion or a look-ahead counts against the step limit, beyond its own steps. Its fork
/// takes about this long, and the limit should stop any endless loop after about the same time.
const FORK_WORK: u64 = 32;
/// The most bytes of small arrays and strings that are handled between two looks at the limits.
const MAX_ROOM: u64 = 1 << 20;
/// So many of those bytes count as a step.
const BYTES_IN_A_STEP: u64 = 128;

impl State {
    /// Lets a step allocate, or has it tried again once the limits are known to allow that.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: u64) -> Result<(), Pause> {
        if bytes > self.room {
            self.room = bytes;
            return Err(Pause::Room);
        }
        self.memory.allocated += bytes;
        self.take_time(bytes)
    }

    /// The same for a step that only reads or writes so many bytes.
    #[inline]
    pub(super) fn take_time(&mut self, bytes: u64) -> Result<(), Pause> {
        if self.room == 0 {
            return Err(Pause::Room);
        }
        self.room = self.room.saturating_sub(bytes);
        self.work += bytes / BYTES_IN_A_STEP;
        Ok(())
    }

    /// Takes `steps` steps, or halts. Finishing is a halt even at the last of them.
    pub(super) fn advance(
        &mut self,
        code: &Code,
        steps: u64,
        limits: &Limits,
        observer: &mut impl Observer,
    ) -> Result<(), Halt> {
        #[cfg(test)]
        if let Some(mut fault) = self.fault.take() {
            let ended = fault.advance(self, code, steps, limits, observer);
            self.fault = Some(fault);
            return ended;
        }
        let until = self.steps.saturating_add(steps);
        let mut wanted = 0;
        while self.result.is_none() {
            if self.steps == until {
                return Ok(());
            }
            let allowed =
                self.allowance(code, limits, std::mem::take(&mut wanted))?.min(until - self.steps);
            let (taken, pause) = self.burst(code, allowed, observer);
            self.steps += taken;
            self.work += taken;
            let term = self.control;
            // These two steps evaluate on the side, which takes bursts of its own.
            let step = match pause {
                None | Some(Pause::Finished) => continue,
                Some(Pause::Stuck(problem)) => return Err(self.stuck(code, *problem)),
                Some(Pause::Room) => {
                    wanted = self.room;
                    continue;
                }
                Some(Pause::Assertion) => self.assert(code, limits).map(|()| Step::Assert)?,
                Some(Pause::LookAhead) => self.pass_after_looking_ahead(code, limits)?,
            };
            self.steps += 1;
            self.work += 1 + FORK_WORK;
            observer.step(term, step);
        }
        Err(Halt::Done)
    }

    /// Compiled once, here, for every caller that has no observer.
    #[inline(never)]
    pub(super) fn skip(&mut self, code: &Code, steps: u64, limits: &Limits) -> Result<(), Halt> {
        self.advance(code, steps, limits, &mut Nobody)
    }

    /// Compiled once, here, for all observers.
    #[cfg(debug_assertions)]
    #[inline(never)]
    pub(super) fn advance_with_any(
        &mut self,
        code: &Code,
        steps: u64,
        limits: &Limits,
        observer: &mut dyn Observer,
    ) -> Result<(), Halt> {
        self.advance(code, steps, limits, &mut |term, step| observer.step(term, step))
    }

    /// Runs an assertion or a look-ahead to its end. Its steps count only as work.
    pub(super) fn run_aside(&mut self, code: &Code, limits: &Limits) -> Result<(), Halt> {
        let mut wanted = 0;
        loop {
            let allowed = self.allowance(code, limits, std::mem::take(&mut wanted))?;
            let (taken, pause) = self.burst(code, allowed, &mut Nobody);
            self.work += taken;
            match pause {
                None => {}
                Some(Pause::Room) => wanted = self.room,
                Some(Pause::Stuck(problem)) => return Err(self.stuck(code, *problem)),
                Some(_) => return Ok(()),
            }
        }
    }

    /// The number of steps until the next look at the limits. The first of them will allocate
    /// the `wanted` bytes.
    fn allowance(&mut self, code: &Code, limits: &Limits, wanted: u64) -> Result<u64, Halt> {
        if limits.interrupted() {
            return Err(Halt::Interrupted);
        }
        if self.work >= limits.max_steps {
            return Err(Halt::Limit(Limit::Steps(limits.max_steps)));
        }
        let too_much = Halt::Limit(Limit::Memory(limits.max_memory));
        let Some(left) = limits.max_memory.checked_sub(wanted) else { return Err(too_much) };
        self.mind_memory(code, left).map_err(|_| too_much)?;
        self.room = wanted.max(MAX_ROOM.min(limits.max_memory / 8)).max(1);
        Ok(code.burst().min(limits.max_steps - self.work))
    }

    /// The hot loop. Gives the number of steps taken, and why that is fewer than `steps`.
    #[inline(never)]
    fn burst(
        &mut self,
        code: &Code,
        steps: u64,
        observer: &mut impl Observer,
    ) -> (u64, Option<Pause>) {
        let instructions = code.instructions();
        for left in (0..steps).rev() {
            let at = &instructions[self.control.index()];
            self.work += u64::from(at.surcharge);
            match self.apply_rule(code, at, observer) {
                Ok(()) => {}
                Err(Pause::Finished) => return (steps - left, Some(Pause::Finished)),
                Err(pause) => return (steps - left - 1, Some(pause)),
            }
        }
        (steps, None)
    }

    pub(super) fn stuck(&self, code: &Code, problem: super::stuck::Problem) -> Halt {
        let term = self.blamed_term(&problem);
        let outermost = self.assertions.first();
        let within = outermost.map_or(Vec::new(), |it| self.frames[it.frames..].to_vec());
        let language = code.program().language();
        Halt::Stuck(Box::new(Stuck { term, problem, within, language }))
    }
}
