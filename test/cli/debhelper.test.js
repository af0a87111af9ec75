import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sh } from '../support/checking.js';
import { describeWith, exec, indexOf, must, reqprov, tree } from '../support/tools.js';

const binary = (name, architecture) =>
  `\nPackage: ${name}\nArchitecture: ${architecture}\nDepends: \${reqprov:Depends}\nRecommends: \${reqprov:Recommends}\nDescription: d\n`;

describeWith(['dh', 'dpkg-buildpackage', 'make'], 'dh_reqprov', () => {
  test('fills the relations of each package in a real build, and follows the conventions of debhelper', () => {
    const prefix = tree();
    expect(reqprov(['deb-setup', prefix]).lines).toEqual([
      `${prefix}/bin/dh_reqprov`,
      `${prefix}/share/perl5/Debian/Debhelper/Sequence/reqprov.pm`,
    ]);
    const index = indexOf('rsync curl jq /bin/sh:dash helper:old-demo');
    const top = tree({
      'src/debian/control': `Source: demo\nMaintainer: A <a@example.org>\nBuild-Depends: debhelper-compat (= 13)\nRules-Requires-Root: no\n${binary('demo', 'any')}${binary('demo-tools', 'all')}`,
      'src/debian/changelog':
        'demo (1.0) unstable; urgency=low\n\n  * First.\n\n -- A <a@example.org>  Mon, 01 Jan 2024 00:00:00 +0000\n',
      'src/debian/rules': `#!/usr/bin/make -f\n%:\n\tdh $@ --with reqprov\noverride_dh_reqprov:\n\tdh_reqprov -Xcontrib/ -- --index ${index}\n`,
      'src/debian/demo.install': 'demo usr/bin\ncontrib usr/share/demo\n',
      'src/debian/demo-tools.install': 'helper usr/bin\n',
      'src/demo': sh('helper; rsync; command -v curl && curl'),
      'src/contrib/extra': sh('jq'),
      'src/helper': sh('demo'),
    });
    const options = {
      cwd: `${top}/src`,
      env: { PATH: `${prefix}/bin:${process.env.PATH}`, PERL5LIB: `${prefix}/share/perl5` },
    };
    must(['dpkg-buildpackage', '-b', '-uc', '-d'], options);
    const fields = (name) =>
      must(['sh', '-c', `dpkg-deb -f ${name}_*.deb Depends Recommends`], { cwd: top }).lines;
    expect(fields('demo')).toEqual(['Depends: demo-tools (= 1.0), rsync', 'Recommends: curl']);
    expect(fields('demo-tools')).toEqual(['Depends: demo (>= 1.0)']);

    const depends = (name) =>
      readFileSync(`${top}/src/debian/${name}.substvars`, 'utf8').match(/^reqprov:Depends=.*/gm);
    must(['dh_reqprov', '-Ndemo', '--', '--index', index], options);
    expect(depends('demo')).toEqual(['reqprov:Depends=demo-tools (= ${source:Version}), rsync']);
    must(['dh_reqprov', '-pdemo', '--', '--index', index], options);
    expect(depends('demo')).toEqual(['reqprov:Depends=demo-tools (= ${source:Version}), jq, rsync']);
    must(['dh_reqprov', '-pdemo', '--policy', 'safe', '--', '--index', index], options);
    expect(depends('demo')).toEqual(['reqprov:Depends=demo-tools (= ${source:Version}), rsync']);

    // Debian's builders make no package for all architectures.
    must(['dpkg-buildpackage', '-B', '-uc', '-d'], options);
    expect(fields('demo')[0]).toBe('Depends: demo-tools (= 1.0), rsync');
    rmSync(`${top}/src/debian/demo-tools.install`);
    writeFileSync(index, '/bin/sh\tdash\n/usr/bin/rsync\trsync\n');
    expect(exec(['dpkg-buildpackage', '-B', '-uc', '-d'], options).stderr).toContain(
      'does not show the files of demo-tools',
    );
  }, 100_000);
});
