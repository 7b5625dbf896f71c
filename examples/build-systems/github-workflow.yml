# As .github/workflows/bindings.yml, in a project that has isobind among the devDependencies of its package.json.
name: bindings
on: [push, pull_request]

jobs:
  isobind:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - name: Check the bindings against the C
        run: npx --no isobind check src include --format sarif > isobind.sarif
      - name: Show the findings in the pull request
        if: ${{ !cancelled() && hashFiles('isobind.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: isobind.sarif
          category: isobind
      - name: Check that the generated files are up to date
        run: npx --no isobind generate --check
