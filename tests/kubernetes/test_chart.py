"""Checks what the Helm chart renders and what it refuses. No API server is needed for that."""

import json
import subprocess
import unittest

import yaml
from running import ROOT

CHART = ROOT / "deploy/helm/sidf"
MANIFESTS = ROOT / "deploy/kubernetes"


def helm(*arguments, example=None, values=None):
    files = ["-f", CHART / f"examples/{example}.yaml"] if example else []
    return subprocess.run(["helm", *arguments, CHART, *files, "-f", "-"], input=json.dumps(values or {}),
                          capture_output=True, text=True)


def render(example, values=None, release="sidf"):
    """Gives the chart's objects by their kinds."""
    result = helm("template", release, example=example, values=values)
    assert result.returncode == 0, result.stderr
    return {item["kind"]: item for item in yaml.safe_load_all(result.stdout) if item}


def config_of(objects):
    return yaml.safe_load(objects["ConfigMap"]["data"]["sidf.yaml"])


def without_helms_marks(value):
    """Drops the labels and the annotation that only a release has."""
    if isinstance(value, list):
        return [without_helms_marks(item) for item in value]
    if not isinstance(value, dict):
        return value
    marks = ["annotations", "helm.sh/chart", *(f"app.kubernetes.io/{name}" for name in ("instance", "version", "managed-by"))]
    return {key: without_helms_marks(item) for key, item in value.items() if key not in marks}


