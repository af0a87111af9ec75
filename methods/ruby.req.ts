import {
  OwnFiles,
  gemOf,
  rubyModule,
  publicNameOf,
  splitOffModule,
  standingOf,
} from '../src/languages/ruby/load-path.js';
import { RubyFile } from '../src/languages/ruby/module.js';
import { type Context, type Output, defineMethod } from '../src/method.js';
import { uniqueBy } from '../src/model/collections.js';
import { isKindOf } from '../src/model/distribution.js';
import { under } from '../src/model/facts.js';
import { folderOf } from '../src/model/paths.js';
import { HOLE } from '../src/model/text.js';

/** A bare `rescue` takes only a StandardError, which a LoadError is not. */
const LOAD_ERROR = /\b(?:LoadError|ScriptError|Exception)\b/;
const NO_PROGRAM = /\b(?:ENOENT|SystemCallError|StandardError|Exception)\b/;

const ownFiles = (context: Context): OwnFiles => new OwnFiles(context);
const allFiles = (): RubyFile[] => [];

function reportRequires(ruby: RubyFile, out: Output, own: OwnFiles, isDebian: boolean): void {
  for (const seen of ruby.requires) {
    const { name } = seen;
    const details = ruby.detailsOf(seen, LOAD_ERROR);
    const files = own.find(name);
    for (const path of files) {
      out.link(path, { ...details, ways: name.includes(HOLE) ? under(undefined, 'condition') : undefined });
    }
    const standing = standingOf(name);
    const splitOff = files.length === 0 && !isDebian && splitOffModule(name);
    if (splitOff) out.module([splitOff], { ...details, tentative: true, explanation: 'it is required' });
    if (files.length > 0 || standing === 'always' || /^[/.]/.test(name) || name.includes(HOLE)) continue;
    const ways =
      own.added.size > 0 && own.copiesOf(name).length > 0 ? under(undefined, 'own-copy') : undefined;
    out.module([rubyModule(name)], {
      ...details,
      ways,
      tentative: standing === 'maybe' || !!ways,
      explanation: 'it is required',
    });
  }
}

function reportGems(ruby: RubyFile, out: Output, own: OwnFiles): void {
  const isSpecification = ruby.file.path.endsWith('.gemspec');
  // RubyGems writes the list again for its older versions, and then with the gems for development.
  const isModern = ({ place }: RubyFile['gems'][number]): boolean =>
    !isSpecification || place.guards.every(({ holds }) => holds);
  for (const seen of uniqueBy(ruby.gems.filter(isModern), ({ name }) => name)) {
    if (seen.name.includes(HOLE) || own.hasGem(seen.name)) continue;
    const details = isSpecification ? { line: seen.line } : ruby.detailsOf(seen, LOAD_ERROR);
    out.module([gemOf(seen.name)], {
      ...details,
      tentative: !!standingOf(seen.name),
      explanation: 'RubyGems activates it',
    });
  }
  for (const { gem, program, line } of ruby.stubs) {
    const path = own.programOf(gem, program);
    if (path) out.link(path, { line });
  }
}

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    const name = publicNameOf(file.path);
    if (file.path.endsWith('.gemspec')) out.role('metadata');
    else if (name && !/(?:^|\/)(?:tests?|spec|templates?|generators)\//.test(name)) {
      out.role('module', { name, shippedAs: ['ruby-*', 'rubygem-*'] });
    }
    if (file.kind === 'elf' || file.kind === 'symlink') return;
    const ruby = new RubyFile(file);
    if (ruby.editsLoadPath) context.shared(ownFiles).added.add(folderOf(file.path));
    context.shared(allFiles).push(ruby);
  },
  // Any file may change the load path for the others.
  finish(_out, context) {
    const isDebian =
      context.packageFormat === 'deb' || (!!context.target && isKindOf(context.target, 'debian'));
    for (const ruby of context.shared(allFiles)) {
      const out = context.about(ruby.file.path);
      reportGems(ruby, out, context.shared(ownFiles));
      if (ruby.file.path.endsWith('.gemspec')) continue;
      reportRequires(ruby, out, context.shared(ownFiles), isDebian);
      ruby.report(out, context, NO_PROGRAM, /\bLoadError\b/);
    }
  },
});
