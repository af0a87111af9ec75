import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { findPackage, scan } from '../../dist/index.js';
import { aptArchive, aptLists, repodata } from '../support/repositories.js';
import { serve } from '../support/server.js';
import { tree } from '../support/tools.js';

const find = async (index, name = 'tool') => (await findPackage(name, { indexes: [index] }))?.dependency;
const rpms = (owner, folder) => repodata({ [owner]: ['/usr/bin/tool'] }, { folder });
const REPOMD = '/os/repodata/repomd.xml';
afterEach(() => vi.unstubAllEnvs());

describe('an apt repository', () => {
  const PACKAGES = { amd64: { owner: ['/usr/bin/tool'] } };

  test.each(['Release', 'InRelease'])('with %s is a folder, a URL or a line', async (name) => {
    const files = aptArchive(PACKAGES, { name });
    const [root, { url, requests }] = [tree(files), await serve(files)];
    const names = [
      `${root}/dists/stable`,
      `deb file://${root} stable main`,
      `${url}/dists/stable/`,
      `deb [signed-by=/k] ${url} stable main`,
    ];
    for (const index of [...names, ...names]) expect(await find(index)).toBe('owner');
    expect(requests.filter((request) => request.startsWith('Packages'))).toHaveLength(2);
  });

  test('that is flat, and has neither Release nor Contents, gives its packages', async () => {
    const [, paragraphs] = Object.values(aptLists({ tool: [] }));
    const { url } = await serve({ '/flat/Packages': paragraphs });
    expect([await find(`deb ${url}/flat ./`), await find(tree({ Packages: paragraphs }))]).toEqual([
      'tool',
      'tool',
    ]);
  });

  test('that is flat gives the files of its architecture', async () => {
    const [contents, paragraphs] = Object.values(aptLists({ tool: ['/usr/bin/hammer'] }));
    const lists = { Packages: paragraphs, 'Contents-amd64': contents };
    const sums = Object.entries(lists).map(
      ([name, text]) => ` ${createHash('sha256').update(text).digest('hex')} ${text.length} ${name}\n`,
    );
    const indexes = [tree({ ...lists, Release: `SHA256:\n${sums.join('')}` })];
    expect((await findPackage('hammer', { indexes }))?.dependency).toBe('tool');
  });

  test('that is wrong gives an error with the cause, and without the password', async () => {
    const files = aptArchive(PACKAGES);
    const { url } = await serve(files);
    const login = url.replace('//', '//user:secret@');
    await expect(find(`deb ${login} stable contrib`)).rejects.toThrow(
      `${url}/dists/stable has no component contrib; it has main`,
    );
    await expect(find(`deb ${login} other main`)).rejects.toThrow(
      `${url}/dists/other has no InRelease or Release file`,
    );
    await expect(find(`deb ${login} stable`)).rejects.toThrow(`'deb ${url} stable' must be`);
    files['/dists/stable/main/binary-amd64/Packages.gz'] = Buffer.from('other');
    await expect(find(`deb ${login} stable main`)).rejects.toThrow(
      'Packages.gz does not match its size and checksum',
    );
  });
});

