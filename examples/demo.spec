Name: demo
Version: 1
Release: 1
Summary: A shell script and a Perl script
License: MIT
BuildArch: noarch
AutoReqProv: yes, noperl

%description
The Perl script's modules are not required, as the rules turn that method off.

%install
mkdir -p %{buildroot}%{_bindir}
cd %{buildroot}%{_bindir}
printf '#!/bin/sh\nsed s/a/b/ | gzip\n' > demo
printf '#!/usr/bin/perl\nuse YAML;\n' > demo-report
chmod 755 demo demo-report

%files
%{_bindir}/*
