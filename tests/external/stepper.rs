//! The page of `export --format html`, as a reader with only a keyboard uses it.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::Folder;

/// Reads each pane from what is drawn, in the terms of `amort show --at`.
const PANES: &str = r#"[...document.querySelectorAll('.pane')].map(pane => {
  const all = selector => [...pane.querySelectorAll(selector)];
  const text = (selector, within = pane) => within.querySelector(selector)?.textContent ?? null;
  const number = selector => Number(text(selector).replaceAll(',', ''));
  const rows = table => all(`.${table} tr`).map(row => [...row.cells].map(it => it.textContent));
  const balance = text => Number(/^(?:owes )?([\d,]+)/.exec(text)?.[1].replaceAll(',', '') ?? 0);
  return {
    steps: number('.step'),
    cost: number('.figures .charged b'),
    real_cost: number('.figures .real b'),
    rule: text('.rule')?.slice(1, -1) ?? null,
    place: text('.where'),
    variables: Object.fromEntries(rows('variables')),
    stack: rows('stack'),
    heap: all('.box').map(box => [text('b', box), text('code', box), balance(text('.balance', box))]),
    places: Object.fromEntries(all('.box').map(box => [text('b', box), [box.offsetLeft, box.offsetTop]])),
    changed: all('.box.changed b').map(it => it.textContent),
    marked: all('.source mark.next').length > 0,
  };
})"#;

/// What `amort show --at` gives, in the form of [`PANES`].
fn shown(folder: &Folder, trace: &str, step: u64) -> Value {
    let state = folder.json(&["show", trace, "--at", &step.to_string()], 0);
    let list = |name: &str| state[name].as_array().unwrap().iter();
    let text = |name: &str| state[name].as_str().unwrap();
    let cell = |it: &Value| {
        let balance = it.get("credits").or(it.get("debit")).and_then(Value::as_u64).unwrap_or(0);
        json!([format!("@{}", it["pointer"]), it["content"], balance])
    };
    let frame = |it: &Value| json!([it["function"], it["at"], it["waits_for"]]);
    json!({
        "steps": step,
        "cost": state["cost"],
        "real_cost": state["real_cost"],
        "rule": state["rule"],
        "place": format!("{}, in {}", text("at"), text("function")),
        "variables": state["variables"],
        "stack": list("stack").map(frame).collect::<Value>(),
        "heap": list("heap").map(cell).collect::<Value>(),
    })
}

struct Reader {
    browser: Browser,
    folder: Folder,
}

impl Reader {
    /// Runs a script that records traces, and opens the page of some of them.
    fn of(folder: Folder, script: &str, traces: &str) -> Reader {
        let export = format!("amort export {traces} --format html > page.html");
        folder.shell(&format!("{script}\n{export}")).exits(0);
        let mut reader = Reader { browser: Browser::new(), folder };
        reader.open("");
        reader
    }

    fn of_examples(names: &[&str], script: &str, traces: &str) -> Reader {
        let folder = Folder::new();
        for name in names {
            folder.example(name);
            folder.amort(&["run", &format!("{name}.amort"), "--record", name]);
        }
        Reader::of(folder, script, traces)
    }

    fn open(&mut self, fragment: &str) {
        self.browser.open(&self.folder.path("page.html"), fragment);
    }

    fn panes(&mut self) -> Vec<Value> {
        serde_json::from_value(self.browser.evaluate(PANES)).unwrap()
    }

    /// Presses keys, and gives the step of each pane.
    fn press(&mut self, keys: &[&str]) -> Vec<u64> {
        keys.iter().for_each(|key| self.browser.press(key));
        self.panes().iter().map(|pane| pane["steps"].as_u64().unwrap()).collect()
    }

    /// Presses Tab until such an element has the focus.
    fn tab_to(&mut self, selector: &str) {
        let has_focus = format!("document.activeElement.matches({})", json!(selector));
        let is_reached = (0..40).any(|_| {
            self.browser.press("Tab");
            self.browser.evaluate(&has_focus) == true
        });
        assert!(is_reached, "Tab does not reach {selector}");
    }

    fn text(&mut self) -> String {
        self.browser.evaluate("document.body.innerText").as_str().unwrap().to_owned()
    }

    fn steps_of(&self, trace: &str) -> u64 {
        self.folder.json(&["show", trace], 0)["steps"].as_u64().unwrap()
    }

