// Writes demo.deb: a package that runs ssh and does not depend on it.
import { writeFileSync } from 'node:fs';
import { buildDeb } from '../test/support/packages.js';

const script = `#!/bin/sh
ssh "$1" mkdir -p backup
rsync -a . "$1":backup
command -v notify-send >/dev/null && notify-send 'Backup done'
`;
writeFileSync('demo.deb', buildDeb({ './usr/bin/demo': script }, { fields: 'Recommends: rsync\n' }));
