//! Drives a headless Chromium through its DevTools protocol, on a pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Folder;

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
];

/// A browser that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(180);

/// Gives what must hold of every page in every view: see [`Browser::assert_readable`].
const LEGIBILITY: &str = r#"(() => {
  const all = selector => [...document.querySelectorAll(selector)];
  all('details').forEach(it => it.open = true);
  const luminance = colour => {
    const [r, g, b] = colour.match(/[\d.]+/g).map(it => ((it / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  const behind = it => {
    const colour = getComputedStyle(it).backgroundColor;
    return colour == 'rgba(0, 0, 0, 0)' ? behind(it.parentElement) : luminance(colour);
  };
  const contrast = it => {
    const pair = [luminance(getComputedStyle(it).color), behind(it)];
    return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05);
  };
  const [faintest] = all('body *:not(svg, svg *, input)').sort((a, b) => contrast(a) - contrast(b));
  return {
    width: innerWidth,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    isDark: behind(document.body) < 0.1,
    contrast: contrast(faintest),
    faintest: faintest.outerHTML.slice(0, 200),
  };
})()"#;

/// One tab. Any error in a page's script, and any request that a page makes, fails the test.
pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    is_loaded: bool,
    _profile: Folder,
}

impl Browser {
    pub fn new() -> Browser {
        // Chromium reads commands from descriptor 3, and answers on 4.
        let (profile, mut shell) = (Folder::new(), Command::new("sh"));
        shell.args(["-c", r#"exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null"#, "sh"]);
        shell.args(FLAGS).arg(format!("--user-data-dir={}", profile.path("").display()));
        // Chromium's sandbox refuses to run as root.
        if profile.path("").metadata().unwrap().uid() == 0 {
            shell.arg("--no-sandbox");
        }
        shell.arg("about:blank").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = shell.spawn().unwrap();
        let (sender, messages) = mpsc::channel();
        let answers = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        std::thread::spawn(move || {
            answers
                .map(|it| serde_json::from_slice(&it).unwrap())
                .try_for_each(|it| sender.send(it))
        });
        let mut browser = Browser {
            process,
            messages,
            session: None,
            calls: 0,
            is_loaded: false,
            _profile: profile,
        };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.view(1280, false);
        browser
    }

    /// Loads a file anew. `fragment` is empty, or begins with `#`.
    pub fn open(&mut self, file: &Path, fragment: &str) {
        for url in ["about:blank".to_owned(), format!("file://{}{fragment}", file.display())] {
            self.is_loaded = false;
            self.call("Page.navigate", json!({ "url": url }));
            while !self.is_loaded {
                self.receive();
            }
        }
    }

    #[track_caller]
    pub fn evaluate(&mut self, script: &str) -> Value {
        let request = json!({ "expression": script, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer.get("exceptionDetails").is_none(), "{answer}");
        answer["result"]["value"].take()
    }

    /// Presses a key such as `]`, `Tab` or `Shift+ArrowLeft`, as a keyboard would.
    pub fn press(&mut self, key: &str) {
        let (key, modifiers) = key.strip_prefix("Shift+").map_or((key, 0), |key| (key, 8));
        let (code, text) = match key {
            "Tab" => (9, ""),
            "Enter" => (13, "\r"),
            " " => (32, " "),
            "End" => (35, ""),
            "Home" => (36, ""),
            "ArrowLeft" => (37, ""),
            "ArrowRight" => (39, ""),
            character => (0, character),
        };
        for (kind, text) in [("keyDown", text), ("keyUp", "")] {
            let event = json!({
                "type": kind, "key": key, "text": text, "modifiers": modifiers, "windowsVirtualKeyCode": code,
            });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// In both themes, at a phone's and a desktop's width and with all details open: nothing is
    /// wider than the window, all text has contrast, and `inspect` is content.
    pub fn assert_readable(&mut self, mut inspect: impl FnMut(&mut Browser)) {
        for (width, is_dark) in [(360, false), (360, true), (1280, true), (1280, false)] {
            self.view(width, is_dark);
            let seen = self.evaluate(LEGIBILITY);
            assert!(seen["width"] == width && seen["isDark"] == is_dark, "{seen}");
            assert!(seen["overflow"] == 0 && seen["contrast"].as_f64() >= Some(4.5), "{seen}");
            inspect(self);
        }
    }

    fn view(&mut self, width: u32, is_dark: bool) {
        let size =
            json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", size);
        let scheme = json!({ "name": "prefers-color-scheme", "value": if is_dark { "dark" } else { "light" } });
        self.call("Emulation.setEmulatedMedia", json!({ "features": [scheme] }));
        self.evaluate(
            "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))",
        );
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.send(method, parameters).expect("this test needs `chromium`");
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message.get("error").is_none(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    fn send(&mut self, method: &str, parameters: Value) -> std::io::Result<()> {
        self.calls += 1;
        let mut request = json!({ "id": self.calls, "method": method, "params": parameters });
        self.session.iter().for_each(|session| request["sessionId"] = session.clone());
        self.process.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes())
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("an answer from `chromium`");
        let details = &message["params"];
        match message["method"].as_str().unwrap_or_default() {
            "Page.loadEventFired" => self.is_loaded = true,
            "Runtime.exceptionThrown" | "Page.javascriptDialogOpening" => panic!("{message}"),
            "Log.entryAdded" => assert_ne!(details["entry"]["level"], "error", "{message}"),
            "Network.requestWillBeSent" => assert_eq!(details["type"], "Document", "{message}"),
            _ => {}
        }
        message
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        if self.send("Browser.close", json!({})).is_err() || std::thread::panicking() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}
