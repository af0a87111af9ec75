import { capabilityOf, readPkgConfig } from '../src/formats/pkgconfig.js';
import { defineMethod } from '../src/method.js';

const LIBRARY_FOLDERS = ['/usr/lib64', '/usr/lib/*-linux-*', '/usr/lib', '/lib64', '/lib'];
/** pkg-config's own order: libdir before datadir. */
const FOLDERS = [...LIBRARY_FOLDERS, '/usr/share'].map((folder) => `${folder}/pkgconfig`);
/** Whoever has a compiler has these. */
const OF_LIBC = /^(?:c|m|dl|rt|pthread|util|resolv|gcc\w*|stdc\+\+|atomic)$/;

export default defineMethod({
  run(file, out, { requiresPrivate, followsLoads, buildroot }) {
    if (file.kind === 'symlink') return; // Its target has the requirements.
    out.role('module', { shippedAs: ['*-dev', '*-devel'] });
    const { requires, libraries, problems } = file.parse(readPkgConfig);
    for (const { line, message, isWarning } of problems) out[isWarning ? 'warn' : 'error'](message, { line });
    const folder = file.path.slice(0, file.path.lastIndexOf('/'));
    const folders = folder.endsWith('/share/pkgconfig') ? [...FOLDERS, folder] : [folder, ...FOLDERS];
    for (const { name, line } of followsLoads ? libraries : []) {
      const files = [`lib${name}.so`, `lib${name}.a`];
      if (
        OF_LIBC.test(name) ||
        LIBRARY_FOLDERS.some((folder) => buildroot.glob(`${folder}/lib${name}.*`).length > 0)
      ) {
        continue;
      }
      out.module([{ name: files[0]!, files, folders: LIBRARY_FOLDERS }], {
        line,
        circumstances: ['listed'],
        tentative: true,
        explanation: 'Libs links it',
      });
    }
    const stock = /^\/usr\/(?:lib\w*(?:\/[^/]+)?|share)\/pkgconfig$/.test(folder);
    for (const module of requires) {
      const { name, line } = module;
      if (module.isPrivate && !requiresPrivate) {
        out.skip(capabilityOf(module), 'excluded', { line, explanation: 'only static linking needs it' });
        continue;
      }
      out.capability(capabilityOf(module), { line, stock, provider: { file: `${name}.pc`, folders } });
      if (module.operator === '!=') {
        out.capability(capabilityOf({ ...module, operator: '=' }), { line, type: 'conflicts' });
      }
    }
  },
});
