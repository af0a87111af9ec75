# packaging/build.sh makes the source, and defines reqprov_version and node_version.
# share/deb has only the templates of deb-setup.
%global _reqprov_options --index packaging/commands.tsv --recording packaging/reqprov.recording --skip share/deb
%global __brp_compress %{nil}
%global __provides_exclude_from ^/usr/lib/reqprov/

Name:           reqprov
Version:        %{reqprov_version}
Release:        1
Summary:        Pluggable dependency-generator runner
License:        MIT AND ISC AND BSD-3-Clause AND BlueOak-1.0.0 AND PSF-2.0
Source0:        reqprov-%{version}.tar.gz
BuildArch:      noarch
BuildRequires:  nodejs(engine) >= %{node_version}
# In a build, reqprov leaves the engines of a package.json to the host's generators.
Requires:       nodejs(engine) >= %{node_version}

%description
Says what the files of a buildroot, a .deb or an .rpm require and provide,
and why. It also finds the dependencies that a built package forgot.

%package rpmbuild
Summary:        The rpmbuild plug-in of reqprov
Requires:       reqprov = %{version}-%{release}
Requires:       /usr/bin/rpmbuild

%description rpmbuild
Makes every build on this host find its dependencies with reqprov, under the
policy safe: it adds a Requires to those of rpm only where that is certain.

%prep
%setup -q

%install
sh packaging/install.sh %{buildroot} %{buildroot} /usr/share/zsh/site-functions

%files
%license LICENSE
%doc README.md docs
/usr/bin/reqprov
/usr/lib/reqprov
/usr/share/reqprov
/usr/share/man/man1/reqprov.1.gz
/usr/share/bash-completion/completions/reqprov
/usr/share/zsh/site-functions/_reqprov

%files rpmbuild
/usr/lib/rpm/fileattrs/reqprov.attr
/usr/lib/rpm/macros.d/macros.reqprov
