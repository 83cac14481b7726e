name: Bundles

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Tests, checks and the wheel
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: Tests
        if: runner.os != 'Linux'
        run: python packaging/bootstrap.py test
      - name: Build and self-test
        if: runner.os != 'Windows'
        run: python packaging/bootstrap.py bundle
      - name: NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Build, self-test and make the installer
        if: runner.os == 'Windows'
        shell: cmd
        run: packaging\build_windows.cmd
      - name: Install, self-test and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = Join-Path $env:RUNNER_TEMP 'Survival Workbench'
          $setup = Start-Process (Get-Item dist/*-setup.exe).FullName "/S /D=$folder" -Wait -PassThru
          if ($setup.ExitCode) { throw "The installer ended with status $($setup.ExitCode)." }
          & "$folder/survival-workbench.exe" self-test
          if ($LASTEXITCODE) { throw 'The installed copy failed its self-test.' }
          Start-Process "$folder/Uninstall Survival Workbench.exe" '/S' -Wait
          if (Test-Path $folder) { throw 'The uninstaller left files behind.' }
      - uses: actions/upload-artifact@v4
        with:
          name: survival-workbench-${{ runner.os }}
          path: dist/survival-workbench-*.*
          if-no-files-found: error
