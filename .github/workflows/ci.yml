name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    # .ci/run needs Debian and root. Some of its steps start containers of their own, which takes these privileges, and
    # a volume on which Podman can keep its images.
    container:
      image: debian:bookworm
      options: --privileged --init
      volumes: [/var/lib/containers]
    steps:
      - name: Install what the next two actions need
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git bzip2
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # Without micromamba, the Kubernetes checks would be left out.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Run every step
        run: |
          git config --global --add safe.directory "$PWD"
          .ci/run
