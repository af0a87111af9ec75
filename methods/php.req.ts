import { GIVES_UP } from '../src/languages/flow/reading.js';
import { under as placeUnder } from '../src/languages/flow/walk.js';
import { moduleOfExtension } from '../src/languages/php/extensions.js';
import { PhpFile, probedBy } from '../src/languages/php/module.js';
import { type Circumstance, type Context, type Output, defineMethod } from '../src/method.js';
import { under } from '../src/model/facts.js';
import { baseName, folderOf, tidyPath } from '../src/model/paths.js';
import { HOLE } from '../src/model/text.js';

const INCLUDE_PATH = ['/usr/share/php', '/usr/share/pear'];
/** A missing function or class throws an Error, which is no Exception. A missing program throws nothing. */
const ERROR = /\b(?:Error|Throwable)\b/;
const NO_DRIVER = /\b(?:(?:PDO|Runtime)?Exception|Throwable)\b/;
const NOTHING = /(?!)/;
const LOOKS_FOR_FILE = /^(?:file_exists|is_readable|stream_resolve_include_path)\(/;

const allFiles = (): PhpFile[] => [];

function reportIncludes(php: PhpFile, out: Output, { buildroot }: Context): void {
  for (const seen of php.includes.filter(({ path }) => !path.includes(HOLE))) {
    const { path, isRequired } = seen;
    const isLookedFor = seen.place.guards.some(({ text, holds }) => holds && LOOKS_FOR_FILE.test(text));
    const details = php.detailsOf(
      isLookedFor ? { ...seen, place: placeUnder(seen.place, 'probed') } : seen,
      NOTHING,
    );
    const candidates = path.startsWith('/')
      ? [path]
      : [folderOf(php.file.path), ...INCLUDE_PATH].map((folder) => `${folder}/${path}`);
    const own = candidates.map((candidate) => buildroot.open(tidyPath(candidate))).find(Boolean);
    if (own) out.link(own.path, details);
    else if (!path.startsWith('.')) {
      const where = path.startsWith('/')
        ? { files: [baseName(path)], folders: [folderOf(tidyPath(path))] }
        : { files: [path], folders: INCLUDE_PATH };
      // The include path may have been set to any folder, and the file may be one that an administrator makes.
      out.module([{ name: path, ...where }], {
        ...details,
        ways: isRequired ? undefined : under(undefined, 'failure-ignored'),
        tentative: true,
        explanation: 'it is included',
      });
    }
  }
}

function reportExtensions(
  php: PhpFile,
  out: Output,
  probed: ReadonlySet<string>,
  defined: ReadonlySet<string>,
): void {
  // Where no index has it, PHP may have it built in.
  for (const probe of php.probes.filter(({ isFatal }) => isFatal)) {
    out.module([moduleOfExtension(probe.extension)], {
      ...php.detailsOf(probe, ERROR),
      tentative: true,
      explanation: GIVES_UP,
    });
  }
  for (const use of php.uses.filter(({ name }) => !defined.has(name.toLowerCase()))) {
    const { extension, name, place } = use;
    const isGuarded = place.guards.some(({ text }) => probedBy(text).includes(extension));
    const circumstances: Circumstance[] = !probed.has(extension)
      ? []
      : [isGuarded ? 'probed' : 'probed-elsewhere'];
    out.module([moduleOfExtension(extension)], {
      ...php.detailsOf(use, extension.startsWith('pdo_') ? NO_DRIVER : ERROR),
      ways: under(undefined, ...circumstances),
      chain: [name],
      tentative: true,
      explanation: 'the extension has it',
    });
  }
}

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    const name = /^\/usr\/share\/(?:php|pear)\/(?!.*\b(?:tests?|examples?|data)\/)(.+)\.php$/i.exec(
      file.path,
    )?.[1];
    if (name) out.role('module', { name, shippedAs: ['php-*', 'libphp-*'] });
    context.shared(allFiles).push(new PhpFile(file));
  },
  // One file may look for an extension, or stand in for it, on behalf of all.
  finish(_out, context) {
    const files = context.shared(allFiles);
    const probed = new Set(
      files.flatMap(({ probes }) => probes.flatMap(({ extension, isFatal }) => (isFatal ? [] : extension))),
    );
    const defined = new Set(files.flatMap((php) => php.defined));
    for (const php of files) {
      const out = context.about(php.file.path);
      reportIncludes(php, out, context);
      reportExtensions(php, out, probed, defined);
      php.report(out, context, NOTHING);
    }
  },
});
