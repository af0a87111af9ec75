// Races reqprov against its peers, and shows how it scales. Usage: [DEBS=FOLDER] npm run bench [-- NAME...]
import { existsSync, readdirSync, statSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { hostRepository, installedFiles, largeTree, longScript, manyTraps } from './inputs.js';
import { cacheMegabytes, measure, median } from './measure.js';

const reqprov = (...args) => [process.execPath, 'dist/cli.cjs', ...args];
const lines = (paths) => paths.map((path) => `${path}\n`).join('');
const APT_FILE = ['/usr/bin/apt-file', 'search', '-F', '/usr/bin/ffmpeg'];
let files;
const installed = () => (files ??= installedFiles());

const { DEBS } = process.env;
const packages = () => readdirSync(DEBS).flatMap((name) => (name.endsWith('.deb') ? `${DEBS}/${name}` : []));

const SHELL = reqprov('requires', '--methods', 'no,shell');
const BASH_PARSE = ['/bin/bash', '-c', 'while read -r f; do bash -n "$f"; done'];
const shellRace = (paths, target) => ({ ours: SHELL, peer: BASH_PARSE, paths, rounds: 3, target });

let slowest;
/** The three slowest of the twelve longest scripts. */
const heaviest = () =>
  (slowest ??= installed()
    .shell.toSorted((a, b) => statSync(b).size - statSync(a).size)
    .slice(0, 12)
    .map((path) => [path, measure(SHELL, lines([path])).seconds])
    .sort(([, a], [, b]) => b - a)
    .slice(0, 3)
    .map(([path]) => path));

/**
 * Each gives what is measured, what it is compared with, and the highest ratio of their times that is accepted.
 * Those ratios vary with the machine, so a target is about half as much again as docs/measurements.md has.
 */
const RACES = {
  start: () => ({
    ours: reqprov('run', 'shell.req', '/usr/bin/zgrep'),
    peer: [process.execPath, '-e', '0'],
    rounds: 21,
    target: 6,
  }),
  shell: () => shellRace(installed().shell, 4.5),
  // A few long scripts take much of that time.
  'shell-rest': () =>
    shellRace(
      installed().shell.filter((path) => !heaviest().includes(path)),
      2.5,
    ),
  ...Object.fromEntries(
    [1, 2, 3].map((rank) => [
      `heavy-${rank}`,
      () => ({
        ...shellRace([heaviest()[rank - 1]], Infinity),
        label: basename(heaviest()[rank - 1]),
        seconds: 3,
      }),
    ]),
  ),
  elf: () => ({
    ours: reqprov('requires', '--methods', 'no,elf'),
    peer: ['/usr/lib/rpm/elfdeps', '-R'],
    paths: installed().elf,
    rounds: 5,
    target: 1.7,
  }),
  mixed: () => ({
    ours: reqprov('requires'),
    peer: ['/usr/lib/rpm/rpmdeps', '-R'],
    paths: Object.values(installed())
      .flat()
      .filter((_, i) => i % 3 === 0),
    rounds: 1,
    target: 0.15,
  }),
  index: () => ({
    ours: reqprov('scan', '/usr/bin/zgrep', '--index', 'apt'),
    isFirstRun: true,
    peer: APT_FILE,
    rounds: 3,
    target: 7,
    megabytes: 330,
  }),
  lookup: () => ({
    ours: reqprov('scan', '/usr/bin/zgrep', '--index', 'apt'),
    peer: APT_FILE,
    rounds: 5,
    target: 0.5,
  }),
  check: () => ({
    ours: reqprov('check', '--index', 'apt', ...packages()),
    peer: ['/usr/bin/lintian', '--allow-root', ...packages()],
    rounds: 1,
    target: 1 / 9,
  }),
  releases: () => {
    const releases = ['a', 'b', 'c'].map((name) => `--release=${name}=${hostRepository(name)}`);
    const check = (count) => reqprov('check', ...releases.slice(0, count), ...packages());
    return { ours: check(3), peer: check(1), rounds: 3, target: 1.5 };
  },
  archive: () => ({
    ours: reqprov('check', '--index', 'apt', ...packages()),
    peer: reqprov('check', '--index', 'apt', ...packages().filter((_, i) => i % 10 === 0)),
    rounds: 1,
    target: 12,
    megabytes: 1000,
  }),
  tree: () => ({
    ours: reqprov('scan', largeTree(100_000)),
    peer: reqprov('scan', largeTree(10_000)),
    rounds: 1,
    target: 12,
    megabytes: 250,
  }),
  traps: () => ({
    ours: reqprov('scan', manyTraps(100_000)),
    peer: reqprov('scan', manyTraps(10_000)),
    rounds: 1,
    target: 12,
    megabytes: 1000,
  }),
  script: () => ({
    ours: reqprov('scan', longScript(10_000)),
    peer: reqprov('scan', longScript(1000)),
    rounds: 3,
    target: 12,
  }),
};

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
const rows = {};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RACES)) {
  if (!DEBS && ['check', 'releases', 'archive'].includes(name)) {
    console.log(`${name}: skipped, as DEBS names no folder of .deb files`);
    continue;
  }
  const race = RACES[name]();
  const { ours, peer, paths = [], rounds, target, seconds = Infinity, megabytes = Infinity } = race;
  if (!existsSync(peer[0])) {
    console.log(`${name}: skipped, as ${peer[0]} is not installed`);
    continue;
  }
  if (!measure(ours, lines(paths)).printed) throw new Error(`${name}: reqprov printed nothing`);
  const runs = Array.from({ length: rounds }, () => [
    measure(ours, lines(paths), race.isFirstRun),
    measure(peer, lines(paths)),
  ]);
  const of = (side, key) => Number(median(runs.map((run) => run[side][key])).toPrecision(3));
  const ratio = median(runs.map(([a, b]) => a.seconds / b.seconds));
  const met = ratio <= target && of(0, 'seconds') <= seconds && !(of(0, 'megabytes') >= megabytes);
  if (race.isFirstRun) console.log(`${name}: its cache has ${cacheMegabytes().toFixed()} MB`);
  rows[race.label ? `${name} ${race.label}` : name] = {
    files: paths.length || '',
    seconds: of(0, 'seconds'),
    'peer seconds': of(1, 'seconds'),
    ratio: Number(ratio.toPrecision(3)),
    target: Number(target.toPrecision(3)),
    MB: of(0, 'megabytes'),
    'peer MB': of(1, 'megabytes'),
    met,
  };
  if (!met) process.exitCode = 1;
}
console.table(rows);
