//! Drives headless Chromium through its DevTools protocol, over a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Whether a program that judges our output is there. The gate installs them all, and sets
/// `ENDPOS_NEEDS_JUDGES`, so that no test is skipped there.
pub(crate) fn is_installed(program: &str, version_flag: &str) -> bool {
    let is_installed = Command::new(program).arg(version_flag).output().is_ok();
    if !is_installed {
        assert!(std::env::var_os("ENDPOS_NEEDS_JUDGES").is_none(), "{program} is not installed");
        eprintln!("skipped: {program} is not installed");
    }
    is_installed
}

/// Chromium reads commands from descriptor 3, and answers on 4. Root cannot use its sandbox.
const LAUNCH: &str = r#"
    [ "$(id -u)" = 0 ] && set -- --no-sandbox "$@"
    exec chromium --headless --remote-debugging-pipe --window-size=1366,768 --disable-gpu \
        --disable-quic --no-first-run --disable-background-networking --disable-component-update \
        --disable-sync "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1
"#;

/// One tab. Any error in a page's script, any dialog and any request for another file fails the test.
pub(crate) struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    folder: TempDir,
    session: Value,
    calls: usize,
    is_loaded: bool,
}

impl Browser {
    pub(crate) fn start() -> Option<Self> {
        is_installed("chromium", "--version").then(|| {
            let folder = TempDir::new().unwrap();
            let profile = format!("--user-data-dir={}", folder.path().join("profile").display());
            let mut command = Command::new("sh");
            command
                .args(["-c", LAUNCH, "sh", &profile])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped());
            let mut process = command.spawn().unwrap();
            let answers = BufReader::new(process.stdout.take().unwrap());
            let mut browser =
                Self { process, answers, folder, session: Value::Null, calls: 0, is_loaded: false };

            let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
            let attach = json!({"targetId": tab["targetId"], "flatten": true});
            browser.session = browser.call("Target.attachToTarget", attach)["sessionId"].take();
            for domain in ["Page", "Runtime", "Network", "Log"] {
                browser.call(&format!("{domain}.enable"), json!({}));
            }
            browser
        })
    }

    fn receive(&mut self) -> Value {
        let mut bytes = Vec::new();
        self.answers.read_until(0, &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "Chromium has ended");
        let message: Value = serde_json::from_slice(&bytes).unwrap();
        match message["method"].as_str().unwrap_or_default() {
            "Runtime.exceptionThrown" | "Page.javascriptDialogOpening" => panic!("{message}"),
            "Log.entryAdded" => {
                assert_ne!(message["params"]["entry"]["level"], "error", "{message}")
            }
            "Network.requestWillBeSent" => {
                assert_eq!(message["params"]["type"], "Document", "{message}")
            }
            "Page.loadEventFired" => self.is_loaded = true,
            _ => {}
        }
        message
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        write!(self.process.stdin.as_mut().unwrap(), "{request}\0").unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{message}");
                return message["result"].take();
            }
        }
    }

    /// Opens a new file. `ending` is its extension, and then perhaps a `#` and more.
    pub(crate) fn open(&mut self, contents: &str, ending: &str) {
        let address = format!("{}/{}.{ending}", self.folder.path().display(), self.calls);
        std::fs::write(address.rsplit_once('#').map_or(&*address, |(path, _)| path), contents)
            .unwrap();
        self.is_loaded = false;
        self.call("Page.navigate", json!({"url": format!("file://{address}")}));
        // The first load to be heard of may be that of the blank tab.
        loop {
            while !std::mem::take(&mut self.is_loaded) {
                self.receive();
            }
            if self.run("location.protocol + document.readyState") == "file:complete" {
                return;
            }
        }
    }

    /// The value of an expression in which `all(selector)` lists the elements that can be seen.
    pub(crate) fn run(&mut self, expression: &str) -> Value {
        let all =
            "(s) => [...document.querySelectorAll(s)].filter((e) => e.getClientRects().length)";
        let expression = format!("((all) => ({expression}))({all})");
        let mut answer =
            self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].take()
    }

    pub(crate) fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({"type": kind, "key": key}));
        }
    }

    /// Types into the element that has the focus.
    pub(crate) fn write(&mut self, text: &str) {
        self.call("Input.insertText", json!({"text": text}));
    }

    pub(crate) fn resize(&mut self, width: u32, height: u32) {
        let screen =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// Sends mouse events to the middle of the first element that can be seen.
    fn mouse(&mut self, selector: &str, kinds: &[&str]) {
        let rect = self.run(&format!("all({selector:?})[0].getBoundingClientRect().toJSON()"));
        let [x, y] = [("left", "right"), ("top", "bottom")]
            .map(|(a, b)| rect[a].as_f64().unwrap().midpoint(rect[b].as_f64().unwrap()));
        for kind in kinds {
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub(crate) fn point_at(&mut self, selector: &str) {
        self.mouse(selector, &["mouseMoved"]);
    }

    pub(crate) fn click(&mut self, selector: &str) {
        self.mouse(selector, &["mousePressed", "mouseReleased"]);
    }
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = std::io::copy(&mut self.answers, &mut std::io::sink());
        let _ = self.process.wait();
    }
}