describe('a download', () => {
  test.each([
    ['429', (response) => response.writeHead(429, { 'retry-after': '1' }).end()],
    ['503', (response) => response.writeHead(503).end()],
    [
      'cut reply',
      (response) => response.writeHead(200, { 'content-length': 99 }).write('<', () => response.destroy()),
    ],
  ])(
    'is tried again after a %s, and then the cache serves',
    async (_, fail) => {
      const files = rpms('owner', '/os');
      const repomd = files[REPOMD];
      let failures = 1;
      files[REPOMD] = (response) => (failures-- > 0 ? fail(response) : response.end(repomd));
      const { url, seen } = await serve(files);
      expect(await find(`${url}/os`)).toBe('owner');
      [failures, seen.length] = [Infinity, 0];
      const { packages, diagnostics } = await scan(tree({ 'usr/bin/a': '#!/bin/sh\ntool' }), {
        indexes: [`${url}/os`],
        methods: 'no,shell',
      });
      expect([packages[0].requires, seen.length]).toEqual([['owner'], 4]);
      expect(diagnostics).toMatchObject([
        { level: 'warning', message: expect.stringContaining('using the copy from the cache') },
      ]);
    },
    20_000,
  );

  test('goes through the proxy, unless no_proxy names the host', async () => {
    const origin = await serve(rpms('direct', '/os'));
    const proxy = await serve(rpms('proxied', `${origin.url}/os`));
    vi.stubEnv('http_proxy', proxy.url);
    vi.stubEnv('no_proxy', '');
    expect(await find(`${origin.url}/os`)).toBe('proxied');
    vi.stubEnv('no_proxy', '127.0.0.1');
    expect(await find(`${origin.url}/os`)).toBe('direct');
  });

  test('of https asks the proxy for a tunnel', async () => {
    const { url, server } = await serve({});
    const asked = [];
    server.on('connect', (request, socket) => {
      asked.push(request.url);
      socket.end('HTTP/1.1 407 Login\r\n\r\n');
    });
    vi.stubEnv('https_proxy', url.replace('http://', ''));
    vi.stubEnv('no_proxy', '');
    await expect(find('https://127.0.0.1:1/os/')).rejects.toThrow('407');
    expect(asked).toEqual(['127.0.0.1:1']);
  });

  test('keeps a login for its own origin only, and follows xml:base', async () => {
    const other = await serve(rpms('owner', '/lists'));
    const files = {
      '/moved': rpms('owner', '')['/repodata/repomd.xml'].replaceAll(
        '<location ',
        `<location xml:base="${other.url}/lists" `,
      ),
    };
    const { url, seen } = await serve(files);
    files[REPOMD] = (response) => response.writeHead(302, { location: `${url}/moved` }).end();
    expect(await find(`${url.replace('//', '//user:secret@')}/os`)).toBe('owner');
    const logins = (requests) => requests.map(({ headers }) => headers.authorization);
    expect(logins(seen)).toEqual(Array(2).fill(`Basic ${Buffer.from('user:secret').toString('base64')}`));
    expect(logins(other.seen)).toEqual([undefined, undefined]);
  });

  test('takes the first mirror that has what a metalink or a mirror list says', async () => {
    const files = { ...rpms('stale', '/old'), ...rpms('owner', '/os') };
    const { url } = await serve(files);
    const sum = createHash('sha256').update(files[REPOMD]).digest('hex');
    const mirror = (folder, preference) =>
      `<url preference="${preference}">${url}${folder}/repodata/repomd.xml</url>`;
    files['/metalink'] =
      `<metalink><hash type="sha256">${sum}</hash>${mirror('/os', 1)}${mirror('/old', 9)}${mirror('/gone', 5)}</metalink>`;
    files['/mirrorlist'] = `# mirrors\n${url}/gone/\n${url}/os/\n`;
    expect([await find(`${url}/metalink?repo=a`), await find(`${url}/mirrorlist?repo=a`)]).toEqual([
      'owner',
      'owner',
    ]);
  });

  test('has a cache for each query, which does not hold the query', async () => {
    vi.stubEnv('XDG_CACHE_HOME', tree());
    const { url, stop } = await serve({
      '/Contents?ref=old-secret': '/usr/bin/tool\told\n',
      '/Contents?ref=new-secret': '/usr/bin/tool\tnew\n',
    });
    const both = async () => [
      await find(`${url}/Contents?ref=old-secret`),
      await find(`${url}/Contents?ref=new-secret`),
    ];
    expect(await both()).toEqual(['old', 'new']);
    await stop();
    expect(await both()).toEqual(['old', 'new']);
    const folder = `${process.env.XDG_CACHE_HOME}/reqprov`;
    const names = readdirSync(folder).filter((one) => one.startsWith('catalogue'));
    expect(names).toHaveLength(2);
    for (const name of names) {
      const bytes = readFileSync(`${folder}/${name}`);
      expect(
        inflateSync(bytes.subarray(-4 - bytes.readUInt32LE(bytes.length - 4), -4)).toString(),
      ).not.toContain('secret');
    }
  });
});
