//! Drives a headless Chromium through the DevTools protocol, over a pipe and with no network.
//!
//! Set `LANDIN_SCREENSHOTS` to a folder to keep a picture of each state that a test shows.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use tempfile::TempDir;

#[derive(Clone, Copy, Debug)]
pub enum Scheme {
    Light,
    Dark,
}

/// One page in a browser of its own.
pub struct Page {
    browser: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    events: Vec<Value>,
    sent: u64,
    folder: TempDir,
}

impl Page {
    /// Opens what `landin` prints for these arguments.
    pub fn printed_by(arguments: &[&str]) -> Self {
        let landin = Command::new(env!("CARGO_BIN_EXE_landin")).args(arguments).output().unwrap();
        assert!(!landin.stdout.is_empty(), "{}", String::from_utf8_lossy(&landin.stderr));
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("page.html");
        std::fs::write(&file, landin.stdout).unwrap();

        let mut page = Self::start(folder);
        let target = page.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        page.session = Some(page.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network"] {
            page.call(&format!("{domain}.enable"), json!({}));
        }
        page.resize(1200, 800);
        page.call("Page.navigate", json!({"url": format!("file://{}", file.display())}));
        page.wait_until("location.protocol == 'file:' && document.readyState == 'complete'");
        page
    }

    fn start(folder: TempDir) -> Self {
        // Chromium reads commands from descriptor 3, and writes replies to 4.
        let mut browser = Command::new("sh")
            .args(["-c", "exec chromium \"$@\" 3<&0 4>&1 >/dev/null 2>&1 </dev/null", "sh"])
            .args(["--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-pipe"])
            .args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"])
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(browser.stdout.take().unwrap());
        Self { browser, replies, session: None, events: Vec::new(), sent: 0, folder }
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut command = json!({"id": self.sent, "method": method, "params": params});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        write!(self.browser.stdin.as_ref().unwrap(), "{command}\0")
            .expect("is chromium installed?");
        loop {
            let mut message = Vec::new();
            self.replies.read_until(0, &mut message).unwrap();
            assert_eq!(message.pop(), Some(0), "chromium has gone; is it installed?");
            let mut message: Value = serde_json::from_slice(&message).unwrap();
            if message["id"] == self.sent {
                assert!(message["error"].is_null(), "{method}: {}", message["error"]);
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// The value of a JavaScript expression, once it is settled.
    pub fn eval(&mut self, expression: &str) -> Value {
        let params = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut reply = self.call("Runtime.evaluate", params);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {}", reply["exceptionDetails"]);
        reply["result"]["value"].take()
    }

    /// The visible text of the first element that a selector matches.
    pub fn text(&mut self, selector: &str) -> String {
        let text = self.eval(&format!("document.querySelector({}).innerText", json!(selector)));
        text.as_str().unwrap_or_default().to_owned()
    }

    pub fn wait_until(&mut self, condition: &str) {
        for _ in 0..600 {
            if self.eval(condition) == true {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        panic!("never true: {condition}");
    }

    /// Presses a key, named as `KeyboardEvent.key` names it.
    pub fn press(&mut self, key: &str) {
        let (code, text) = match key {
            "Tab" => (9, ""),
            "Enter" => (13, "\r"),
            "PageUp" => (33, ""),
            "PageDown" => (34, ""),
            "End" => (35, ""),
            "Home" => (36, ""),
            "ArrowLeft" => (37, ""),
            "ArrowUp" => (38, ""),
            "ArrowRight" => (39, ""),
            "ArrowDown" => (40, ""),
            character => (character.as_bytes()[0].to_ascii_uppercase(), character),
        };
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let metrics =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    pub fn prefer(&mut self, scheme: Scheme) {
        let value = format!("{scheme:?}").to_lowercase();
        let features = json!({"features": [{"name": "prefers-color-scheme", "value": value}]});
        self.call("Emulation.setEmulatedMedia", features);
    }

    pub fn screenshot(&mut self, name: &str) {
        let Some(folder) = std::env::var_os("LANDIN_SCREENSHOTS") else { return };
        let clip = self.eval(
            "({x: 0, y: 0, scale: 1, width: innerWidth, height: document.documentElement.scrollHeight})",
        );
        let shot = self
            .call("Page.captureScreenshot", json!({"captureBeyondViewport": true, "clip": clip}));
        let png = BASE64_STANDARD.decode(shot["data"].as_str().unwrap()).unwrap();
        std::fs::write(Path::new(&folder).join(format!("{name}.png")), png).unwrap();
    }

    /// What every page must do: fetch nothing, throw nothing, follow the reader's colour scheme, and
    /// fit a narrow window.
    pub fn assert_well_behaved(&mut self, name: &str) {
        for (scheme, width) in [(Scheme::Dark, 1200), (Scheme::Light, 360), (Scheme::Light, 1200)] {
            self.prefer(scheme);
            self.resize(width, 800);
            let brightness = |property| {
                format!("getComputedStyle(document.body).{property}.match(/\\d+/g)[1] * 1")
            };
            let ink_is_lighter =
                format!("{} > {}", brightness("color"), brightness("backgroundColor"));
            assert_eq!(self.eval(&ink_is_lighter), matches!(scheme, Scheme::Dark), "{scheme:?}");
            self.screenshot(&format!("{name}-{scheme:?}-{width}").to_lowercase());
            let overflows = self.eval("document.documentElement.scrollWidth > innerWidth");
            assert_eq!(overflows, false, "wider than a window of {width}");
        }
        let own_file = format!("file://{}", self.folder.path().join("page.html").display());
        for event in &self.events {
            assert_ne!(event["method"], "Runtime.exceptionThrown", "{event}");
            if let Some(url) = event["params"]["request"]["url"].as_str() {
                assert!(url == own_file || url.starts_with("data:"), "the page fetched {url}");
            }
        }
    }
}

impl Drop for Page {
    /// Chromium ends when its pipe closes, which `wait` does first.
    fn drop(&mut self) {
        let _ = self.browser.wait();
    }
}
