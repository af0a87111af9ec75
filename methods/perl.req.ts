import { ANY_ERROR, UNDER, readPerl } from '../src/languages/perl/module.js';
import { OwnModules, publicNameOf } from '../src/languages/perl/own-modules.js';
import { capabilityOf, strongestLoads } from '../src/languages/perl/requirements.js';
import { type Circumstance, type Context, defineMethod } from '../src/method.js';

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

export default defineMethod({
  run(file, out, context) {
    const perl = file.parse(readPerl);
    const { loads, packages, held, warnings } = perl;
    const module = publicNameOf(file.path);
    if (module) out.role('module', { name: module, shippedAs: ['lib*-perl', 'perl-*'] });
    // Capitalised folders are parts of a module's name: `Foo::Template::Bar` is no template.
    else if (
      /^(?!.*\/(?:example|sample|template|skel)).*\/(?:Examples?|Samples?|Templates?|Skel\w*)(?:\/[A-Z]\w*)+\.pm$/.test(
        file.path,
      )
    ) {
      out.role('part');
    }
    // rpm reads only modules and executable scripts.
    const isReadByRpm = file.path.endsWith('.pm') || (file.executable && file.kind === 'script');
    for (const { line, message } of warnings) {
      out.warn(message, { line });
      if (!file.runBy) out.gap(message, { line });
    }
    for (const load of strongestLoads(loads)) {
      const { name, line, optional } = load;
      const circumstances: Circumstance[] = optional
        ? [optional === UNDER.eval ? 'caught' : 'on-demand']
        : [];
      // A script provides nothing, so a requirement on one of its own packages could never be met.
      if (name && (held.has(name) || (packages.has(name) && !file.path.endsWith('.pm')))) {
        out.skip(capabilityOf(load), 'self', { line });
        continue;
      }
      const path = name?.replaceAll('::', '/').replace(/(?<!\.p[lh])$/, '.pm');
      const own = path && context.shared(ownModules).unprovided(name!, path);
      if (own && own !== file.path) {
        out.skip(own, 'self', { line, circumstances });
        continue;
      }
      const provider = path ? { file: path, folders: FOLDERS } : null;
      out.capability(capabilityOf(load, context.target), {
        line,
        circumstances,
        explanation: optional,
        provider,
        stock: isReadByRpm && load.isStock,
        cautious: !isReadByRpm,
      });
    }
    perl.report(out, context, ANY_ERROR);
  },
});
