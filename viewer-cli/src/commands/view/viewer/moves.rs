//! The commands that move along a branch.

use amort_machine::source::printable;
use amort_tracefmt::session::Direction::{self, Backwards, Forwards};
use amort_tracefmt::session::{Place, Session, SessionError, Target};

use super::arguments::{PLACE_WORDS, count, first_word};
use super::commands::named;
use super::{Reply, Report, Viewer};
use crate::render::outcome::shortened;
use crate::render::{grouped, table};
use crate::status::{Failure, Result};

type Move = fn(&mut Session, Direction) -> std::result::Result<(), SessionError>;

impl Viewer {
    pub(super) fn step(&mut self, direction: Direction, steps: &str) -> Result<Reply> {
        let (steps, from) = (count(steps)?, self.session.place().step);
        self.attempt(|session| session.step(direction, steps))?;
        Ok(stopped(direction, self.session.place().step.abs_diff(from) < steps))
    }

    pub(super) fn over(&mut self, direction: Direction, times: &str) -> Result<Reply> {
        self.repeat(Session::step_over, direction, count(times)?)
    }

    pub(super) fn out(&mut self, direction: Direction, times: &str) -> Result<Reply> {
        self.repeat(Session::step_out, direction, count(times)?)
    }

    fn repeat(&mut self, make: Move, direction: Direction, times: u64) -> Result<Reply> {
        self.or_stay(|viewer| {
            for _ in 0..times {
                let from = viewer.session.place();
                viewer.attempt(|session| make(session, direction))?;
                if viewer.session.place() == from {
                    return Ok(stopped(direction, true));
                }
            }
            Ok(Reply::Moved(None))
        })
    }

    /// Makes several moves, or none if one fails.
    fn or_stay(&mut self, moves: impl FnOnce(&mut Viewer) -> Result<Reply>) -> Result<Reply> {
        let position = self.session.position();
        moves(self).inspect_err(|_| self.session.return_to(position))
    }

    pub(super) fn back(&mut self, text: &str) -> Result<Reply> {
        let (word, rest) = first_word(text);
        match named(word).map(|command| command.name()) {
            Some("step") => self.step(Backwards, rest),
            Some("over") => self.over(Backwards, rest),
            Some("out") => self.out(Backwards, rest),
            Some("to") => self.run_to(Backwards, rest),
            Some("again") if rest.is_empty() => self.again(Backwards),
            _ => self.step(Backwards, text).map_err(|failure| match count(text) {
                Ok(_) => failure,
                Err(_) => {
                    Failure::bad_input("after `back`, expected a count, over, out, to or again")
                }
            }),
        }
    }

    pub(super) fn run_to(&mut self, direction: Direction, text: &str) -> Result<Reply> {
        let target = self.target(text)?;
        let phrase = match &target {
            Target::Cell(cell) => format!("change of {cell}"),
            &Target::Part(cell, at) => format!("change of {}", self.machine().part_name(cell, at)),
            Target::Rule(rule) => format!("use of ({rule})"),
            Target::Function(name) => format!("call of {name}"),
            _ => format!("visit to {}", shortened(text)),
        };
        self.search = Some((phrase, target));
        self.again(direction)
    }

    pub(super) fn again(&mut self, direction: Direction) -> Result<Reply> {
        let no_search = || Failure::bad_input("there is no target yet; give one with `to TARGET`");
        let (phrase, target) = self.search.clone().ok_or_else(no_search)?;
        let is_found = self.attempt(|session| session.run_to(direction, &target))?;
        if let (true, Target::Part(cell, at)) = (is_found, target) {
            let machine = self.machine();
            let now = machine.part(cell, at).map(|it| it.brief(machine.program()));
            return Ok(Reply::Moved(
                now.map(|now| format!("{} is now {now}", machine.part_name(cell, at))),
            ));
        }
        let side = if direction == Forwards { "later" } else { "earlier" };
        Ok(Reply::Moved((!is_found).then(|| format!("no {side} {phrase} on this branch"))))
    }

    pub(super) fn go_to(&mut self, word: &str) -> Result<Reply> {
        self.move_to(self.place(word)?)
    }

    pub(super) fn move_to(&mut self, place: Place) -> Result<Reply> {
        self.attempt(|session| session.go_to(place))?;
        Ok(Reply::Moved(None))
    }

    /// The last change may be on a branch that this one was forked from.
    pub(super) fn blame(&mut self) -> Result<Reply> {
        self.or_stay(Viewer::find_blamed)
    }

    fn find_blamed(&mut self) -> Result<Reply> {
        self.move_to(self.session.end_of(self.session.place().branch))?;
        let no_cell = || Failure::bad_input("this branch does not get stuck on a cell");
        let cell = self.cell_at_fault().ok_or_else(no_cell)?;
        let history = self.attempt(|session| session.history(cell))?;
        let unchanged =
            || Failure::bad_input(format!("{cell} last changed before this trace began"));
        self.move_to(history.last.back().or(history.first.last()).ok_or_else(unchanged)?.place)?;
        self.search = Some((format!("change of {cell}"), Target::Cell(cell)));
        Ok(Reply::Moved(Some(format!("the last change of {cell} before the run gets stuck on it"))))
    }

    pub(super) fn mark(&mut self, name: &str) -> Result<Reply> {
        let is_word = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "_-'".contains(c));
        if !is_word || PLACE_WORDS.contains(&name) {
            let why = "a mark is a word other than start, end and here";
            return Err(Failure::bad_input(format!("`{}` will not do: {why}", shortened(name))));
        }
        self.session.mark(name);
        Report::of(format!("{} is {}", printable(name), self.spell(self.session.place()))).reply()
    }

    pub(super) fn marks(&self) -> Result<Reply> {
        let marks = self.session.marks();
        let rows: Vec<_> = marks.iter().map(|(name, &at)| [name.clone(), self.spell(at)]).collect();
        let text = if rows.is_empty() {
            "no marks; `mark NAME` sets one".into()
        } else {
            table("ll", &rows)
        };
        Report { places: marks.values().copied().map(Some).collect(), ..Report::of(text) }.reply()
    }

    /// `step 12`, with its branch if there are several.
    pub(super) fn spell(&self, Place { branch, step }: Place) -> String {
        match self.session.branches().nth(1) {
            Some(_) => format!("step {} of {branch}", grouped(step)),
            None => format!("step {}", grouped(step)),
        }
    }
}

fn stopped(direction: Direction, is_at_an_end: bool) -> Reply {
    let end = if direction == Forwards { "end" } else { "start" };
    Reply::Moved(is_at_an_end.then(|| format!("this is the {end} of the run")))
}
