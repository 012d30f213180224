import json
import re
import socket
import subprocess
import tempfile
import unittest
from pathlib import Path

import yaml
from running import KEYS, ROOT, SUCI, curl, eventually, serving, started

ALERTS = ROOT / "deploy/monitoring/alerts.yaml"
RULES = yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]
DASHBOARD = json.loads((ROOT / "deploy/monitoring/dashboard.json").read_text())

# For each alert, series that are well and series that are not.
SCENARIOS = {
    "SidfDown": {'up{job="sidf"}': ("1+0x20", "0+0x20")},
    "SidfNotReady": {"sidf_ready": ("1+0x20", "0+0x20")},
    "SidfHsmDown": {"sidf_hsm_up": ("1+0x20", "0+0x20")},
    "SidfCertificateExpiring": {"sidf_certificate_expiry_timestamp_seconds": ("1300000+0x20", "1200000+0x20")},
    "SidfKeyUnavailable": {'sidf_deconceal_total{result="unavailable"}': ("5+0x20", "0+5x20")},
    "SidfAuditUnwritable": {"sidf_audit_writable": ("1+0x20", "0+0x20")},
    "SidfUpstreamDown": {"sidf_gateway_upstream_up": ("1+0x20", "0+0x20")},
    "SidfOverloaded": {'sidf_responses_total{status="503"}': ("0+1x20", "0+600x20")},
    "SidfSlow": {'sidf_deconceal_duration_seconds_bucket{le="0.1"}': ("0+100x20", "0+90x20"),
                 'sidf_deconceal_duration_seconds_bucket{le="0.25"}': ("0+100x20", "0+100x20"),
                 'sidf_deconceal_duration_seconds_bucket{le="+Inf"}': ("0+100x20", "0+100x20")},
    "SidfManySucisRefused": {'sidf_deconceal_total{result="ok"}': ("0+100x20", "0+100x20"),
                             'sidf_deconceal_total{result="unknown_key"}': ("0+1x20", "0+100x20")},
    "SidfReloadFailed": {"sidf_last_reload_successful": ("1+0x20", "0+0x20")},
    "SidfNotRegistered": {"sidf_nrf_registered": ("1+0x20", "0+0x20")},
}


def scenario(alert, failing):
    series = [{"series": name, "values": values[failing]} for name, values in SCENARIOS[alert].items()]
    query = {"expr": f'count(ALERTS{{alertname="{alert}",alertstate="firing"}})', "eval_time": "15m",
             "exp_samples": [{"labels": "{}", "value": 1}] if failing else []}
    return {"interval": "1m", "input_series": series, "promql_expr_test": [query]}


class Monitoring(unittest.TestCase):
    def promtool(self, *arguments, stdin=""):
        result = subprocess.run(["promtool", *arguments], input=stdin, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_each_alert_fires_when_it_should_and_only_then(self):
        self.promtool("check", "rules", ALERTS)
        tests = [scenario(rule["alert"], failing) for rule in RULES for failing in (False, True)]
        with tempfile.NamedTemporaryFile("w") as file:
            yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": tests}, file)
            self.promtool("test", "rules", file.name)

    def test_every_query_of_the_dashboard_finds_data_in_a_real_prometheus(self):
        with socket.socket() as absent_peer, tempfile.TemporaryDirectory() as folder:
            absent_peer.bind(("127.0.0.1", 0))
            peer = f"http://127.0.0.1:{absent_peer.getsockname()[1]}"
            subprocess.run("openssl req -x509 -newkey ed25519 -nodes -subj /CN=sidf -keyout key -out cert".split(),
                           cwd=folder, check=True, capture_output=True)
            config = (f"sbi: {{listen: 127.0.0.1:0, tls: {{cert: {folder}/cert, key: {folder}/key}}}}\n"
                      f"ops: {{listen: 127.0.0.1:0}}\nnrf: {{uri: '{peer}'}}\n"
                      f"gateway: {{listen: 127.0.0.1:0, upstream: '{peer}'}}\naudit: {{file: audit.jsonl}}\n{KEYS}")
            with serving(config) as (_, ports):
                metrics = curl(ports["ops"], "/metrics")[2]
                self.promtool("check", "metrics", stdin=metrics)
                for rule in RULES:
                    # HsmReadiness has an HSM, and reads its series.
                    for name in set(re.findall(r"sidf_\w+", rule["expr"])) - {"sidf_hsm_up"}:
                        self.assertRegex(metrics, rf"(?m)^{name}[ {{]")
                self.run_queries(ports, Path(folder))

    def run_queries(self, ports, folder):
        job = {"job_name": "sidf", "scrape_interval": "500ms", "static_configs": [{"targets": [f"127.0.0.1:{ports['ops']}"]}]}
        (folder / "prometheus.yaml").write_text(yaml.safe_dump({"scrape_configs": [job], "rule_files": [str(ALERTS)]}))
        log = folder / "log"
        with started(["prometheus", f"--config.file={folder}/prometheus.yaml", f"--storage.tsdb.path={folder}/data",
                      "--web.listen-address=127.0.0.1:0"], log):
            eventually(lambda: "Server is ready" in log.read_text())
            port = re.search(r'"Listening on" address=127.0.0.1:(\d+)', log.read_text())[1]

            def finds_a_number(query):
                for suci in (SUCI, SUCI + "00"):
                    curl(ports["gateway"], f"/nudm-ueau/v1/{suci}/security-information-rg", "--http2-prior-knowledge")
                query = query.replace("$__rate_interval", "1m").replace("$instance", ".*")
                answer = json.loads(curl(port, "/api/v1/query", "--data-urlencode", f"query={query}")[2])
                self.assertEqual(answer["status"], "success", answer)
                return any(sample["value"][1] != "NaN" for sample in answer["data"]["result"])

            queries = [target["expr"] for panel in DASHBOARD["panels"] for target in panel["targets"]]
            self.assertGreater(len(queries), 10)
            for query in queries:
                with self.subTest(query):
                    eventually(lambda: finds_a_number(query))
