#!/usr/bin/env bash
# Installs code-server, a real VS Code, for the editor tests, and prints its folder. Does nothing if it is there.
set -euo pipefail
version=4.100.3
home="${XDG_CACHE_HOME:-$HOME/.cache}/modelmerge/code-server-$version"

if [ ! -e "$home/ready" ]; then
  ripgrep=$(command -v rg) || { echo "The editor tests need ripgrep (rg) on the PATH." >&2; exit 1; }
  rm -rf "$home"
  mkdir -p "$home"
  (
    cd "$home"
    echo '{"private":true}' >package.json
    npm install --ignore-scripts --save-exact "code-server@$version"
    npm_config_build_from_source=true npm rebuild argon2
    cd node_modules/code-server/lib/vscode
    npm install --omit=dev --ignore-scripts
    npm rebuild @vscode/spdlog native-watchdog
    ln -sfn node_modules node_modules.asar
    mkdir -p node_modules/@vscode/ripgrep/bin
    ln -sf "$ripgrep" node_modules/@vscode/ripgrep/bin/rg
    cd extensions
    npm install --omit=dev --ignore-scripts
  ) >&2
  touch "$home/ready"
fi
echo "$home"