    #[track_caller]
    fn assert_shows(&mut self, pane: usize, trace: &str, step: u64) -> Value {
        let drawn = self.panes().swap_remove(pane);
        for (name, value) in shown(&self.folder, trace, step).as_object().unwrap() {
            assert_eq!(&drawn[name], value, "{name} at step {step} of {trace}");
        }
        drawn
    }

    /// Takes every step of the panes' traces forwards, and then backwards.
    fn assert_steps_through(&mut self, traces: &[&str]) {
        let ends: Vec<_> = traces.iter().map(|trace| self.steps_of(trace)).collect();
        let mut seen: Vec<Vec<Value>> = vec![Vec::new(); traces.len()];
        let longest = *ends.iter().max().unwrap();
        for step in 0..=longest {
            for (pane, trace) in traces.iter().enumerate().filter(|it| step <= ends[it.0]) {
                let drawn = self.assert_shows(pane, trace, step);
                seen[pane].last().inspect(|before| assert_follows(before, &drawn));
                seen[pane].push(drawn);
            }
            self.browser.press("ArrowRight");
        }
        for back in 0..=longest {
            for (pane, drawn) in self.panes().iter().enumerate() {
                assert_eq!(drawn, &seen[pane][ends[pane].saturating_sub(back) as usize]);
            }
            self.browser.press("ArrowLeft");
        }
    }
}

/// Cells keep their places and share none, and exactly those that changed are marked.
fn assert_follows(before: &Value, after: &Value) {
    let places = after["places"].as_object().unwrap();
    for (cell, place) in places {
        assert!(before["places"].get(cell).is_none_or(|it| it == place), "{cell} moved: {after}");
        assert_eq!(places.values().filter(|it| *it == place).count(), 1, "{after}");
    }
    let [earlier, cells] = [before, after].map(|it| it["heap"].as_array().unwrap());
    for cell in cells {
        let is_marked = after["changed"].as_array().unwrap().contains(&cell[0]);
        if let Some(old) = earlier.iter().find(|it| it[0] == cell[0]) {
            assert_eq!(is_marked, old != cell, "{cell} in {after}");
        }
    }
    assert_eq!(after["marked"], true, "{after}");
}

#[test]
fn two_runs_stand_side_by_side_and_step_as_show_does() {
    let traces = ["banker-counter-reused", "debit-counter"];
    let mut reader = Reader::of_examples(&traces, "", &traces.join(" "));
    let tops = "[...document.querySelectorAll('.pane')].map(it => it.offsetTop)";
    let tops = reader.browser.evaluate(tops);
    assert_eq!(tops[0], tops[1]);
    reader.assert_steps_through(&traces);

    reader.tab_to("#together");
    reader.browser.press(" ");
    reader.tab_to(".pane + .pane *");
    assert_eq!(reader.press(&["ArrowRight", "ArrowRight"]), [0, 2]);
    reader.open("#step=128&step2=90");
    reader.assert_shows(0, traces[0], 128);
    reader.assert_shows(1, traces[1], 90);
    reader.browser.assert_readable(|_| {});
    assert!(reader.text().contains("@11 holds 0 credits"));
}

#[test]
fn ocaml_and_its_fork_step_as_show_does() {
    let folder = Folder::new();
    folder.write(
        "a.ml",
        "type 'a stream = Cons of 'a * 'a stream Lazy.t
         let rec from n = Cons (n, lazy (from (n + List.length [n])))
         let next (Cons (_, lazy rest)) = rest
         let failing = lazy (raise Not_found)
         let main =
           let numbers = from 1 in
           let third = next (next numbers) in
           (third, (try Lazy.force failing with Not_found -> [1] = [2]))",
    );
    let script = "amort run a.ml --record main && amort fork main --at end --expr 'next third' --record fork";
    let mut reader = Reader::of(folder, script, "fork main");
    assert_eq!(reader.panes().len(), 1);
    reader.assert_steps_through(&["main"]);
    reader.browser.press("b");
    reader.assert_steps_through(&["fork"]);
    reader.browser.assert_readable(|_| {});
}

