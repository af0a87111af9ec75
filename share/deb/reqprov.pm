# For "dh $@ --with reqprov". By then the maintainer scripts are in place.
use strict;
use warnings;
use Debian::Debhelper::Dh_Lib;

insert_before('dh_gencontrol', 'dh_reqprov');

1;
