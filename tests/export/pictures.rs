//! The heap as SVG and DOT.

use amort_machine::cek::{Code, Machine};
use amort_machine::{Limits, lower};
use amort_tracefmt::export::Picture;

use super::{example, export, recorded};
use crate::support::{Folder, repository};

/// The texts of a well-formed picture, whose boxes lie apart and inside it.
#[track_caller]
fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let named = |name| document.descendants().filter(move |it| it.has_tag_name(name));
    let corners = |rect: roxmltree::Node| {
        let [x, y, width, height] = ["x", "y", "width", "height"]
            .map(|name| rect.attribute(name).unwrap_or("0").parse::<f64>().unwrap());
        [x, y, x + width, y + height]
    };
    let rectangles: Vec<_> = named("rect").map(corners).collect();
    let (page, boxes) = rectangles.split_first().unwrap();
    for (at, a) in boxes.iter().enumerate() {
        assert!(a[0] >= 0.0 && a[1] >= 0.0 && a[2] < page[2] && a[3] < page[3], "{svg}");
        let is_apart = |b: &[f64; 4]| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1];
        assert!(boxes[..at].iter().all(is_apart), "{svg}");
    }
    named("text").map(|text| text.text().unwrap().to_owned()).collect()
}

fn count(texts: &[String], part: &str) -> usize {
    texts.iter().filter(|text| text.contains(part)).count()
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let folder = Folder::new();
    folder.example("credit-counter");
    folder.amort(&["run", "credit-counter.amort", "--record", "t"]).exits(0);
    let stored = std::fs::read_to_string(repository("docs/heap.svg")).unwrap();
    assert!(
        stored.replace('\r', "") == export(&folder, "svg", &[]),
        "make docs/heap.svg again, as docs/export.md says"
    );
}

#[test]
fn a_picture_has_each_live_cell_once_with_its_credits() {
    let folder = example("credit-counter");
    let shown = folder.json(&["show", "t", "--at", "end"], 0);
    let texts = texts(&export(&folder, "svg", &[]));
    let mut cells: Vec<_> = texts.iter().filter_map(|it| it.strip_prefix('@')).collect();
    cells.sort_by_key(|number| number.parse::<u64>().unwrap());
    let live = shown["heap"].as_array().unwrap().iter().map(|cell| cell["pointer"].to_string());
    assert_eq!(cells, live.collect::<Vec<_>>());
    assert_eq!([count(&texts, "lazy carry(•)"), count(&texts, "1 credit")], [2, 2]);

    let dot = export(&folder, "dot", &[]);
    assert_eq!(dot.matches(" -> ").count(), count(&texts, "•") + ["ones", "c1", "c2"].len());
    assert_eq!(dot.matches("1 credit").count(), 2);
}

#[test]
fn debits_heirs_running_thunks_and_the_last_step_show() {
    assert_eq!(count(&texts(&export(&example("debit-counter"), "svg", &[])), "owes 1"), 5);
    let stuck = texts(&export(&example("banker-counter-reused"), "svg", &[]));
    assert_eq!(count(&stuck, "stuck (no-credits)"), 1);

    let folder = recorded(
        "fn one() { 1 } fn leave(heir) { pass(heir); 0 }
         main under credit-inherit { let t = save(3, lazy leave(lazy one())); force(t); t }",
    );
    let end = texts(&export(&folder, "svg", &[]));
    assert_eq!([count(&end, "heir •"), count(&end, "2 credits")], [1, 1]);
    let forcing = export(&folder, "svg", &["--at", "4"]);
    assert_eq!(count(&texts(&forcing), "running leave"), 1);
    assert_eq!(count(&texts(&forcing), "(force) forces @1"), 1);
    assert_eq!(forcing.matches(r#"stroke-width="3""#).count(), 1);
}

#[test]
fn large_heaps_and_values_are_folded_and_sharing_shows() {
    let folder = recorded(
        "fn chain(n, rest) { if n == 0 { rest } else { chain(n - 1, fold(rest)) } }
         fn list(n, rest) { if n == 0 { rest } else { list(n - 1, n :: rest) } }
         fn double(n, x) { if n == 0 { x } else { double(n - 1, (x, x)) } }
         main { let cells = chain(50_000, ()); let items = list(50_000, []); let wide = double(60, 0); () }",
    );
    let svg = export(&folder, "svg", &["--most", "30"]);
    assert_eq!(svg.matches("<rect").count(), 1 + 30);
    assert_eq!(count(&texts(&svg), "not drawn: 49990 live cells"), 1);
    assert_eq!(count(&texts(&svg), "1 :: 2 :: 3"), 1);
    // The 60 levels of `wide` take a box each, not 2⁶⁰.
    let all = texts(&export(&folder, "svg", &["--most", "1000"]));
    assert_eq!(count(&all, "(0, 0)"), 1);
}

#[test]
fn users_text_stays_text() {
    let folder = Folder::new();
    let name = "a&b' é.amort";
    folder.write(name, "type T = Größe'(字); main { let 名 = fold(Größe'(|x| x)); 1 / 0 }");
    folder.amort(&["run", name, "--record", "t"]).exits(1);
    let texts = texts(&export(&folder, "svg", &[]));
    assert_eq!([name, "Größe'(<fn>)", "名"].map(|part| count(&texts, part)), [1; 3]);
    for line in export(&folder, "dot", &[]).lines().filter(|line| line.contains("label=<")) {
        let label = line.split_once("label=<").unwrap().1.strip_suffix(">];").unwrap();
        roxmltree::Document::parse(&format!("<label>{label}</label>")).unwrap();
    }
}

#[test]
fn every_example_is_drawn_cleanly_along_its_run() {
    for example in amort_examples::ALL {
        let module = lower::compile_text(example.text).unwrap();
        let main = module.main.unwrap();
        let mut machine =
            Machine::start(&Code::load(module.program).unwrap(), main.model, main.function);
        for steps in (0..8).map(|power| 3_u64.pow(power)) {
            machine.skip(steps, &Limits::default());
            assert!(!texts(&Picture::of(&machine, 40).svg()).is_empty());
        }
    }
}
