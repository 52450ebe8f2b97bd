//! The table of commands, from which they are found, completed and listed.

use amort_tracefmt::session::Direction::Forwards;

use super::arguments::unknown;
use super::{Reply, Report, Viewer};
use crate::render::table;
use crate::status::{Failure, Result};

pub struct Command {
    /// The name, then the arguments. An optional one is in brackets.
    pub usage: &'static str,
    help: &'static str,
    action: fn(&mut Viewer, &str) -> Result<Reply>,
}

const fn command(
    usage: &'static str,
    help: &'static str,
    action: fn(&mut Viewer, &str) -> Result<Reply>,
) -> Command {
    Command { usage, help, action }
}

pub const COMMANDS: &[Command] = &[
    command("step [N]", "take N steps, or one", |it, count| it.step(Forwards, count)),
    command("over [N]", "step, with a whole call or force as one", |it, n| it.over(Forwards, n)),
    command("out [N]", "run until the function returns", |it, count| it.out(Forwards, count)),
    command("to TARGET", "run to a line, function, rule or change of a cell", |it, target| {
        it.run_to(Forwards, target)
    }),
    command("again", "run to the last target again", |it, _| it.again(Forwards)),
    command("back [MOVE]", "go back N steps, or make a move above backwards", Viewer::back),
    command("goto PLACE", "go to a step or a mark", Viewer::go_to),
    command("start", "go to step 0", |it, _| it.go_to("start")),
    command("end", "go to the last step", |it, _| it.go_to("end")),
    command("blame", "go to the last change of the cell at fault", |it, _| it.blame()),
    command("mark NAME", "name this place", Viewer::mark),
    command("marks", "list the marks", |it, _| it.marks()),
    command("where", "show the rule and the source", |it, _| it.excerpt()),
    command("heap [VALUE] [ROWS]", "draw the heap, or what one value reaches", |it, what| {
        it.heap(what)
    }),
    command("vars", "list the variables", |it, _| it.variables()),
    command("stack [N]", "list the frames, innermost first", |it, most| it.stack(most)),
    command("print VALUE", "print a variable or a cell in full", |it, what| it.print(what)),
    command("cost", "show the costs so far, and over the run", |it, _| it.cost()),
    command("history [CELL]", "list all that happens to a cell", Viewer::history),
    command("why", "explain why this branch gets stuck", |it, _| it.why()),
    command("fork EXPR", "evaluate on this heap, as a new branch", Viewer::fork),
    command("let NAME = EXPR", "fork, name the result, and go to its heap", Viewer::fork_and_name),
    command("name NAME [BRANCH]", "name a fork's result, and go to its heap", Viewer::name),
    command("compare PLACE PLACE EXPR", "fork at two places, side by side", Viewer::compare),
    command("branch [BRANCH]", "enter the last fork, or another branch", Viewer::enter),
    command("up", "go to where this branch was forked", |it, _| it.up()),
    command("branches", "draw the tree of branches", |it, _| it.list_branches()),
    command("save [BRANCH] FILE", "write the last fork, or another, as a trace", Viewer::save),
    command("export FILE", "write a page (.html), or a picture (.svg, .dot)", Viewer::export),
    command("help", "list the commands", |_, _| Report::of(help()).reply()),
    command("quit", "leave", |_, _| Ok(Reply::Quit)),
];

const ALIASES: [(&str, &str); 12] = [
    ("s", "step"),
    ("b", "back"),
    ("next", "over"),
    ("finish", "out"),
    ("until", "to"),
    ("g", "goto"),
    ("variables", "vars"),
    ("p", "print"),
    ("f", "fork"),
    ("?", "help"),
    ("q", "quit"),
    ("exit", "quit"),
];

const WORDS: [[&str; 2]; 4] = [
    ["TARGET", "line 13, line FILE:13, fn incr, rule spend, or a CELL"],
    ["PLACE", "a step, start, end, here, a mark, #1 (its end) or #1:STEP"],
    ["VALUE", "a variable, result, a cell such as @12, or a part such as a.(3)"],
    ["CELL", "@12, a variable that holds a cell, or a part of one: a.(3), r.size"],
];

impl Command {
    pub fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }

    /// What the argument at a position stands for, such as `PLACE`. An `EXPR` takes all the rest.
    pub fn argument(&self, position: usize) -> &'static str {
        let mut words = self.usage.split(' ').skip(1).map(|word| word.trim_matches(['[', ']']));
        words.nth(position).unwrap_or(if self.usage.ends_with("EXPR") { "EXPR" } else { "" })
    }

    pub fn run(&self, viewer: &mut Viewer, arguments: &str) -> Result<Reply> {
        let needs_some = self.usage.split(' ').skip(1).any(|word| !word.starts_with('['));
        let takes_none = self.usage == self.name();
        if if arguments.is_empty() { needs_some } else { takes_none } {
            return Err(usage(self.name()));
        }
        (self.action)(viewer, arguments)
    }
}

pub fn named(word: &str) -> Option<&'static Command> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == word).map_or(word, |(_, name)| name);
    COMMANDS.iter().find(|command| command.name() == name)
}

/// The command that a line starts with.
pub fn find(word: &str, line: &str) -> Result<&'static Command> {
    named(word).ok_or_else(|| {
        let advice = match line.contains(['(', '+', '@']) {
            true => "`fork EXPR` evaluates an expression",
            false => "`help` lists them",
        };
        unknown("command", word, COMMANDS.iter().map(Command::name), advice)
    })
}

/// The failure of a command that was given the wrong arguments.
pub fn usage(name: &str) -> Failure {
    let usage = named(name).map_or(name, |command| command.usage);
    let meanings = WORDS.iter().filter(|[word, _]| usage.contains(word));
    let meanings: String =
        meanings.map(|[word, meaning]| format!("; {word} is {meaning}")).collect();
    Failure::bad_input(format!("expected `{usage}`{meanings}"))
}

pub fn help() -> String {
    let commands = COMMANDS.iter().map(|it| [it.usage, it.help].map(String::from));
    let words = WORDS.map(|row| row.map(String::from));
    format!("{}\n\n{}", table("ll", &commands.collect::<Vec<_>>()), table("ll", &words))
}
