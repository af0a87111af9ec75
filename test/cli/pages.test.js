/** The manual's commands do what it says, and its links lead somewhere. */
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { buildDeb, buildRpm } from '../support/packages.js';
import { blocksOf, page, runShell, stepsOf } from '../support/pages.js';
import { aptArchive, repodata } from '../support/repositories.js';
import { PROJECT, describeWith, must, tree } from '../support/tools.js';

const README = page('README.md');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(`${PROJECT}/docs`).map((name) => `docs/${name}`),
];

/** A clone, as far as the examples need it. */
function clone(files) {
  const folder = tree({
    dist: { link: `${PROJECT}/dist` },
    examples: { link: `${PROJECT}/examples` },
    ...files,
  });
  cpSync(`${PROJECT}/package.json`, `${folder}/package.json`);
  return folder;
}

function expectTranscript(transcript, options) {
  const steps = stepsOf(transcript);
  expect(steps.length).toBe(transcript.match(/^\$ /gm).length);
  for (const { command, output } of steps) expect(runShell(command, options).stdout, command).toMatch(output);
}

const transcripts = blocksOf(README, 'console');
const needsRpm = (transcript) => transcript.includes('rpmbuild');

const FORM = '#!/usr/bin/python3\nimport cgi\n';
const debian = (suite, version, more) =>
  aptArchive(
    {
      amd64: {
        dash: { files: ['/bin/sh'], fields: 'Essential: yes\n' },
        python3: { files: ['/usr/bin/python3'], version },
        ...more,
      },
    },
    { folder: `debian/dists/${suite}` },
  );
const mirrors = tree({
  ...debian('bookworm', '3.11.2'),
  ...debian('trixie', '3.13.5', { 'python3-legacy-cgi': ['/usr/lib/python3/dist-packages/cgi.py'] }),
  ...repodata(
    {
      bash: ['/bin/sh'],
      python3: { files: ['/usr/bin/python3'], version: '3.13.2' },
      'python3-legacy-cgi': ['/usr/lib/python3.13/site-packages/cgi.py'],
    },
    { folder: 'fedora/releases/42/Everything/x86_64/os' },
  ),
});
const env = { DEBIAN_MIRROR: `${mirrors}/debian`, FEDORA_MIRROR: `${mirrors}/fedora` };
const form = buildDeb({ 'usr/bin/form': FORM }, { name: 'form', fields: 'Depends: python3\n' });

test("the README's example prints what it shows, and its other commands only install and test", () => {
  expect(blocksOf(README, 'sh').join('').replace(/ +#.*/g, '').trim().split('\n')).toEqual([
    'npm ci && npm run example:scan',
    'npm ci && npm test',
    'npm install --global "$(npm pack --silent)"',
  ]);
  for (const [at, script] of ['example:scan', 'example'].entries()) {
    const stdout = blocksOf(README, 'text')[at];
    expect(runShell(`npm run --silent ${script}`, { cwd: clone() })).toMatchObject({ status: 0, stdout });
  }
  expect(blocksOf(README, 'js')).toEqual([page('examples/tcl/module/tcl.req.mjs')]);
});

test.each(
  [...transcripts, ...blocksOf(page('docs/specs.md'), 'console')]
    .filter((one) => !needsRpm(one))
    .map((one) => [one.slice(2, 30), one]),
)('%s... prints what the manual shows', (_, transcript) => {
  const rpm = buildRpm({ '/usr/bin/form': FORM }, { name: 'form', requires: ['/usr/bin/python3'] });
  expectTranscript(transcript, { cwd: clone({ 'form.deb': form, 'form.rpm': rpm }), env });
});

describeWith(['rpm', 'rpmbuild'], "the README's spec", () => {
  test('builds with a method turned off', () => {
    const own = { HOME: tree(), RPM_CONFIGDIR: tree() };
    must(['cp', '-a', '/usr/lib/rpm/.', own.RPM_CONFIGDIR]);
    // Or else the host's rpm would be set up.
    expect(must(['rpm', '--eval', '%_rpmconfigdir'], { env: own }).lines).toEqual([own.RPM_CONFIGDIR]);
    expectTranscript(transcripts.find(needsRpm), { cwd: clone(), env: own });
  });
});

test.each(blocksOf(page('docs/ci.md'), 'yaml').map((job, at) => [['GitHub', 'GitLab'][at], job]))(
  'the job for %s writes its summary, and then fails for an error',
  (_, job) => {
    const script = job.match(/(?<=^ +(?:- run: )?)(?:reqprov (?:check|join)|--release) .*/gm).join('\n');
    const cwd = tree({ 'dist/form.deb': form });
    const { status, stdout } = runShell(script, { cwd, env: { ...env, GITHUB_STEP_SUMMARY: 'report.md' } });
    expect([status, stdout]).toEqual([1, expect.stringContaining('error: missing python3-legacy-cgi')]);
    expect(must(['cat', 'report.md'], { cwd }).stdout).toContain('| ok | 1 error |');
  },
);

test('every link leads to a page and a heading', () => {
  const anchorsOf = (path) =>
    page(path)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = PAGES.flatMap((name) =>
    Array.from(page(name).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)).flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(dirname(name), path) : name;
        const isSound = existsSync(`${PROJECT}/${target}`) && (!anchor || anchorsOf(target).includes(anchor));
        return isSound ? [] : `${name}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