class Chart(unittest.TestCase):
    maxDiff = None

    def test_each_example_passes_helm_lint(self):
        examples = [file.stem for file in CHART.glob("examples/*.yaml")]
        self.assertGreaterEqual(len(examples), 3)
        for example in examples:
            result = helm("lint", "--strict", example=example)
            self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_the_plain_manifests_are_what_the_chart_makes_of_its_api_example(self):
        chart = render("api", {"autoscaling": {"enabled": True}, "api": {"oauth2": {"issuer": "an-nrf"}}})
        config = yaml.safe_load((MANIFESTS / "sidf.yaml").read_text())
        config["sbi"]["oauth2"]["issuer"] = "an-nrf"
        self.assertEqual(config_of(chart), config)

        kustomization = yaml.safe_load((MANIFESTS / "kustomization.yaml").read_text())
        plain = [yaml.safe_load((MANIFESTS / name).read_text()) for name in kustomization["resources"]]
        plain = {item["kind"]: item["spec"] for item in plain}
        pod = plain["Deployment"]["template"]["spec"]
        pod["containers"][0]["image"] = "{newName}:{newTag}".format(**kustomization["images"][0])
        # The chart projects the Secret of keys, so that a core's ConfigMap can lie beside it.
        [keys] = [volume for volume in pod["volumes"] if volume["name"] == "keys"]
        secret = keys.pop("secret")
        keys["projected"] = {"defaultMode": secret["defaultMode"], "sources": [{"secret": {"name": secret["secretName"]}}]}
        made = {kind: without_helms_marks(item["spec"]) for kind, item in chart.items() if kind != "ConfigMap"}
        for spec in (pod, made["Deployment"]["template"]["spec"]):
            for named in (spec["volumes"], spec["containers"][0]["volumeMounts"]):
                named.sort(key=lambda item: item["name"])
        self.assertEqual(made, plain)

    def test_values_with_which_no_pod_could_serve_safely_are_refused(self):
        for example, values, words in [
                (None, {}, "Set gateway.enabled, api.enabled or both"),
                ("open5gs", {"allowUnauthenticated": False}, "could unmask subscribers"),
                ("api", {"api": {"tls": {"mutual": False}, "oauth2": {"secret": "", "bindToCertificate": False}}}, "could unmask"),
                ("api", {"api": {"oauth2": {"secret": ""}}}, "no token would be checked"),
                ("api", {"api": {"tls": {"mutual": False}}}, "bindToCertificate need"),
                ("api", {"keys": {"list": []}}, "There is no key"),
                ("api", {"keys": {"secret": ""}}, "Set keys.secret"),
                ("api", {"keys": {"list": [{"id": 1, "scheme": "A", "hex": "00" * 32}]}}, "hex"),
                ("api", {"keys": {"list": [{"id": 1, "scheme": "A", "pkcs11": "pkcs11:?pin-value=1"}]}}, "pkcs11"),
                ("api", {"config": {"allow_test_keys": True}}, "allow_test_keys"),
                ("api", {"config": {"home_networks": [{"mcc": 1, "mnc": 1}]}}, "mcc"),
                ("api", {"networkPolicy": {"apiCallers": []}}, "apiCallers"),
                ("api", {"replicas": 3}, "replicas"),
                ("open5gs", {"gateway": {"upstream": ""}}, "Set gateway.upstream"),
                ("open5gs", {"gateway": {"pingInterval": 5}}, "pingInterval"),
                ("open5gs", {"api": {"enabled": True}}, "must differ")]:
            with self.subTest(example=example, values=values):
                result = helm("template", "sidf", example=example, values=values)
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(words, result.stderr)

    def test_by_default_the_guards_are_on_and_the_autoscaler_is_off(self):
        objects = render("api")
        self.assertFalse({"allow_unauthenticated", "allow_test_keys"} & config_of(objects).keys())
        self.assertEqual(objects.keys(), {"ConfigMap", "Deployment", "Service", "NetworkPolicy", "PodDisruptionBudget"})

    def test_a_gateway_may_reach_only_dns_and_the_port_of_its_upstream(self):
        for values, port in [({}, 7777), ({"gateway": {"upstream": "https://udm"}}, 443),
                             ({"gateway": {"upstream": "http://[fd00::1]/"}}, 80),
                             ({"networkPolicy": {"upstreamPort": "sbi"}}, "sbi")]:
            dns, upstream = render("open5gs", values)["NetworkPolicy"]["spec"]["egress"]
            self.assertEqual(dns["ports"], [{"port": 53, "protocol": "UDP"}, {"port": 53, "protocol": "TCP"}])
            self.assertEqual(upstream["ports"], [{"port": port}])

    def test_under_any_release_name_the_job_is_the_one_that_the_rules_expect(self):
        enabled = {"enabled": True, "labels": {"release": "prometheus"}}
        objects = render("free5gc", {"podMonitor": enabled, "prometheusRule": enabled}, release="lab")
        pod, monitor = objects["Deployment"]["spec"]["template"], objects["PodMonitor"]["spec"]
        self.assertLessEqual(monitor["selector"]["matchLabels"].items(), pod["metadata"]["labels"].items())
        [port] = [port["containerPort"] for port in pod["spec"]["containers"][0]["ports"]
                  if port["name"] == monitor["podMetricsEndpoints"][0]["port"]]
        self.assertEqual(config_of(objects)["ops"]["listen"], f"0.0.0.0:{port}")
        alerts = (ROOT / "deploy/monitoring/alerts.yaml").read_text()
        self.assertIn(f'up{{job="{pod["metadata"]["labels"][monitor["jobLabel"]]}"}}', alerts)
        self.assertEqual(objects["PrometheusRule"]["spec"], yaml.safe_load(alerts))
        for kind in ("PodMonitor", "PrometheusRule"):
            self.assertEqual(objects[kind]["metadata"]["labels"]["release"], "prometheus")

    def test_settings_reach_the_configuration_unchanged(self):
        networks = [{"mcc": "001", "mnc": "01", "routing_indicators": ["0017"]}]
        objects = render("api", {"config": {"home_networks": networks, "drain_delay": 30, "limits": {"queue": 1000000}}})
        self.assertEqual(config_of(objects)["home_networks"], networks)
        self.assertIn("queue: 1000000\n", objects["ConfigMap"]["data"]["sidf.yaml"])
        self.assertEqual(objects["Deployment"]["spec"]["template"]["spec"]["terminationGracePeriodSeconds"], 65)
