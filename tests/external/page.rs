//! The page of `--html`, as Chromium lays it out.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, Ran};

/// Shows the page in frames of a phone's and a desktop's width, opens all its details, and writes
/// what it measures into its own body.
const INSPECTOR: &str = r#"<!DOCTYPE html><meta charset="utf-8"><body><script>
const luminance = colour => {
  const [r, g, b] = colour.match(/[\d.]+/g).map(it => ((it / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
};
function inspect(view) {
  const page = view.document, all = selector => [...page.querySelectorAll(selector)];
  all('details').forEach(it => it.open = true);
  const behind = it => {
    const colour = view.getComputedStyle(it).backgroundColor;
    return colour == 'rgba(0, 0, 0, 0)' ? behind(it.parentElement) : luminance(colour);
  };
  const contrast = it => {
    const pair = [luminance(view.getComputedStyle(it).color), behind(it)];
    return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05);
  };
  const leavesItsPlot = it => {
    const inner = it.getBoundingClientRect(), outer = it.ownerSVGElement.getBoundingClientRect();
    return inner.left < outer.left - 1 || inner.right > outer.right + 1
      || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
  };
  const isDrawn = it => it.getBoundingClientRect().width > 50 && it.getBoundingClientRect().height > 10;
  return {
    width: view.innerWidth,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    brightness: behind(page.body),
    contrast: Math.min(...all('body *:not(svg, svg *)').map(contrast)),
    clipped: all('.plot svg *').filter(leavesItsPlot).length,
    loaded: view.performance.getEntriesByType('resource').map(it => it.name),
    active: all('script, img, iframe, object, [src], [onerror], [onload]').length,
    dangling: all('a').filter(it => !page.querySelector(it.getAttribute('href'))).length,
    drawn: ['.verdicts', '.plots svg', '.tree', '.pair svg', '.source', '.heap svg', 'pre']
      .filter(selector => all(selector).some(isDrawn)),
    text: page.body.innerText,
  };
}
const frames = [360, 1200].map(width => {
  const frame = document.createElement('iframe');
  frame.style = `border: 0; width: ${width}px; height: 800px`;
  frame.srcdoc = PAGE;
  return document.body.appendChild(frame);
});
onload = () => {
  const json = JSON.stringify(frames.map(it => inspect(it.contentWindow)));
  document.documentElement.textContent = [...new TextEncoder().encode(json)].join(' ');
};
</script>"#;

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--dump-dom",
];

/// What the inspector sees of `page.html`, at each width.
fn inspect(folder: &Folder, is_dark: bool) -> Vec<Value> {
    let page = Value::from(String::from_utf8(folder.read("page.html")).unwrap());
    let literal = page.to_string().replace('<', "\\u003c");
    folder.write("inspector.html", INSPECTOR.replace("PAGE", &literal));

    let (profile, mut chromium) = (Folder::new(), Command::new("chromium"));
    chromium.args(FLAGS).arg(format!("--user-data-dir={}", profile.path("").display()));
    chromium.arg(format!("--blink-settings=preferredColorScheme={}", u8::from(!is_dark)));
    // Chromium's sandbox refuses to run as root.
    if profile.path("").metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!("file://{}", folder.path("inspector.html").display()));
    let ran = Ran::of(chromium.output().expect("this test needs `chromium`")).exits(0);
    let bytes = ran.stdout.split(['<', '>', ' ']).filter_map(|word| word.parse().ok());
    serde_json::from_slice(&bytes.collect::<Vec<u8>>()).unwrap_or_else(|_| panic!("{}", ran.stderr))
}

/// Checks what must hold of every page, in both themes and at both widths, and gives its text.
fn readable_text(folder: &Folder) -> String {
    let mut text = String::new();
    for is_dark in [false, true] {
        let views = inspect(folder, is_dark);
        assert_eq!(views.iter().map(|it| &it["width"]).collect::<Vec<_>>(), [360, 1200]);
        for mut view in views {
            text = view["text"].take().as_str().unwrap().to_owned();
            let number = |name: &str| view[name].as_f64().unwrap();
            assert_eq!(number("brightness") < 0.1, is_dark, "{view}");
            assert!(number("contrast") >= 4.5, "{view}");
            assert_eq!(
                ["overflow", "clipped", "active", "dangling"].map(number),
                [0.0; 4],
                "{view}"
            );
            assert_eq!(
                ["loaded", "drawn"].map(|it| view[it].as_array().unwrap().len()),
                [0, 7],
                "{view}"
            );
        }
    }
    text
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
