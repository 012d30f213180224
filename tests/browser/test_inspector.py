"""The inspector page in Chromium, against the real binary. With SIDF_SCREENSHOTS set to a folder, it leaves pictures."""

import base64
import colorsys
import contextlib
import json
import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import chromium
from running import ROOT, SIDF, SUCI, curl, eventually, serving
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

PUBLIC_A = "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"
SUPI = "imsi-274012001002086"
POST_QUANTUM = "suci-0-001-01-0-c-1-" + "ab" * 1101
LAB = (ROOT / "config/sidf.yaml").read_text().replace(":7777", ":0").replace(":8080", ":0").replace("../keys", f"{ROOT}/keys")

# The least contrast, as WCAG 2 defines it, of any text against the colour behind it.
LEAST_CONTRAST = """
const luminance = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).map((c) => c / 255)
  .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4))
  .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
const ground = (node) => {
  const colour = getComputedStyle(node).backgroundColor;
  return colour === "rgba(0, 0, 0, 0)" ? ground(node.parentElement) : colour;
};
return Math.min(...[...document.querySelectorAll("body *")].filter((node) => node.innerText).map((node) => {
  const ratio = luminance(getComputedStyle(node).color) / luminance(ground(node));
  return Math.max(ratio, 1 / ratio);
}));
"""


def sidf(*arguments):
    return subprocess.run([SIDF, *arguments], capture_output=True, check=True, text=True).stdout.strip()


def run_as_pasted(command, text=""):
    """Runs a command of the page in a shell that has no sidf in its PATH, and gives its standard output."""
    return subprocess.run(["/bin/sh", "-c", command], input=text, capture_output=True, text=True, cwd="/",
                          env=os.environ | {"PATH": "/nonexistent"}).stdout


def conceal(supi, key_id, *options):
    return sidf("conceal", "-c", ROOT / "config/sidf.yaml", "--key-id", key_id, supi, *options)


def signed_token(key, **claims):
    def encoded(octets):
        return base64.urlsafe_b64encode(octets).rstrip(b"=")

    text = b".".join(encoded(json.dumps(part).encode()) for part in ({"alg": "RS256"}, claims))
    signature = subprocess.run(["openssl", "dgst", "-sha256", "-sign", key], input=text, capture_output=True, check=True)
    return (text + b"." + encoded(signature.stdout)).decode()


