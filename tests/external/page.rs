//! The page of `--html`, as Chromium lays it out.

use serde_json::json;

use crate::browser::Browser;
use crate::support::Folder;

const INSPECTOR: &str = r#"(() => {
  const all = selector => [...document.querySelectorAll(selector)];
  const leavesItsPlot = it => {
    const inner = it.getBoundingClientRect(), outer = it.ownerSVGElement.getBoundingClientRect();
    return inner.left < outer.left - 1 || inner.right > outer.right + 1
      || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
  };
  const isDrawn = it => it.getBoundingClientRect().width > 50 && it.getBoundingClientRect().height > 10;
  return {
    clipped: all('.plot svg *').filter(leavesItsPlot).length,
    active: all('script, img, iframe, object, [src], [onerror], [onload]').length,
    dangling: all('a').filter(it => !document.querySelector(it.getAttribute('href'))).length,
    missing: ['.verdicts', '.plots svg', '.tree', '.pair svg', '.source', '.heap svg', 'pre']
      .filter(selector => !all(selector).some(isDrawn)),
  };
})()"#;

/// Checks what must hold of every page, in both themes and at both widths, and gives its text.
fn readable_text(folder: &Folder) -> String {
    let mut browser = Browser::new();
    browser.open(&folder.path("page.html"), "");
    let faultless = json!({ "clipped": 0, "active": 0, "dangling": 0, "missing": [] });
    browser.assert_readable(|browser| assert_eq!(browser.evaluate(INSPECTOR), faultless));
    browser.evaluate("document.body.innerText").as_str().unwrap().to_owned()
}

#[test]
fn markup_in_a_source_and_in_its_name_stays_text() {
    let (folder, file) = (Folder::new(), "<img src=x onerror=f()> & \"q\".amort");
    let (comment, name) =
        ("// </td></table><script>f()</script> &lt; <!--", "a_long_name_".repeat(12));
    folder.write(
        file,
        format!(
            "fn push(t) {{ lazy size(t) }}
             fn size(t) {{ force(t) + 1 }} {comment}
             fn {name}(t) {{ force(t) }}
             claim {name} {{ start memo(0); op push(t) costs 1 becomes #t + 1; query {name}(t) costs 40; }}"
        ),
    );
    folder.amort(&["check", file, "--budget", "20_000", "--html", "page.html"]).exits(1);
    let text = readable_text(&folder);
    assert!(text.contains(file) && text.contains(comment), "{text}");
}

#[test]
fn an_audit_reads_well_and_ocaml_runs_its_program() {
    let folder = Folder::new();
    folder.write("deque.ml", include_str!("../../examples/ocaml/deque.ml"));
    folder.amort(&["audit", "deque.ml", "--html", "page.html"]).exits(1);
    let text = readable_text(&folder);
    assert!(text.contains("pop_front is O(n) with reuse, not O(1)"), "{text}");

    let program = &text[text.find("let empty = Deque").unwrap()..];
    let program = &program[..program.find("pop_back is O(n)").unwrap()];
    assert!(program.lines().count() < 20, "{program}");
    folder.write("repeat.ml", program);
    folder.shell("ocamlc deque.ml repeat.ml -o repeat && ./repeat").exits(0);
    assert!(folder.json(&["run", "repeat.ml"], 0)["cost"].as_u64() > Some(100_000));
}
