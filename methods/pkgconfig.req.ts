import { capabilityOf, readPkgConfig } from '../src/formats/pkgconfig.js';
import { defineMethod } from '../src/method.js';

/** pkg-config's own order: libdir before datadir. */
const FOLDERS = ['/usr/lib64', '/usr/lib/*-linux-*', '/usr/lib', '/lib64', '/lib', '/usr/share'].map(
  (folder) => `${folder}/pkgconfig`,
);

export default defineMethod({
  run(file, out, { requiresPrivate }) {
    if (file.kind === 'symlink') return; // Its target has the requirements.
    out.role('module', { shippedAs: ['*-dev', '*-devel'] });
    const { requires, problems } = file.parse(readPkgConfig);
    for (const { line, message, isWarning } of problems) out[isWarning ? 'warn' : 'error'](message, { line });
    const folder = file.path.slice(0, file.path.lastIndexOf('/'));
    const folders = folder.endsWith('/share/pkgconfig') ? [...FOLDERS, folder] : [folder, ...FOLDERS];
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
