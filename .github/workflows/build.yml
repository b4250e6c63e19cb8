name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    # Debian 12's C library is the oldest that the installers support. The clean root needs namespaces.
    container:
      image: debian:12
      options: --privileged
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git python3 python3-pip
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: ./run test
      - run: ./run package
      - run: ./run prove
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: linux
          path: |
            dist/
            build/window-*.png

  wine:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container: debian:12
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends bzip2 ca-certificates git python3 python3-pip
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: ./run package --windows
      - run: ./run prove --windows
      - run: ./run test --windows
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: wine
          path: |
            dist/
            build/window-*.png

  # The installer that was built under Wine, on Microsoft Windows.
  windows:
    needs: wine
    runs-on: windows-latest
    timeout-minutes: 60
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: wine
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - name: Install
        run: |
          $setup = Start-Process (Get-Item dist/*_setup.exe).FullName /S -Wait -PassThru
          if ($setup.ExitCode) { throw "The installer ended with $($setup.ExitCode)." }
          Get-Item 'HKCU:\Software\Classes\Fourfold.Study\shell\open\command'
          Get-Item "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\Fourfold.lnk"
      - name: Verify, import, report and open the window
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\Fourfold"
          uv run --frozen python -m tests.installed --program "$folder\fourfold.exe" --window "$folder\fourfold-window.exe"
      - name: Uninstall
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\Fourfold"
          Start-Process "$folder\uninstall.exe" /S -Wait
          foreach ($place in $folder, 'HKCU:\Software\Classes\.fourfold', 'HKCU:\Software\Classes\Fourfold.Study') {
            if (Test-Path $place) { throw "$place was left behind." }
          }
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: windows
          path: build/window-installed.png

  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: ./run package
      - name: Install
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/Fourfold.app" /Applications/Fourfold.app
          hdiutil detach "$RUNNER_TEMP/image"
          codesign --verify --deep --strict /Applications/Fourfold.app
      - name: Verify, import, report and open the window
        run: ./run prove --program /Applications/Fourfold.app/Contents/MacOS/fourfold
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: macos
          path: |
            dist/
            build/window-*.png
