apiVersion: v2
name: sidf
description: Turns a concealed 5G subscriber identifier (SUCI) into its SUPI, as a gateway in front of a UDM or as an API
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.23.0-0"
keywords: [5g, udm, suci]
