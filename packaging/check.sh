#!/bin/sh
# Checks the packages in a folder with reqprov, and uses them. It needs apt-file's lists. Usage: check.sh FOLDER
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
packages=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for package in "$packages"/*.deb; do dpkg-deb -x "$package" root; done
reqprov() { node "$work/root/usr/bin/reqprov" "$@"; }

echo '== a repository with a newer Node.js, in each format'
mkdir -p nodejs/DEBIAN nodejs/usr/bin apt
printf 'Package: nodejs\nVersion: 22.12.0\nArchitecture: all\nMaintainer: -\nDescription: a stand-in\n' >nodejs/DEBIAN/control
touch nodejs/usr/bin/node
dpkg-deb --root-owner-group --build nodejs apt >/dev/null
(cd apt && apt-ftparchive packages . >Packages && apt-ftparchive contents . >Contents-all && apt-ftparchive release . >../Release && mv ../Release .)
cat >base.spec <<'END'
Name: nodejs
Version: 22.12.0
Release: 1
Summary: A stand-in
License: MIT
BuildArch: noarch
Provides: nodejs(engine) = %version
%description
%package -n rpm-build
Summary: A stand-in
%description -n rpm-build
%package -n bash
Summary: A stand-in
%description -n bash
%install
for name in node rpmbuild sh; do install -D /dev/null %buildroot/usr/bin/$name; done
%files
/usr/bin/node
%files -n rpm-build
/usr/bin/rpmbuild
%files -n bash
/usr/bin/sh
END
rpmbuild -bb --quiet --define "_topdir $work/base" --define '__os_install_post %{nil}' base.spec
createrepo_c --quiet base/RPMS

echo '== the packages pass their own check'
reqprov check "$packages"/*.deb --index "$work/apt" --index apt --fail-on warning
reqprov check "$packages"/*.rpm --index "$work/base/RPMS" --fail-on warning
dpkg-deb --field "$packages"/reqprov_*.deb Depends | grep -F 'nodejs (>= '
rpm -qp --requires "$packages"/reqprov-[0-9]*.rpm | grep -Fx /usr/bin/node

echo "== the .deb's command"
test -d root/usr/share/reqprov/methods
test -s root/usr/share/man/man1/reqprov.1.gz
grep -q get-yargs-completions root/usr/share/bash-completion/completions/reqprov
cp "$project/examples/tcl/module/tcl.req.mjs" root/usr/share/reqprov/methods
cp -a "$project/examples/buildroot" "$project/examples/commands.tsv" .
cp "$project/examples/tcl/report.tcl" buildroot/usr/bin
# Each of these languages has a parser of its own in node_modules.
printf '#!/usr/bin/ruby\nsystem "sed"\n' >buildroot/usr/bin/in-ruby
printf '#!/usr/bin/php\n<?php exec("cmp");\n' >buildroot/usr/bin/in-php
printf '/usr/bin/cmp\tdiffutils\n' >>commands.tsv
chmod +x buildroot/usr/bin/*
XDG_DATA_DIRS=$work/root/usr/share reqprov scan buildroot --index commands.tsv >output
for dependency in '(curl or wget)' 'tcl(json)' sed diffutils; do grep -Fx "Requires: $dependency" output; done
reqprov eval '%{lua: print(6 * 7)}' | grep -x 42

echo '== the plug-in'
find /usr/lib/rpm/fileattrs -name '*.attr' ! -name reqprov.attr -exec cp -t root/usr/lib/rpm/fileattrs {} +
sed -i -e "s|/usr/bin/reqprov|node $work/root&|" -e "s|/usr/lib/reqprov|$work/root&|" root/usr/lib/rpm/*/*reqprov*
rpmbuild -bb --quiet --load root/usr/lib/rpm/macros.d/macros.reqprov --define "_topdir $work/demo" \
  --define "_fileattrsdir $work/root/usr/lib/rpm/fileattrs" --define "_reqprov_options --index $work/commands.tsv" \
  "$project/examples/demo.spec"
rpm -qp --requires demo/RPMS/*/*.rpm | grep -x gzip
