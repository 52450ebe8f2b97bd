//! The full-screen front end, driven by keys and read off a terminal in memory.

use amort_machine::cek::{Code, Machine};
use amort_machine::source::{Loaded, NoFiles, Style};
use amort_machine::{Limits, lower};
use amort_tracefmt::Origin;
use amort_tracefmt::session::Session;
use rand::{Rng, SeedableRng};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent};
use ratatui::style::{Color, Modifier};

use super::Screen;
use crate::commands::view::viewer::{COMMANDS, Viewer};

const REUSED: &str = "banker-counter-reused";

struct User {
    screen: Screen,
    terminal: Terminal<TestBackend>,
}

impl User {
    fn of_example(name: &str) -> User {
        User::of(name, amort_examples::find(name).unwrap().text)
    }

    fn of(name: &str, source: &str) -> User {
        let file = Loaded { identity: name.into(), bytes: source.into() };
        let module = lower::compile(&format!("{name}.amort"), file, &mut NoFiles).unwrap();
        let main = module.main.unwrap();
        let start = Machine::start(&Code::load(module.program).unwrap(), main.model, main.function);
        let limits = Limits::default().with_max_steps(1_000_000);
        let session = Session::record(start, Origin::default(), limits).unwrap();
        let mut screen = Screen::new(Viewer::new(session, Style::default()), true);
        screen.go_to_fault();
        User { screen, terminal: Terminal::new(TestBackend::new(80, 24)).unwrap() }
    }

    fn draw(&mut self) {
        self.terminal.draw(|frame| self.screen.draw(frame)).unwrap();
    }

    /// Arrows stand for the arrow keys, `⏎` for Enter, `⇥` for Tab, `⌫` for Backspace, `⎋` for Esc.
    fn types(&mut self, keys: &str) -> &mut User {
        use KeyCode::*;
        let special = [Left, Right, Up, Down, Enter, Tab, Backspace, Esc];
        for key in keys.chars() {
            let position = "←→↑↓⏎⇥⌫⎋".chars().position(|it| it == key);
            let key = position.map_or(Char(key), |at| special[at]);
            self.screen.handle(&Event::Key(KeyEvent::from(key)));
        }
        self.draw();
        self
    }

    fn resizes(&mut self, width: u16, height: u16) -> &mut User {
        self.terminal.backend_mut().resize(width, height);
        self.types("")
    }

