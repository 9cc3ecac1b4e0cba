# Publishes the firmware's VERSION, if it has no release yet, and deploys the web installer.
# checks.yml calls this once the tests have passed on main.
name: Release

on:
  workflow_call:

permissions: {}

jobs:
  publish:
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install --constraint <(grep '^mpy-cross' requirements.txt) .
      - name: Publish this version, unless it is out
        env:
          GH_TOKEN: ${{ github.token }}
        run: script/publish

  installer:
    needs: publish
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      # A workflow's own token is not allowed to turn Pages on.
      - id: pages
        uses: actions/configure-pages@v5
        continue-on-error: true
      - if: steps.pages.outcome != 'success'
        run: |
          echo "::notice::The installer is attached to the release. To give it an address too, choose GitHub Actions under Settings > Pages."
      - if: steps.pages.outcome == 'success'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          mkdir site
          gh release download --repo "$GITHUB_REPOSITORY" --pattern pixelchain-installer.html --output site/index.html
      - if: steps.pages.outcome == 'success'
        uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - if: steps.pages.outcome == 'success'
        id: deploy
        uses: actions/deploy-pages@v5