class Inspector(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = chromium.start()
        cls.addClassCleanup(cls.browser.quit)

    @contextlib.contextmanager
    def page(self, config=LAB, host="127.0.0.1"):
        """Fails on any error in the console but a refused request, and so on any breach of the page's policy."""
        with serving(config) as (self.process, ports):
            self.port = ports["ops"]
            self.origin = f"http://{host}:{self.port}"
            chromium.emulate(self.browser, 1200, 800, "light")
            self.browser.get(self.origin)
            eventually(lambda: self.text("#keys") and self.text("#counts"))
            yield
            self.browser.get("about:blank")
            self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["source"] != "network"], [])

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((node) => node.innerText)", selector)

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def tab_to(self, name):
        for _ in range(30):
            self.press(Keys.TAB)
            if self.browser.switch_to.active_element.accessible_name.startswith(name):
                return
        self.fail(f"Tab never reaches {name}")

    def insert(self, text):
        self.browser.execute_script("arguments[0].select()", self.find("#paste"))
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})

    def paste(self, text):
        """Replaces the text, presses Enter, and gives the verdict."""
        self.insert(text)
        self.press(Keys.ENTER)
        return eventually(lambda: self.text("#verdict"))

    def clipboard(self):
        """Pastes it into the page, since only a secure page may ask for it."""
        self.find("#paste").clear()
        self.find("#paste").send_keys(Keys.CONTROL, "v")
        return self.find("#paste").get_property("value")

    def copy(self, name):
        """Presses the button that copies `name`, in the verdict or under the open key, and gives what it put on the clipboard."""
        self.browser.execute_script("document.querySelector('#announcement').textContent = ''")
        self.find(f":is(#verdict, details[open]) [aria-label='Copy {name}']").click()
        eventually(lambda: self.text("#announcement") == f"{name} copied")
        return self.clipboard()

    def attempts(self):
        """How many SUCIs the service was asked to open."""
        return sum(map(int, re.findall(r"^sidf_deconceal_total\{.*\} (\d+)$", curl(self.port, "/metrics")[2], re.MULTILINE)))

    def await_refresh(self):
        """Returns once the page has fetched the counts anew, which it does every two seconds."""
        self.browser.execute_script("document.querySelector('#counts').replaceChildren()")
        eventually(lambda: self.text("#counts"))

    def screenshot(self, name):
        if folder := os.environ.get("SIDF_SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/{name}.png")

    def octets(self):
        return dict(zip(self.texts("#octets dt"), (text.replace(" ", "") for text in self.texts("#octets .hex"))))

    def test_a_nas_message_gives_its_supi_and_octets(self):
        with self.page():
            self.assertIn(SUPI, self.paste("7e 00 41 79 00 35 01722410f0ff0101" + SUCI.split("-")[-1]))
            self.assertRegex(self.text("#verdict"), f"^SUPI .*\n+{SUPI}")
            self.assertEqual(self.text("#recognised"), "read as a Registration Request")
            self.assertEqual(self.octets(), {
                "SUPI type": "01", "Home network": "722410", "Routing indicator": "f0ff", "Scheme": "01", "Key id": "01",
                "Ephemeral public key": SUCI[-90:-26], "Ciphertext": "cb02352410", "MAC tag": "cddd9e730ef3fa87"})
            colours = {box.value_of_css_property("background-color")
                       for box in self.browser.find_elements(By.CSS_SELECTOR, "#octets > div")}
            self.assertEqual(len(colours), 8)
            for colour in colours:
                hue = 360 * colorsys.rgb_to_hls(*(int(part) / 255 for part in re.findall(r"\d+", colour)[:3]))[0]
                self.assertTrue(200 < hue < 262, f"{colour} could pass for a status")
            self.assertEqual(self.texts("#forms code")[0], SUCI)
            loaded = self.browser.execute_script("return performance.getEntriesByType('resource').map((r) => r.name)")
            self.assertEqual({url.startswith(self.origin + "/") for url in loaded}, {True})

    def test_the_coloured_octets_of_each_kind_of_suci_are_its_nas_form(self):
        sucis = [conceal("nai-zoë.a@example.com", "2"), "suci-1-example.com-0-0-0-a.b", "suci-0-001-01-17-0-0-012345678",
                 "suci-0-001-01-0-7-1-aabb", "suci-1-example.com-0-c-1-" + "ab" * 1101, "suci-0-001-01-0-1-1-aa"]
        with self.page():
            for suci in sucis:
                self.paste(suci)
                inspection = json.loads(curl(self.port, "/sidf/v1/inspect", "-d", json.dumps({"suci": suci}))[2])
                self.assertEqual("".join(self.octets().values()), inspection["forms"]["nas"], suci)

    def test_each_refusal_says_what_to_try(self):
        with self.page(LAB + "home_networks: [{mcc: 274, mnc: '012', routing_indicators: ['0']}]"):
            for paste, advice in ((SUCI[:-2] + "00", "Compare the public key in the UE"),
                                  (SUCI[:-30], "Check that the paste is whole"),
                                  (SUCI.replace("274", "275"), "The home network is not served here"),
                                  (SUCI.replace("-0-1-1-", "-17-1-1-"), "The routing indicator is not served here"),
                                  (SUCI.replace("-1-1-", "-7-1-"), "Its scheme is not served"),
                                  ("hello", "sidf scan")):
                self.assertIn(advice, self.paste(paste))
                if advice.endswith("served here"):
                    self.assertEqual(self.text("#verdict h2"), advice)
            self.assertFalse(self.find("#details").is_displayed())
            self.process.kill()
            self.assertIn("No answer came from sidf", self.paste(SUCI))

    def test_the_verdict_on_a_wrong_key_has_the_key_the_cause_and_a_command_that_runs(self):
        def under_another_key(supi, *options):
            return sidf("conceal", supi, "--scheme", "A", "--key-id", "1", "--public-key", "09" + "00" * 31, *options)

        own = "{id: 1, scheme: A, network: 999-70, hex: '" + "1" * 64 + "'}"
        with self.page(LAB.replace("\nkeys:\n", f"\nkeys:\n  - {own}\n")):
            for suci in (under_another_key("nai-a@example.com", "--form", "nai"), under_another_key(SUPI),
                         under_another_key("imsi-001010123456789", "--form", "nai")):
                self.assertIn("403 INVALID_SCHEME_OUTPUT", self.paste(suci))
                key, command = self.texts("#verdict .copyable code")
                self.assertEqual(key, PUBLIC_A)
                self.assertIn(PUBLIC_A, run_as_pasted(command))
            own_key = json.loads(curl(self.port, "/sidf/v1/keys")[2])["keys"][0]["publicKey"]
            self.assertIn(own_key, self.paste(under_another_key("imsi-999700000000001")))
            self.assertEqual(["newer than 3.3.0" in text for text in self.browser.execute_script(
                "return [...document.querySelectorAll('#keys details')].map((key) => key.textContent)")],
                [False, False, True, False, True])
            self.assertIn("should send scheme 1", self.paste(SUCI.replace("-1-1-", "-7-1-")))

    def test_an_unknown_id_gets_the_ids_that_exist_and_what_to_change(self):
        with self.page():
            for key_id, change in ((9, "with id: 9 and scheme: A"), (2, "set the UE's protection scheme to 2")):
                verdict = self.paste(SUCI.replace("-1-1-", f"-1-{key_id}-"))
                self.assertIn("The ids that exist are 1 and 30 for Profile A; 2 and 27 for Profile B.", verdict)
                self.assertIn("set its key id to 1 or 30.", verdict)
                self.assertIn(change, verdict)
            self.screenshot("unknown-id")

    def test_a_temporary_identity_is_not_sent_back_for_the_message_that_it_came_in(self):
        with self.page():
            for paste in ("7e004179000bf200f110020040c0000001", "f200f110020040c0000001", "5g-guti-00101020040c0000001"):
                verdict = self.paste(paste)
                self.assertIn("Identity Response", verdict)
                self.assertNotIn("Registration Request", verdict)
            self.screenshot("guti")

    def test_a_long_paste_is_measured_in_its_own_octets_and_gets_a_command_that_opens_it(self):
        with self.page():
            # As JSON, each of these quotation marks takes two octets.
            self.assertIn(SUPI, self.paste(f"{SUCI}\n" + ('"' * 999 + "\n") * 60))
            log = f"{SUCI}\n" + "a line\n".ljust(1024) * 70
            self.assertIn("The paste has 71 KiB, and this page takes at most 64 KiB", self.paste(log))
            self.screenshot("too-long")
            self.assertIn(SUPI, run_as_pasted(self.text("#verdict .copyable code"), log))

    def test_a_suci_is_opened_once_and_only_when_asked_for(self):
        with self.page():
            self.find("#keys summary").click()
            self.copy("Public key")
            self.insert(SUCI[:-1])
            self.press(SUCI[-1])
            self.await_refresh()
            self.assertEqual((self.attempts(), self.text("#verdict")), (0, ""))
            self.press(Keys.ENTER)
            eventually(lambda: SUPI in self.text("#verdict"))
            self.await_refresh()
            self.assertEqual(self.attempts(), 1)

    def test_enter_on_empty_text_gives_a_hint(self):
        with self.page():
            self.press(Keys.ENTER)
            self.assertIn("Paste a SUCI above", self.text("#verdict"))
            self.screenshot("empty")

    def test_says_that_it_waits_for_a_service_that_hangs(self):
        with self.page():
            self.process.send_signal(signal.SIGSTOP)
            self.insert(SUCI)
            self.press(Keys.ENTER, Keys.ENTER)
            eventually(lambda: "Waiting for sidf" in self.text("#waiting"))
            self.screenshot("waiting")
            self.process.send_signal(signal.SIGCONT)
            eventually(lambda: SUPI in self.text("#verdict"))
            self.assertEqual((self.attempts(), self.text("#waiting")), (1, ""))

    def test_the_paste_is_still_there_after_a_link(self):
        with self.page():
            # An unload handler keeps Chromium from freezing the page, as a full cache or another browser would.
            self.browser.execute_script("window.wasLoadedBefore = true; addEventListener('unload', () => {})")
            self.insert(SUCI)
            self.find("a[href=metrics]").click()
            eventually(lambda: "sidf_deconceal_total" in self.browser.page_source)
            self.browser.back()
            eventually(lambda: self.text("#keys"))
            self.assertIsNone(self.browser.execute_script("return window.wasLoadedBefore"))
            self.assertEqual(self.find("#paste").get_property("value"), SUCI)
            self.assertEqual(self.attempts(), 0)

    def test_the_keys_follow_a_restart(self):
        with self.page():
            self.find("#keys summary").click()
            self.assertIn(PUBLIC_A, self.paste(SUCI[:-2] + "00"))
            self.process.kill()
            self.process.wait()
            own_key = f"keys: [{{id: 1, scheme: A, hex: '{'1' * 64}'}}]\n"
            with serving(f"sbi: {{listen: 127.0.0.1:0}}\nops: {{listen: 127.0.0.1:{self.port}, api: true}}\n{own_key}"):
                current = json.loads(curl(self.port, "/sidf/v1/keys")[2])["keys"][0]["publicKey"]
                eventually(lambda: current in self.text("#keys"))
                self.assertNotIn(PUBLIC_A, self.browser.page_source)
                self.assertEqual(self.copy("Public key"), current)

    def test_check_ue_takes_what_each_button_copies(self):
        with self.page(), tempfile.NamedTemporaryFile("w") as file:
            for key_id, summary in zip((1, 2), self.browser.find_elements(By.CSS_SELECTOR, "#keys summary")):
                summary.click()
                self.assertRegex(self.text("#keys details[open]"), "pySim: .*EF.SUCI_Calc_Info.*update_binary_decoded")
                for name, reported_as in (("UERANSIM",) * 2, ("PacketRusher",) * 2, ("pySim", "EF.SUCI_Calc_Info")):
                    Path(file.name).write_text(self.copy(name))
                    self.assertRegex(sidf("check", "-c", ROOT / "config/sidf.yaml", "--ue", file.name),
                                     f": {reported_as}\n.*key id {key_id}: the core opens these SUCIs")
                summary.click()

    def test_a_nai_that_it_printed_leads_back_to_the_supi(self):
        with self.page():
            self.paste(SUCI)
            self.assertNotIn("not valid", self.paste(self.texts("#forms code")[1]))
            self.assertEqual(self.texts("#verdict button"), ["Open with MNC 12", "Open with MNC 012"])
            self.screenshot("nai")
            self.find("#verdict button:last-child").click()
            eventually(lambda: SUPI in self.text("#verdict"))
            self.paste("suci-0-274-012-0-0-0-001002086")
            self.assertIn("how long the MNC is", self.paste(self.texts("#forms code")[1]))

    def test_warns_of_an_imsi_that_may_be_cut(self):
        with self.page():
            self.assertIn("may have been cut short", self.paste("[amf] INFO: [suci-0-001-01-0-0-0-01234] Unknown UE"))
            self.assertNotIn("cut", self.paste("[amf] INFO: [suci-0-001-01-0-0-0-0123456789] Unknown UE"))

    def test_garbage_gets_one_message_with_a_next_step(self):
        with self.page():
            verdicts = {self.paste(text) for text in ("hello", "hello, world", "deadbeef", "12345", "a@b.c", "{}")}
            self.assertEqual(len(verdicts), 1, verdicts)
            self.assertIn("sidf scan", verdicts.pop())

    def test_a_clipped_field_offers_the_rest(self):
        def offers():
            return self.texts("#octets .clip > button:not([hidden])")

        with self.page():
            self.paste(POST_QUANTUM)
            self.assertEqual(eventually(offers), ["Show all"])
            field = self.find("#octets .encapsulation .hex")
            self.assertLess(field.get_property("clientHeight"), field.get_property("scrollHeight"))
            self.find("#octets .encapsulation button").click()
            self.assertEqual(field.get_property("clientHeight"), field.get_property("scrollHeight"))
            self.assertEqual(offers(), ["Show less"])

    def test_a_nai_whose_mnc_only_the_key_settles_is_opened(self):
        with self.page():
            self.assertIn("imsi-001010123456789", self.paste(conceal("imsi-001010123456789", "1", "--form", "nai")))

    def test_markup_in_a_paste_stays_text(self):
        supi = "nai-&lt`x`&amp@example.com"
        with self.page():
            self.assertIn(supi, self.paste(f"<b>{conceal(supi, '1')}</b> <img src=x onerror=alert(1)>"))
            self.assertIn(supi, self.paste(sidf("conceal", "--scheme", "null", supi)))
            self.assertIn("&lt`x`&amp", self.text("#octets"))
            self.assertIn("&lt`x`&amp", self.text("#forms"))
            self.assertIn("No SUCI could be read", self.paste("suci-0-<b>001</b>-01-<img/src=x>"))
            self.assertEqual(self.texts("main b, main img"), [])

    def test_works_by_keyboard(self):
        with self.page():
            self.press(SUCI, Keys.ENTER)
            eventually(lambda: SUPI in self.text("#verdict"))
            self.press(Keys.BACKSPACE)
            self.assertNotIn(SUPI, self.text("#verdict"))
            self.tab_to("Log line")
            self.press(Keys.ENTER)
            eventually(lambda: SUPI in self.text("#verdict"))
            self.tab_to("Id 2 ")
            self.press(Keys.ENTER)
            self.tab_to("Copy PacketRusher")
            self.press(Keys.SPACE)
            eventually(lambda: self.text("#announcement") == "PacketRusher copied")
            self.assertEqual(self.clipboard().strip(),
                             sidf("keys", "-c", ROOT / "config/sidf.yaml", "--id", "2", "--format", "packetrusher"))

    def test_counts_follow_other_callers(self):
        with self.page():
            curl(self.port, "/sidf/v1/deconceal-batch", "-d", json.dumps({"sucis": [SUCI, conceal(SUPI, "2"), "x"]}))
            eventually(lambda: self.texts("#counts .count") == ["2", "0", "0", "0", "0", "1", "0"])

    def test_without_the_api_it_shows_fields_but_no_supi_or_key(self):
        with self.page(LAB.replace("api: true", "api: false")):
            self.assertIn("ops.api: true", self.paste(SUCI))
            self.assertEqual(self.texts("#verdict .copyable"), [], "no command can run without the configuration's path")
            self.assertEqual(self.octets()["Key id"], "01")
            self.assertNotIn(SUPI, self.browser.page_source)
            self.assertEqual(self.texts("#keys details"), [])

    def test_asks_for_a_token_where_the_api_does(self):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run("openssl genrsa -out key 2048 && openssl pkey -in key -pubout -out public", shell=True,
                           cwd=folder, check=True, capture_output=True)
            with self.page(LAB.replace("sbi:\n", f"sbi:\n  oauth2: {{public_key: {folder}/public}}\n")):
                self.assertIn("needs an access token", self.paste(SUCI))
                self.assertEqual(self.texts("#keys details"), [])
                token = signed_token(Path(folder, "key"), aud="UDM", scope="nudm-ueid", exp=int(time.time()) + 600)
                self.find("#token").send_keys(f"Bearer {token}", Keys.ENTER)
                eventually(lambda: SUPI in self.text("#verdict"))
                self.assertEqual(len(self.texts("#keys details")), 4)

    def test_another_name_for_its_address_gets_the_api_only_from_ops_hosts(self):
        config = LAB.replace("ops:\n", "ops:\n  hosts: [lab.test]\n")
        with self.page(config, "other.test"):
            self.assertIn("ops.hosts", self.paste(SUCI))
            status = self.browser.execute_script(
                "return fetch('nudm-ueid/v1/deconceal', {method: 'POST', body: '{}'}).then((answer) => answer.status)")
            self.assertEqual(status, 403)
        with self.page(config, "lab.test"):
            self.assertIn(SUPI, self.paste(SUCI))
            self.assertEqual(self.copy("SUPI"), SUPI)

    def test_is_legible_in_both_colour_schemes_and_at_phone_width(self):
        with self.page():
            sucis = conceal(SUPI, "1", "-n", "40").split() + [SUCI.replace("-1-1-", "-1-9-")] * 5 + [SUCI[:-2] + "00"] * 2
            curl(self.port, "/sidf/v1/deconceal-batch", "-d", json.dumps({"sucis": sucis}))
            self.find("#examples button").click()
            eventually(lambda: SUPI in self.text("#verdict") and "41" in self.text("#counts"))
            self.find("#keys summary").click()
            self.assert_legible("")
            for prefix, suci in (("wrong-key-", SUCI[:-2] + "00"), ("long-", POST_QUANTUM)):
                self.paste(suci)
                self.assert_legible(prefix)

    def assert_legible(self, prefix):
        grounds = set()
        for name, width, height, scheme in (("light", 1200, 1075, "light"), ("dark", 1200, 1075, "dark"),
                                            ("phone", 320, 2000, "light")):
            chromium.emulate(self.browser, width, height, scheme)
            self.screenshot(prefix + name)
            self.assertLessEqual(self.find("html").get_property("scrollWidth"), width)
            self.assertGreaterEqual(self.browser.execute_script(LEAST_CONTRAST), 4.5, prefix + name)
            grounds.add(self.find("body").value_of_css_property("background-color"))
        self.assertEqual(len(grounds), 2)
