//! Takes the terminal over, and gives it back however the process ends.
//!
//! A machine stays on one thread, so the session works on this one. A second thread reads the keys,
//! which lets Ctrl-C through while a command runs.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use amort_tracefmt::session::BranchId;
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event};
use ratatui::crossterm::style::{Print, force_color_output};
use ratatui::crossterm::terminal::{self, Clear, ClearType};
use ratatui::crossterm::{cursor, execute};

use super::Screen;
use super::keys::is_control;
use crate::commands::view::signals::Interrupt;
use crate::status::{Failure, Result, Status};

/// How long a command may run before the bottom row says that it does.
const PATIENCE: Duration = Duration::from_millis(150);

/// What the session's thread is doing. The other thread draws only while it holds the lock.
#[derive(Default)]
struct Activity {
    busy_since: Option<Instant>,
    is_screen_spoilt: bool,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Activity>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Activity> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn run(mut screen: Screen, interrupt: &Interrupt) -> Result {
    let earlier_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        earlier_hook(panic);
    }));
    // The screen leaves out colour by itself, also when NO_COLOR is overruled.
    force_color_output(true);
    let ended = interrupt.catching(|| {
        give_back_on_signals()?;
        take_over()?;
        show(&mut screen, interrupt)
    });
    give_back();
    ended.map_err(|error| Failure::bad_input(format!("cannot use the terminal: {error}")))?;
    let is_unsupported = screen.viewer.is_unsupported(BranchId::ROOT);
    // The process is about to end, and freeing large heaps cell by cell takes a while.
    std::mem::forget(screen);
    Ok(if is_unsupported { Status::BadInput } else { Status::Success })
}

fn show(screen: &mut Screen, interrupt: &Interrupt) -> io::Result<()> {
    let mut terminal = Terminal::new(CrosstermBackend::new(io::BufWriter::new(io::stdout())))?;
    let activity = Shared::default();
    let events = read_events(activity.clone(), interrupt.clone())?;
    while !screen.has_quit {
        // Keys that are held down may come faster than the screen can follow.
        let event = match events.try_recv() {
            Ok(event) => event,
            Err(_) => {
                if std::mem::take(&mut *activity.lock()).is_screen_spoilt {
                    terminal.resize(terminal.size()?.into())?;
                }
                terminal.draw(|frame| screen.draw(frame))?;
                events.recv().map_err(io::Error::other)?
            }
        }?;
        if is_control(&event, 'c') {
            interrupt.lower();
        }
        if is_control(&event, 'z') {
            suspend()?;
        }
        let mut now = activity.lock();
        now.is_screen_spoilt |= is_control(&event, 'l') || is_control(&event, 'z');
        now.busy_since = Some(Instant::now());
        drop(now);
        screen.handle(&event);
        activity.lock().busy_since = None;
    }
    Ok(())
}

fn read_events(activity: Shared, interrupt: Interrupt) -> io::Result<Receiver<io::Result<Event>>> {
    let (sender, events) = channel();
    std::thread::Builder::new().spawn(move || {
        if let Err(error) = pass_events_on(&sender, &activity, &interrupt) {
            interrupt.raise();
            // If nobody listens, the viewer has ended already.
            let _ = sender.send(Err(error));
        }
    })?;
    Ok(events)
}

/// Ctrl-C stops every command before it in the queue: the flag stays up until its own turn.
fn pass_events_on(
    sender: &Sender<io::Result<Event>>,
    activity: &Shared,
    interrupt: &Interrupt,
) -> io::Result<()> {
    loop {
        if event::poll(PATIENCE)? {
            let event = event::read()?;
            if is_control(&event, 'c') {
                interrupt.raise();
            }
            sender.send(Ok(event)).map_err(|_| io::Error::other("the viewer has ended"))?;
        }
        let mut now = activity.lock();
        if let Some(busy) = now.busy_since.map(|since| since.elapsed()).filter(|&it| it > PATIENCE)
        {
            now.is_screen_spoilt = true;
            let bottom = cursor::MoveTo(0, terminal::size()?.1.saturating_sub(1));
            let text = format!(" working for {} s; Ctrl-C interrupts", busy.as_secs());
            execute!(io::stdout(), bottom, Clear(ClearType::CurrentLine), Print(text))?;
        }
    }
}

fn take_over() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen)?;
    // Where there is no such mode, pasted text arrives as keys.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each part is tried, since a terminal that refuses one may well take the next.
fn give_back() {
    let _ = execute!(io::stdout(), DisableBracketedPaste);
    let _ = execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show);
    let _ = terminal::disable_raw_mode();
}

#[cfg(unix)]
fn give_back_on_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            // Nothing may be drawn after the terminal is given back.
            let _held = io::stdout().lock();
            give_back();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
fn give_back_on_signals() -> io::Result<()> {
    Ok(())
}

/// Ctrl-Z, which raw mode no longer turns into a signal.
fn suspend() -> io::Result<()> {
    give_back();
    #[cfg(unix)]
    signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
    take_over()
}
