#!/bin/sh
# Lays out the packages' files. Usage: install.sh ROOT PLUGIN-ROOT ZSH-FOLDER
set -eu
root=$(realpath -m "$1") plugin_root=$2 zsh_folder=$3
home=$root/usr/lib/reqprov

mkdir -p "$home" "$root/usr/bin" "$root/usr/share/reqprov/methods"
cp -R package.json attrs dist node_modules share "$home"
# Only the command is a program. The dependencies' own commands and types are never used.
find "$home/node_modules" \( -name '*.ts' -o -name '*.[cm]ts' -o -name '.*' \) -prune -exec rm -rf {} +
find "$home" -type f -exec chmod 644 {} +
sed -i '1s|.*|#!/usr/bin/node|' "$home/dist/cli.cjs"
chmod 755 "$home/dist/cli.cjs"
ln -s ../lib/reqprov/dist/cli.cjs "$root/usr/bin/reqprov"

reqprov() { XDG_CACHE_HOME=/dev/null node "$home/dist/cli.cjs" "$@"; }
mkdir -p "$root/usr/share/man/man1" "$root/usr/share/bash-completion/completions" "$root$zsh_folder"
gzip -9n <man/reqprov.1 >"$root/usr/share/man/man1/reqprov.1.gz"
reqprov completion bash >"$root/usr/share/bash-completion/completions/reqprov"
reqprov completion zsh >"$root$zsh_folder/_reqprov"

# rpm-setup names the places where reqprov and Node.js lie now.
reqprov rpm-setup --policy safe "$plugin_root/usr/lib/rpm" | while read -r file; do
  sed -i -e '1d' -e 's|^%_reqprov_command .*|%_reqprov_command /usr/bin/reqprov|' \
    -e 's|^%_reqprov_generator .*|%_reqprov_generator /usr/lib/reqprov/share/rpm/generator.lua|' "$file"
done
