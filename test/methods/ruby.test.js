import { expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { sh } from '../support/checking.js';
import { pluginArguments, generated, rpmbuild, specFor } from '../support/databases.js';
import { GEMS, cases } from '../support/languages.js';
import { buildRpm } from '../support/packages.js';
import { repodata } from '../support/repositories.js';
import { describeWith, file, tree } from '../support/tools.js';

cases('Ruby', '#!/usr/bin/ruby', [
  ['require "thor/util"', 'ruby-thor error'],
  ['require "json"; require "pry"; require "util"', ''],
  ['=begin\nrequire "thor"\n=end\nputs <<A\nrequire "thor"\nA', ''],
  ['begin; require "thor"; rescue LoadError; end', 'ruby-thor caught'],
  ['begin; require "thor"; rescue; end', 'ruby-thor error'],
  ['begin; require "thor"; rescue LoadError; abort "no thor"; end', 'ruby-thor error'],
  ['def a; require "thor"; end', 'ruby-thor uncalled'],
  ['def a; require "thor"; end; a', 'ruby-thor error'],
  ['def a; require "thor"; end; begin; a; rescue LoadError; end', 'ruby-thor caught'],
  ['autoload :Thor, "thor"', 'ruby-thor in-function'],
  ['require "thor" if RUBY_PLATFORM =~ /mingw/', 'ruby-thor other-system'],
  ['require "thor" unless RUBY_PLATFORM =~ /java/', 'ruby-thor error'],
  ['require_relative "../lib/demo/a"', 'ruby-thor error', { 'usr/lib/demo/a.rb': 'require "thor"' }],
  [
    'require File.expand_path("../../lib/demo/a", __FILE__)',
    'ruby-thor error',
    { 'usr/lib/demo/a.rb': 'require "thor"' },
  ],
  ['require "thor" # its own', '', { 'usr/lib/ruby/vendor_ruby/thor.rb': '' }],
  [
    'load Gem.activate_bin_path("demo", "demo", v)',
    'tool error',
    { [`${GEMS}/gems/demo-1/exe/demo`.slice(1)]: '#!/usr/bin/ruby\n`tool`' },
  ],
  ['T = "tool".freeze; system({ "A" => "b" }, T, "-v"); IO.popen(["other", x])', 'other error, tool error'],
  ['system "tool" if system("which tool")', 'tool probed'],
  ['case ARGV[0]\nwhen "--help" then `tool`\nend', 'tool help'],
  [
    '# a gemspec',
    'ruby-thor error',
    {
      [`${GEMS}/specifications/demo-1.gemspec`.slice(1)]:
        'Gem::Specification.new do |s|\nif s.respond_to? :add_runtime_dependency then\ns.add_runtime_dependency(%q<thor>.freeze, [">= 0"])\ns.add_development_dependency("thor-extra")\nelse\ns.add_dependency("thor-extra")\nend\nend',
    },
  ],
]);

cases('the way to a line of Ruby', '#!/usr/bin/ruby', [
  ['if broken then `tool`; exit 1 end', 'tool error-path'],
  ['if broken then `tool`; raise "no" end', 'tool error-path'],
  ['if broken then abort "no" else `tool` end', 'tool error'],
  ['begin; work; rescue IOError; `tool`; end', 'tool fallback'],
  ['begin; work; ensure; `tool`; end', 'tool error'],
  ['begin; `tool`; rescue Errno::ENOENT; end', 'tool caught'],
  ['begin; `tool`; rescue; exit; end', 'tool error'],
  ['`tool` rescue nil', 'tool caught'],
  ['trap("INT") { `tool` }', 'tool signal'],
  ['parser.on("-x") { `tool` }', 'tool option'],
  ['later { `tool` }', 'tool in-function'],
  ['list.each { `tool` }', 'tool error'],
  ['job = -> { `tool` }', 'tool in-function'],
  ['def usage; `tool`; end; usage', 'tool help'],
  ['def a; return unless ready; `tool`; end; a', 'tool condition'],
  ['ready && `tool`', 'tool condition'],
  ['ready || `tool`', 'tool condition'],
  ['case ARGV[0]\nwhen "a" then 1\nelse `tool`\nend', 'tool condition'],
  ['`tool` if RUBY_VERSION < "2.0"', 'tool older-runtime'],
  ['require "thor" if defined?(Thor)', 'ruby-thor probed'],
  ['`tool` if __FILE__ == $0', 'tool error'],
  ['require_relative "../lib/demo/a"', 'tool run-alone', { 'usr/lib/demo/a.rb': '`tool` if __FILE__ == $0' }],
  ['require File.join(__dir__, "../lib/demo/a")', 'tool error', { 'usr/lib/demo/a.rb': '`tool`' }],
  ['require_relative "../lib/demo/#{name}"', 'tool condition', { 'usr/lib/demo/a.rb': '`tool`' }],
  ['$LOAD_PATH << dir; require "thor"', 'ruby-thor own-copy', { 'usr/share/demo/vendor/old/thor.rb': '' }],
]);

test('an rpm repository without file lists knows modules by their capabilities', async () => {
  const packages = {
    bash: ['/bin/sh', '/usr/bin/ruby'],
    'rubygem-thor': { provides: ['rubygem(thor) = 1'] },
  };
  const rpm = file(
    buildRpm({ '/usr/bin/demo': '#!/usr/bin/ruby\nrequire "thor/util"\n' }, { requires: ['/usr/bin/ruby'] }),
    'demo.rpm',
  );
  const { checked } = await check(rpm, { indexes: [tree(repodata(packages, { filelists: false }))] });
  expect(checked[0].problems).toMatchObject([
    { level: 'error', kind: 'missing', dependency: 'rubygem-thor' },
  ]);
});

describeWith(['rpm', 'rpmbuild'], 'in rpmbuild', () => {
  const gems = ['a', 'b', 'c'].map(
    (name) => `/usr/share/gems/gems/${name}-1/lib/${name}.rb\trubygem-${name}\n`,
  );
  const index = file(`${gems.join('')}/usr/share/gems/specifications/d-1.gemspec\trubygem-d\n`);
  const files = {
    'usr/bin/demo':
      '#!/usr/bin/ruby\nrequire "a"\nrequire "unknown"\ndef f; require "b"; end; later(:f)\nbegin; require "c"; rescue LoadError; end\n`/usr/bin/unknown`\n',
    'usr/bin/demo.sh': sh('perl -MNo::Such -e "print 1"'),
    'usr/share/gems/specifications/demo-1.gemspec': 's.add_runtime_dependency "d"',
  };
  const build = (...args) => {
    const { rpms, status, stderr } = rpmbuild(specFor('demo', files), [
      ...pluginArguments(),
      '-D',
      `_reqprov_options --index ${index}`,
      ...args,
    ]);
    expect(status, stderr).toBe(0);
    return ['requires', 'recommends', 'suggests'].map((type) => generated(rpms.demo, type).join(' '));
  };

  test('only what is certain and known becomes Requires', () => {
    expect(build()).toEqual(['/bin/sh /usr/bin/ruby rubygem-a rubygem-d', 'rubygem-b', 'rubygem-c']);
  });

  test("the files that the host's generator reads are left to it", () => {
    const macros = file('%__rubygems_requires /bin/true\n%__rubygems_path \\\\.gemspec$\n');
    expect(build('--load', macros)[0]).toBe('/bin/sh /usr/bin/ruby rubygem-a');
  });
});
