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


def sucis(result, scheme="A", key_id="1"):
    return f'sidf_deconceal_total{{scheme="{scheme}",key_id="{key_id}",result="{result}"}}'


def latency(bound):
    return f'sidf_deconceal_duration_seconds_bucket{{le="{bound}"}}'


# The series of a service that is well, in promtool's notation: "0+90x20" starts at 0, and adds 90 in each of 20 minutes.
# A few of its SUCIs are bad, as in any network.
WELL = {
    'up{job="sidf"}': "1+0x20",
    "sidf_ready": "1+0x20",
    "sidf_hsm_up": "1+0x20",
    "sidf_audit_writable": "1+0x20",
    "sidf_gateway_upstream_up": "1+0x20",
    "sidf_last_reload_successful": "1+0x20",
    "sidf_nrf_registered": "1+0x20",
    "sidf_backend_disagreements_total": "0+0x20",
    "sidf_certificate_expiry_timestamp_seconds": "1300000+0x20",
    'sidf_responses_total{status="503"}': "0+1x20",
    latency("0.1"): "0+100x20",
    latency("0.25"): "0+100x20",
    latency("+Inf"): "0+100x20",
    sucis("ok"): "0+90x20",
    sucis("ok", key_id="2"): "0+10x20",
    sucis("invalid_scheme_output"): "0+1x20",
    sucis("invalid_scheme_output", key_id="2"): "0+1x20",
    sucis("unknown_key", key_id="none"): "0+1x20",
    sucis("unavailable"): "5+0x20",
}
IDLE = {series: "7+0x20" for series in WELL if series.startswith("sidf_deconceal_total")}
ONCE = "0+0x8 1+0x11"

# What happens, how the series then differ from WELL, and exactly the alerts that fire within 20 minutes.
SCENARIOS = [
    ("all is well", {}, []),
    ("no SUCI comes", IDLE, []),
    ("one forged SUCI comes to an idle service", IDLE | {sucis("invalid_scheme_output"): ONCE}, []),
    ("one SUCI from abroad comes to an idle service", IDLE | {sucis("unknown_home_network", key_id="none"): ONCE}, []),
    ("no target is left", {series: f"{values.split('+')[0]} stale" for series, values in WELL.items()}, ["SidfAbsent"]),
    ("the target does not answer", {'up{job="sidf"}': "0+0x20"}, ["SidfDown"]),
    ("it is not ready", {"sidf_ready": "0+0x20"}, ["SidfNotReady"]),
    ("an HSM is lost", {"sidf_hsm_up": "0+0x20", sucis("unavailable"): "0+5x20"}, ["SidfHsmDown", "SidfKeyUnavailable"]),
    ("a certificate has 13 days left", {"sidf_certificate_expiry_timestamp_seconds": "1200000+0x20"},
     ["SidfCertificateExpiring"]),
    ("the disk is full", {"sidf_audit_writable": "0+0x20"}, ["SidfAuditUnwritable"]),
    ("the UDM is down", {"sidf_gateway_upstream_up": "0+0x20"}, ["SidfUpstreamDown"]),
    ("the UDM is back within a minute", {"sidf_gateway_upstream_up": "1+0x8 0 1+0x10"}, []),
    ("it is overloaded", {'sidf_responses_total{status="503"}': "0+600x20"}, ["SidfOverloaded"]),
    ("it is slow", {latency("0.1"): "0+90x20"}, ["SidfSlow"]),
    ("home_networks is wrong", IDLE | {sucis("unknown_home_network", key_id="none"): "0+100x20"},
     ["SidfAllSucisRefused", "SidfManySucisRefused"]),
    ("one of two home networks is missing", {sucis("unknown_home_network", key_id="none"): "0+100x20"},
     ["SidfManySucisRefused"]),
    ("a tenth of the cards hold another key under id 2",
     {sucis("ok", key_id="2"): "0+0x20", sucis("invalid_scheme_output", key_id="2"): "0+10x20"}, ["SidfKeyFailing"]),
    ("a tenth of the cards got a key before sidf did", {sucis("unknown_key", key_id="none"): "0+10x20"},
     ["SidfKeyMissing"]),
    ("the back ends disagree once", {"sidf_backend_disagreements_total": ONCE}, ["SidfBackendsDisagree"]),
    ("a reload has failed", {"sidf_last_reload_successful": "0+0x20"}, ["SidfReloadFailed"]),
    ("the NRF is away", {"sidf_nrf_registered": "0+0x20"}, ["SidfNotRegistered"]),
]


def promtool_test(name, changes, alerts):
    return {"name": name, "interval": "1m",
            "input_series": [{"series": series, "values": values} for series, values in (WELL | changes).items()],
            "promql_expr_test": [{
                "expr": 'group by (alertname) (count_over_time(ALERTS{alertstate="firing"}[20m]))', "eval_time": "20m",
                "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1} for alert in alerts]}]}


class Monitoring(unittest.TestCase):
    def promtool(self, *arguments, stdin=""):
        result = subprocess.run(["promtool", *arguments], input=stdin, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_each_alert_fires_when_it_should_and_only_then(self):
        self.promtool("check", "rules", ALERTS)
        tests = [promtool_test(*scenario) for scenario in SCENARIOS]
        self.assertEqual({alert for _, _, alerts in SCENARIOS for alert in alerts}, {rule["alert"] for rule in RULES})
        with tempfile.NamedTemporaryFile("w") as file:
            yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": tests}, file)
            self.promtool("test", "rules", file.name)

    def test_the_real_service_counts_each_outage_in_the_series_that_the_scenarios_assume(self):
        config = "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\nhome_networks: [{mcc: 274, mnc: 012}]\n" + KEYS
        outages = {SUCI.replace("-274-", "-275-"): sucis("unknown_home_network", key_id="none"),
                   SUCI.replace("-1-1-", "-1-2-"): sucis("unknown_key", key_id="none"),
                   SUCI[:-2] + "00": sucis("invalid_scheme_output")}
        with serving(config) as (_, ports):
            for suci, series in outages.items():
                curl(ports["sbi"], "/nudm-ueid/v1/deconceal", "--http2-prior-knowledge", "-d", json.dumps({"suci": suci}))
                self.assertIn(f"\n{series} 1\n", curl(ports["ops"], "/metrics")[2])

    def test_the_manuals_scrape_configuration_is_valid(self):
        with tempfile.TemporaryDirectory() as folder:
            config = Path(folder, "prometheus.yaml")
            config.write_text(re.search(r"```yaml\n(.*?)```", (ROOT / "docs/monitoring.md").read_text(), re.DOTALL)[1])
            Path(folder, ALERTS.name).symlink_to(ALERTS)
            self.promtool("check", "config", config)

    def test_the_chart_has_the_same_rules(self):
        self.assertEqual((ROOT / "deploy/helm/sidf/files/alerts.yaml").read_text(), ALERTS.read_text())

    def test_the_manual_lists_each_alert_with_its_severity(self):
        listed = re.findall(r"^\| `(Sidf\w+)` \| (\w+) \|", (ROOT / "docs/monitoring.md").read_text(), re.MULTILINE)
        self.assertCountEqual(listed, [(rule["alert"], rule["labels"]["severity"]) for rule in RULES])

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
                manual = (ROOT / "docs/monitoring.md").read_text()
                for name in re.findall(r"(?m)^# TYPE (\w+)", metrics):
                    self.assertIn(f"`{name}`", manual)
                for rule in RULES:
                    # This service has no HSM. The C++ tests of readiness have one, and read sidf_hsm_up.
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
