"""The inspector page in Chromium, against the real binary. With SIDF_SCREENSHOTS set to a folder, it leaves pictures."""

import base64
import colorsys
import contextlib
import json
import os
import re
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

    def paste(self, text):
        """Gives the verdict."""
        self.browser.execute_script("arguments[0].select()", self.find("#paste"))
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})
        self.press(Keys.ENTER)
        return eventually(lambda: self.text("#verdict"))

    def clipboard(self):
        """Pastes it into the page, since only a secure page may ask for it."""
        self.find("#paste").clear()
        self.find("#paste").send_keys(Keys.CONTROL, "v")
        return self.find("#paste").get_property("value")

    def octets(self):
        return dict(zip(self.texts("#octets dt"), (text.replace(" ", "") for text in self.texts("#octets .hex"))))

    def test_a_nas_message_gives_its_supi_and_octets(self):
        with self.page():
            self.assertIn(SUPI, self.paste("7e 00 41 79 00 35 01722410f0ff0101" + SUCI.split("-")[-1]))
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
        with self.page(LAB + "home_networks: [{mcc: 274, mnc: '012'}]"):
            for paste, advice in ((SUCI.replace("-1-1-", "-1-9-"), "The ids loaded for Profile A: 1, 30."),
                                  (SUCI[:-2] + "00", "Compare the public key in the UE"),
                                  (SUCI[:-30], "Check that the paste is whole"),
                                  (SUCI.replace("274", "275"), "home_networks"),
                                  (SUCI.replace("-1-1-", "-7-1-"), "Its scheme is not served"),
                                  ("7e004179000bf200f110020040c0000001", "5G-GUTI"),
                                  ("a line\n".ljust(1000) * 70, "sidf scan")):
                self.assertIn(advice, self.paste(paste))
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
                command = command.replace("sidf", SIDF, 1)
                self.assertIn(PUBLIC_A, subprocess.run(command, shell=True, capture_output=True, text=True).stdout)
            own_key = json.loads(curl(self.port, "/sidf/v1/keys")[2])["keys"][0]["publicKey"]
            self.assertIn(own_key, self.paste(under_another_key("imsi-999700000000001")))
            self.assertIn("Id 2 belongs to Profile B, and the UE uses Profile A", self.paste(SUCI.replace("-1-1-", "-1-2-")))
            self.assertEqual(["pull request 791" in text for text in self.browser.execute_script(
                "return [...document.querySelectorAll('#keys details')].map((key) => key.textContent)")],
                [False, False, True, False, True])
            self.assertIn("should send scheme 1", self.paste(SUCI.replace("-1-1-", "-7-1-")))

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
            self.press(SUCI)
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
            self.find("#verdict .copyable > button").click()
            eventually(lambda: self.text("#announcement") == "SUPI copied")
            self.assertEqual(self.clipboard(), SUPI)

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
            if folder := os.environ.get("SIDF_SCREENSHOTS"):
                self.browser.save_screenshot(f"{folder}/{prefix}{name}.png")
            self.assertLessEqual(self.find("html").get_property("scrollWidth"), width)
            self.assertGreaterEqual(self.browser.execute_script(LEAST_CONTRAST), 4.5, prefix + name)
            grounds.add(self.find("body").value_of_css_property("background-color"))
        self.assertEqual(len(grounds), 2)