#[test]
fn keys_and_buttons_move_as_the_viewer_does_and_the_address_keeps_the_place() {
    let trace = "credit-counter";
    let script = "amort fork credit-counter --at 60 --expr 'incr(fold(End))' --record fork";
    let mut reader = Reader::of_examples(&[trace], script, "credit-counter fork");
    for (key, command) in [("Shift+ArrowRight", "over"), ("Shift+ArrowLeft", "back over")] {
        for start in (0..reader.steps_of(trace)).step_by(13) {
            let arguments = ["view", trace, "--json", "--at", &start.to_string()];
            let moved = reader.folder.amort_with_input(&arguments, command).exits(0).stdout;
            let moved: Value = serde_json::from_str(&moved).unwrap();
            reader.open(&format!("#step={start}"));
            assert_eq!(reader.press(&[key])[0], moved["step"], "{command} from {start}");
        }
    }

    // Each increment costs 3.
    reader.press(&["Home"]);
    for (key, cost) in [("]", 0), ("]", 3), ("]", 6), ("]", 9), ("[", 6), ("End", 30)] {
        reader.browser.press(key);
        assert_eq!(reader.panes()[0]["cost"], cost, "{key}");
    }
    reader.press(&["Home"]);
    reader.tab_to("[data-move=step][data-by='1']");
    assert_eq!(reader.press(&["Enter", " "]), [2]);
    reader.tab_to(".timeline input");
    assert_eq!(reader.press(&["ArrowRight"]), [3]);

    reader.tab_to(".branches button + button");
    assert_eq!(reader.press(&["Enter", "ArrowRight"]), [1]);
    let address =
        reader.browser.evaluate("new Promise(done => setTimeout(() => done(location.hash), 400))");
    reader.open(address.as_str().unwrap());
    reader.assert_shows(0, "fork", 1);
    assert_eq!(reader.press(&["b"]), [60], "a parent opens where it was forked");
    reader.open("#step=x&run=9&step2=-1");
    reader.assert_shows(0, trace, 0);
}

#[test]
fn a_part_of_a_long_run_shows_true_cells_of_a_large_heap() {
    let folder = Folder::new();
    folder.write(
        "a.amort",
        "fn build(n, rest) { if n == 0 { rest } else { build(n - 1, fold((n, rest))) } }
         fn walk(n, cell) { if n == 0 { 1 / 0 } else { let (_, rest) = unfold(cell); walk(n - 1, rest) } }
         main { let list = build(5000, ()); let done = walk(20, list); list }",
    );
    let mut reader = Reader::of(folder, "amort run a.amort --record t", "t");
    assert!(reader.text().contains("those before it gets stuck"));
    let last = reader.steps_of("t");
    for step in (last - 12..=last).rev() {
        let drawn = reader.panes().remove(0);
        let whole =
            reader.folder.json(&["show", "t", "--at", &step.to_string(), "--most", "5000"], 0);
        assert!(drawn["steps"] == step && drawn["cost"] == whole["cost"], "{drawn}");
        let cells = drawn["heap"].as_array().unwrap();
        assert_eq!(cells.len(), 40);
        for cell in cells {
            let is_it =
                |it: &Value| cell[0] == format!("@{}", it["pointer"]) && cell[1] == it["content"];
            assert!(whole["heap"].as_array().unwrap().iter().any(is_it), "{cell} at {step}");
        }
        reader.browser.press("ArrowLeft");
    }
}

#[test]
fn users_text_stays_text() {
    let (folder, markup) = (Folder::new(), "</script><img src=x onerror=alert(1)><!-- &lt;");
    let name = "<img src=x onerror=alert(2)> & {data}";
    let source =
        format!("(* {markup} *) let hold s = lazy s let main = (\"{markup}\", hold \"<b>\")");
    folder.write(&format!("{name}.ml"), source);
    let script = format!(
        "amort run '{name}.ml' --record '{name}'
         amort fork '{name}' --at end --expr 'failwith \"{markup}\"' --record fork"
    );
    let mut reader = Reader::of(folder, &script, &format!("'{name}' fork"));
    assert_eq!(reader.browser.evaluate("document.title"), name);
    for keys in [&["End"][..], &["b", "End"]] {
        reader.press(keys);
        reader.browser.assert_readable(|_| {});
        let text = reader.text();
        assert!(text.contains(name) && text.matches(markup).count() >= 2, "{text}");
        let made = "document.querySelectorAll('img, [onerror], script').length";
        assert_eq!(reader.browser.evaluate(made), 2, "only the page's data and its script");
    }
}
