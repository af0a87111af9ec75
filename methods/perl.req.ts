import { type PerlCommand, UNDER, readPerl } from '../src/formats/perl/module.js';
import { OwnModules } from '../src/formats/perl/own-modules.js';
import { capabilityOf, strongestLoads } from '../src/formats/perl/requirements.js';
import { type Context, type Details, type InputFile, defineMethod } from '../src/method.js';
import { doubtOfCommand } from '../src/model/embedded-command.js';
import { readCommand } from '../src/shell/index.js';

/** @INC on Debian and on rpm systems. perl-base goes first: it has copies of some standard modules, and is always there. */
const FOLDERS = [
  '/usr/lib/*/perl-base',
  '/usr/{lib,lib64,share}/perl5/vendor_perl',
  '/usr/lib/*/perl5/*',
  '/usr/{lib,lib64,share}/perl5',
  '/usr/lib/*/perl/*',
  '/usr/share/perl/*',
];

const ownModules = ({ files }: Context): OwnModules => new OwnModules(files);

function strengthOf({ optional, isForSomeSystems }: PerlCommand, file: InputFile): Details {
  if (isForSomeSystems) return { weak: true, explanation: 'it stands under a test of the operating system' };
  if (optional === UNDER.eval) return { weak: true, explanation: 'it runs under eval' };
  return optional && file.path.endsWith('.pm')
    ? { need: 'feature', needReason: 'only a sub of a module runs it' }
    : {};
}

export default defineMethod({
  run(file, out, context) {
    const { loads, packages, held, commands, warnings } = file.parse(readPerl);
    for (const { line, message } of warnings) out.warn(message, { line });
    for (const load of strongestLoads(loads)) {
      const { name, line, optional } = load;
      // A script provides nothing, so a requirement on one of its own packages could never be met.
      if (name && (held.has(name) || (packages.has(name) && !file.path.endsWith('.pm')))) {
        out.skip(capabilityOf(load), 'self', { line });
        continue;
      }
      const path = name?.replaceAll('::', '/').replace(/(?<!\.p[lh])$/, '.pm');
      const own = path && context.shared(ownModules).unprovided(name!, path);
      if (own && own !== file.path) {
        out.skip(own, 'self', { line });
        continue;
      }
      const provider = path ? { file: path, folders: FOLDERS } : null;
      out.capability(capabilityOf(load, context.target), {
        line,
        weak: optional !== undefined,
        explanation: optional,
        provider,
      });
    }
    for (const one of commands) {
      readCommand(
        one.command,
        {
          file: file.path,
          line: one.line,
          doubt: doubtOfCommand(file, !!one.isConditional, one.optional === UNDER.sub),
          ...strengthOf(one, file),
        },
        context,
      );
    }
  },
});