    fn text(&self) -> String {
        let buffer = self.terminal.backend().buffer();
        let rows = buffer.content.chunks(buffer.area.width.max(1).into());
        let rows = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        rows.map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    /// Runs of spaces count as one.
    fn shows(&self, text: &str) -> bool {
        self.text()
            .split(' ')
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
            .contains(text)
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut User {
        assert!(self.shows(text), "no `{text}` in:\n{}", self.text());
        self
    }

    #[track_caller]
    fn misses(&mut self, text: &str) -> &mut User {
        assert!(!self.shows(text), "`{text}` is in:\n{}", self.text());
        self
    }

    /// The text below the heading that has this attribute.
    fn text_in(&self, modifier: Modifier) -> String {
        let buffer = self.terminal.backend().buffer();
        let cells = buffer.content.iter().skip(buffer.area.width.into());
        cells.filter(|cell| cell.modifier.contains(modifier)).map(|cell| cell.symbol()).collect()
    }
}

#[test]
fn from_the_stuck_step_to_the_spent_credit_and_a_fork_on_each_side() {
    for (width, height) in [(80, 24), (160, 48)] {
        let mut user = User::of_example(REUSED);
        user.resizes(width, height).sees("stuck (no-credits)").sees("Cons(One, @9) 0 credits");
        user.types("b").sees("(spend) spends 1 from @11").sees("0 credits ◀ −1").sees("main:19");
        user.types("O").sees("next: incr(ones)").sees("Cons(One, @9) 1 credit");
        user.types("fincr(ones)⏎").sees("at cost 2").types("mbefore⏎");
        user.types("↓fincr(ones)⏎").sees("#2 incr(ones) at step").sees("stuck (no-credits)");
        user.types("cbefore here incr(ones)⏎").sees("cost 2 -").sees("@15 stuck (no-credits)");
    }
}

#[test]
fn the_manual_shows_a_true_screen_and_every_command() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/viewer.md")).unwrap();
    let screen = User::of_example(REUSED).types("bOfincr(ones)⏎↓fincr(ones)⏎").text();
    assert!(manual.contains(&screen), "docs/viewer.md should show:\n{screen}");
    for command in COMMANDS {
        assert!(manual.contains(&format!("`{}`", command.usage)), "{}", command.usage);
    }
}

#[test]
fn keys_move_by_counts_to_marks_and_to_targets_and_stop_at_the_ends() {
    let mut user = User::of_example("credit-counter");
    user.types("←").sees("step 0 of").sees("this is the start");
    user.types("12→←").sees("step 11 of").types("mhere'⏎30g").sees("step 30 of");
    user.types("G→").sees("this is the end").types("⎋").sees("done: One, at cost");
    user.types("'here'⏎").sees("step 11 of");
    user.types("g/rule force⏎").sees("(force) forces @1").sees("force @1: used 1 of 2");
    user.sees("@1 running carry").types("n").sees("forces @3").types("N").sees("forces @1");
    user.types("N").sees("no earlier use of (force)").types("o").sees("(end-force) memoises @1");
    assert!(!user.screen.has_quit && user.types("q").screen.has_quit);
}

#[test]
fn a_fork_can_be_entered_named_forked_again_and_left() {
    let mut user = User::of_example("credit-counter");
    user.types("Gfincr(ones)⏎⏎").sees("#1 incr(ones) under credit, forked at").sees("step 0 of");
    user.types("→").sees("(call) calls incr").types(":name eight⏎").sees("eight = @");
    user.types("=nine = incr(eight)⏎").sees("#2 nine = incr(eight) under credit");
    user.types("uu").sees("#0 main under credit").types("fnine⏎").sees("belongs to another heap");
    user.types("⎋]").sees("#1 eight").types("[[").sees("#2 nine");
}

#[test]
fn a_typo_changes_nothing_and_stays_on_the_prompt_to_be_mended() {
    let mut user = User::of_example(REUSED);
    let before = user.types("bO").text();
    user.types("fincr(onez)⏎").sees("did you mean `ones`?").sees(":fork incr(onez)");
    assert_eq!(user.types("⎋").text(), before);
    user.types("f↑←⌫s⏎").sees("#1 incr(ones) at step");
}

#[test]
fn the_prompt_completes_and_remembers() {
    let mut user = User::of_example(REUSED);
    user.types(":fo⇥inc⇥(on⇥)").sees(":fork incr(ones)").types("⏎:back to rule sp⇥⏎");
    user.sees("(spend)").types(":b⇥").sees("back blame branch branches").types("⇥⇥").sees(":blame");
    user.types("⎋:↑").sees(":back to rule spend").types("↑").sees(":fork incr(ones)");
    user.types("↓↓").misses(":back").screen.handle(&Event::Paste("fork 1 +\n2\x1b".into()));
    user.types("").sees(":fork 1 + 2␛");
}

#[test]
fn a_row_of_the_heap_leads_to_its_history_and_that_to_a_step() {
    let mut user = User::of_example(REUSED);
    user.types("⇥↓H").sees("the history of @9").sees("saves 1 on @9").sees("spends 1 from @9");
    user.types("↓↓↓↓⏎").sees("(spend) spends 1 from @9").types("T").sees("(save) saves 1 on @9");
}

#[test]
fn a_long_chain_is_folded_and_opens_on_demand() {
    let source = "fn chain(n, c) { if n == 0 { c } else { chain(n - 1, fold(c)) } }
        main { let all = chain(1000, ()); 0 }";
    let mut user = User::of("chain", source);
    user.types("Gz99↓").screen.handle(&Event::Key(KeyCode::End.into()));
    user.types("").sees("@940 fold @939 ▸").misses("@939 fold");
    user.types("⏎↓").sees("@939 fold @938").misses("@939 ▸");
    user.types("↑⏎").misses("@939 fold");
}

#[test]
fn without_colour_the_marks_remain() {
    let mut user = User::of_example(REUSED);
    let is_coloured = |user: &User| {
        let cells = &user.terminal.backend().buffer().content;
        cells.iter().any(|cell| (cell.fg, cell.bg) != (Color::Reset, Color::Reset))
    };
    let coloured = user.types("b").text();
    assert!(is_coloured(&user));
    user.screen.has_colour = false;
    assert_eq!(user.types("").text(), coloured);
    assert!(!is_coloured(&user));
    assert_eq!(user.text_in(Modifier::REVERSED), "incr(rest)");
    assert!(user.text_in(Modifier::UNDERLINED).starts_with("spend(1, c) {"));
}

#[test]
fn the_marked_expression_stays_in_sight_in_a_long_file_of_long_lines() {
    let source = format!("{}main {{\t{}(1, 2) }}", "// é\n".repeat(2345), "(); ".repeat(500));
    let mut user = User::of("long", &source);
    user.types("G").sees("▶2346");
    assert_eq!(user.text_in(Modifier::REVERSED), "(1, 2)");
}

#[test]
fn help_fits_the_width_and_scrolls_to_its_end() {
    let mut user = User::of_example(REUSED);
    user.types("?").sees("step, and back").sees("q quit").types("    ").sees("quit leave");
    user.types("q").sees("heap");
    assert!(!user.screen.has_quit);
}

#[test]
fn no_keys_at_any_size_crash_it_or_let_a_control_character_through() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(6);
    let keys = "← → ↑ ↓ 9→ ⏎ ⇥ ⇥ ⌫ ⎋ ⎋ o O g G n N b w u z ? [ ] t T H p : /main⏎ f漢字⏎ f1⏎ \
        =x=fold(x)⏎ =x=(1,[2])⏎ mm⏎ :cost⏎ :branches⏎ :where⏎ :heap⏎ \u{1b}";
    let keys: Vec<_> = keys.split(' ').collect();
    let hostile =
        "// \x1b[2J \u{202e} 漢字\nfn 漢(x) { x } main { let 字 = lazy 漢(1); force(字) / 0 }";
    let users = [REUSED, "debit-counter", "credit-counter"].map(User::of_example);
    for mut user in users.into_iter().chain([User::of("\x1b]0;\n", hostile)]) {
        for round in 0..150 {
            if round % 5 == 0 {
                user.resizes(random.random_range(30..150), random.random_range(8..45));
            }
            let text = user.types(keys[random.random_range(0..keys.len())]).text();
            assert!(!text.contains(|c: char| c != '\n' && (c.is_control() || c == '\u{202e}')));
        }
        user.resizes(0, 0).resizes(1, 1).resizes(39, 5).sees("needs 40×12");
    }
}
