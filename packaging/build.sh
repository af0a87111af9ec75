#!/bin/sh
# Builds the .deb and .rpm packages from dist/. Usage: npm run package [-- FOLDER]
set -eu
project=$(cd "$(dirname "$0")/.." && pwd -P)
mkdir -p "${1:-$project/out}"
out=$(cd "${1:-$project/out}" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cd "$project"
version=$(node dist/cli.cjs --version)
node_version=$(node -p 'require("./package.json").engines.node.match(/[\d.]+/)[0]')
source=$work/reqprov-$version
mkdir "$source"
# The build's code cache fits only one Node.js, so each user makes their own.
{
  printf '%s\n' LICENSE README.md package.json attrs dist docs man packaging share
  npm ls --omit=dev --all --parseable | cut -c "$((${#project} + 2))-" | grep -v '^$\|/node_modules/'
} | tar -c --exclude='*.cache' --exclude='*.map' -T - | tar -x -C "$source"

# The packages' dependencies come from the reqprov that is being packaged.
reqprov() { node "$project/dist/cli.cjs" "$@" >/dev/null; }
reqprov deb-setup "$work/debhelper"
reqprov rpm-setup --policy safe "$work/rpm"
find "$(rpm --eval %_fileattrsdir)" -name '*.attr' ! -name reqprov.attr -exec cp -t "$work/rpm/fileattrs" {} +

tar -czf "$work/reqprov-$version.tar.gz" -C "$work" "reqprov-$version"
rpmbuild -bb --quiet --nodeps packaging/reqprov.spec --load "$work/rpm/macros.d/macros.reqprov" \
  --define "_fileattrsdir $work/rpm/fileattrs" --define "_topdir $work/top" --define "_sourcedir $work" \
  --define "reqprov_version $version" --define "node_version $node_version"

cd "$source"
cp -R packaging/debian .
cat LICENSE dist/THIRD-PARTY-LICENSES.txt >debian/copyright
cat >debian/changelog <<END
reqprov ($version) unstable; urgency=medium

  * Release $version.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END
PATH=$work/debhelper/bin:$PATH PERL5LIB=$work/debhelper/share/perl5 DH_QUIET=1 \
  dpkg-buildpackage --build=binary --no-sign --no-check-builddeps >/dev/null

for package in "$work"/*.deb "$work"/top/RPMS/*/*.rpm; do
  mv "$package" "$out"
  echo "$out/${package##*/}"
done
