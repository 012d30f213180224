"""Headless Chromium that can reach loopback only. Names under .test lead there too."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service


def program(name):
    if not (path := shutil.which(name)):
        raise FileNotFoundError(f"{name} is not in PATH; scripts/test installs it")
    return path


def start():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    options.ignore_local_proxy_environment_variables()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "no-proxy-server", "hide-scrollbars",
                 "host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(f"--{flag}")
    # Chromium has no sandbox as root, or in a plain container.
    if os.geteuid() == 0 or os.path.exists("/.dockerenv") or os.path.exists("/run/.containerenv"):
        options.add_argument("--no-sandbox")
    return webdriver.Chrome(service=Service(program("chromedriver")), options=options)


def emulate(browser, width, height, scheme):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
