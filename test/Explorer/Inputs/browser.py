"""Drives headless Chromium through its debugging pipe. It opens no socket."""
import base64
import json
import os
import select
import shutil
import subprocess
import tempfile
from pathlib import Path

PATIENCE_SECONDS = 120
KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "PageDown": 34, "End": 35, "Home": 36,
             "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
SETTLE = """(async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const view = () => document.getElementById('view');
  for (let tries = 0; view()?.getAttribute('aria-busy') !== 'false'; ++tries) {
    if (tries > 3000) throw new Error('the view never opens');
    await frame();
  }
  await frame(); await frame();
})()"""


class Browser:
    def __init__(self, width=1440, height=860):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.problems, self.requests = [], []
        self.unread, self.sent, self.session = b"", 0, None
        command = [shutil.which("chromium") or "chromium", "--headless",
                   "--disable-gpu", "--no-first-run", "--disable-background-networking",
                   "--disable-component-update", "--disable-sync", "--disable-quic",
                   "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe",
                   f"--user-data-dir={self.profile.name}",
                   *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        # Chromium wants the pipe on descriptors 3 and 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", *command],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
            bufsize=0)
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target,
                                 flatten=True)["sessionId"]
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=False)

    def close(self):
        self.process.terminate()
        self.process.communicate()
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            ready = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0]
            piece = os.read(self.process.stdout.fileno(), 1 << 20) if ready else b""
            assert piece, f"Chromium does not answer; {self.problems}"
            self.unread += piece
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        if message.get("method") in ("Runtime.exceptionThrown", "Log.entryAdded",
                                     "Page.javascriptDialogOpening"):
            self.problems.append(message["params"])
        elif message.get("method") == "Network.requestWillBeSent":
            self.requests.append(message["params"]["request"]["url"])
        return message

    def call(self, method, **parameters):
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": parameters}
        if self.session:
            message["sessionId"] = self.session
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.sent:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, awaitPromise=True,
                          returnByValue=True)
        assert "exceptionDetails" not in reply, (reply, self.problems)
        return reply["result"].get("value")

    def settle(self):
        self.evaluate(SETTLE)
        assert not self.problems, self.problems

    def open(self, page, address=""):
        for url in ("about:blank", f"{Path(page).resolve().as_uri()}#{address}"):
            self.call("Page.navigate", url=url)
        self.settle()

    def prefer(self, scheme):
        self.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": scheme}])

    def press(self, *keys):
        for key in keys:
            code = KEY_CODES.get(key, 0)
            text = {"text": "\r"} if key == "Enter" else {} if code else {"text": key}
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key,
                          windowsVirtualKeyCode=code, **text)
            self.settle()

    def click(self, selector, text=""):
        """With the mouse, on the first match whose text starts so."""
        x, y = self.evaluate(f"""(() => {{
          const found = [...document.querySelectorAll({json.dumps(selector)})]
              .find(e => e.textContent.startsWith({json.dumps(text)}));
          found.scrollIntoView({{block: 'center', inline: 'nearest'}});
          const box = found.getBoundingClientRect();
          return [box.x + Math.min(20, box.width / 2), box.y + box.height / 2];
        }})()""")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left",
                      clickCount=1)
        self.settle()

    def choose(self, menu, option):
        self.evaluate(f"""(() => {{
          const menu = document.getElementById({json.dumps(menu)});
          menu.value = {json.dumps(option)};
          if (menu.selectedIndex < 0) throw new Error('no such option');
          menu.dispatchEvent(new Event('change'));
        }})()""")
        self.settle()

    def texts(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})]"
                             ".map(e => e.textContent)")

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def screenshot(self, path):
        picture = self.call("Page.captureScreenshot")["data"]
        Path(path).write_bytes(base64.b64decode(picture))
