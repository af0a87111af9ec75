#!/bin/sh
# Installs reqprov outside the checkout, from its tarball and from git, and uses it as a user would.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

check() {
  echo "== installing $1"
  cd "$(mktemp -d "$work/user.XXXXXX")"
  echo '{ "type": "module", "private": true }' >package.json
  npm install --silent "$1"
  cp -a "$project/examples/buildroot" "$project/examples/commands.tsv" .
  mkdir methods
  echo "export default { files: 'shell', run: (file, out) => out.capability('plugged-in') }" >methods/mine.req.js

  npx reqprov scan buildroot --index commands.tsv --methods-dir methods >output
  for line in 'Requires: (curl or wget)' 'Requires: plugged-in' 'Provides: pkgconfig(demo) = 1.2'; do
    grep -Fx "$line" output
  done
  node "$project/examples/make-deb.js"
  cp demo.deb again.deb
  npx reqprov check . --root "$project/examples/debian" --index apt | grep -F 'Checked 2 packages: 2 errors'
  npx reqprov eval '%{lua: print(6 * 7)}' | grep -x 42
  test -f node_modules/reqprov/man/reqprov.1

  cat >use.ts <<'END'
import { type Report, scan } from 'reqprov';
export type { CommandDetails, EmbeddedCommand, LoadDetails, ModuleDetails, PathDetails, ShellDetails } from 'reqprov';
const report: Report = await scan('buildroot', { indexes: ['commands.tsv'] });
// @ts-expect-error: the types are real, so a wrong option is refused.
export const wrong = () => scan('buildroot', { methods: 1 });
console.log(report.packages[0]?.recommends.join());
END
  "$project/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts
  node use.js | grep -x libnotify-bin
}

cd "$project"
npm pack --silent --pack-destination "$work"
check "$work"/reqprov-*.tgz
check "git+file://$project"
