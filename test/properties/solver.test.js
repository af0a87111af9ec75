/** Many small repositories are generated side by side, each with its own prefix, so that each tool runs once. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { settings } from '../support/fuzzing.js';
import { buildDeb, buildRpm } from '../support/packages.js';
import { aptLists, repodata } from '../support/repositories.js';
import { describeWith, exec, file, must, tree } from '../support/tools.js';

const some = (item, maxLength) => fc.array(item, { maxLength });
const simple = fc.record({
  name: fc.constantFrom(...'aabbccddevvx'),
  bound: fc.constantFrom('', '', '', '', '>= 2', '< 2'),
});
const KEYS = ['a@1', 'a@2', 'b@1', 'b@2', 'c@1', 'd@2', 'e@1'];

function worldsOf(relation) {
  const member = fc.record({
    needs: some(relation, 2),
    conflicts: fc.oneof(fc.constant([]), some(simple, 1)),
    provides: fc.constantFrom('', '', 'v', 'v = 2'),
  });
  const world = fc.record({
    ...Object.fromEntries(KEYS.map((key) => [key, member])),
    'root@1': member.filter(({ needs }) => needs.length > 0),
  });
  return fc.sample(world, settings(150));
}

/** The numbers of the worlds whose root has an error. */
async function refused(packages, options) {
  const { checked } = await check(tree(packages), { ...options, jobs: 2 });
  const failing = checked.filter(({ problems }) => problems.some(({ level }) => level === 'error'));
  expect(failing.length / checked.length).toBeGreaterThan(0.15);
  expect(failing.length / checked.length).toBeLessThan(0.85);
  return failing.map(({ name }) => name).sort();
}

describeWith(['dose-debcheck'], 'dose-debcheck', () => {
  test('refuses the same packages', async () => {
    const [packages, debs] = [{ base: { fields: 'Essential: yes\n' } }, {}];
    worldsOf(fc.array(simple, { minLength: 1, maxLength: 3 })).forEach((world, i) => {
      const spelled = ({ name, bound }) => `w${i}${name}${bound && ` (${bound.replace('<', '<<')})`}`;
      for (const [key, { needs, conflicts, provides }] of Object.entries(world)) {
        const values = {
          Depends: needs.map((members) => members.map(spelled).join(' | ')).join(', '),
          [i % 2 ? 'Breaks' : 'Conflicts']: conflicts.map(spelled).join(', '),
          Provides: provides && `w${i}${provides.replace('= 2', '(= 2)')}`,
        };
        const fields = Object.entries(values)
          .map(([name, value]) => value && `${name}: ${value}\n`)
          .join('');
        packages[`w${i}${key}`] = { fields, version: key.at(-1) };
        if (key === 'root@1') debs[`${i}.deb`] = buildDeb({}, { name: `w${i}root`, fields });
      }
    });
    const lists = aptLists(packages);
    const { stdout } = exec([
      'dose-debcheck',
      '--deb-native-arch=amd64',
      '-f',
      file(Object.values(lists)[1]),
    ]);
    const expected = stdout.match(/(?<=^ {2}package: )w\d+root$/gm).sort();
    expect(await refused(debs, { root: tree(lists), indexes: ['apt'] })).toEqual(expected);
  }, 100_000);
});

const RESOLVE = `
import dnf, sys
base = dnf.Base()
base.conf.installroot = base.conf.cachedir = base.conf.persistdir = sys.argv[2]
base.conf.substitutions['releasever'] = '1'
base.repos.add_new_repo('test', base.conf, baseurl=['file://' + sys.argv[1]])
base.fill_sack(load_system_repo=False)
for package in base.sack.query().filter(name__glob='*root'):
    base.reset(goal=True)
    base.package_install(package)
    try:
        base.resolve()
    except dnf.exceptions.DepsolveError:
        print(package.name)
`;

describeWith(['dnf'], 'dnf', () => {
  test('refuses the same packages', async () => {
    const operators = fc.constantFrom(['or'], ['or'], ['and'], ['if'], ['if', 'else'], ['with'], ['without']);
    const [packages, rpms] = [{ bash: ['/bin/sh'] }, {}];
    worldsOf(fc.oneof(simple, fc.tuple(operators, simple, simple, simple))).forEach((world, i) => {
      const plain = ({ name, bound }) => `w${i}${name} ${bound}`.trim();
      const spelled = (one) =>
        one.name
          ? plain(one)
          : `(${[plain(one[1]), ...one[0].map((word, at) => `${word} ${plain(one[2 + at])}`)].join(' ')})`;
      for (const [key, member] of Object.entries(world)) {
        // rpm lets a package conflict with what it provides itself, and libsolv does so only in some builds.
        const conflicts = member.conflicts
          .filter(({ name }) => name !== key[0] && name !== member.provides[0])
          .map(plain);
        const own = {
          requires: member.needs.map(spelled),
          conflicts,
          provides: member.provides ? [`w${i}${member.provides}`] : [],
          version: key.at(-1),
        };
        packages[`w${i}${key}`] = own;
        if (key === 'root@1') rpms[`${i}.rpm`] = buildRpm({}, { ...own, name: `w${i}root` });
      }
    });
    const repository = tree(repodata(packages));
    const expected = must(['/usr/bin/python3', '-c', RESOLVE, repository, tree()]).lines.sort();
    expect(await refused(rpms, { indexes: [repository] })).toEqual(expected);
  }, 100_000);
});
