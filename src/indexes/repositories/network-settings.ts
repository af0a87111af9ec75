/** The proxy and the certificates that curl would use, and so apt and dnf. */
import { BlockList, isIP } from 'node:net';
import { rootCertificates } from 'node:tls';
import { readRegularText, realPath, stat } from '../../system/files.js';

const SYSTEM_CERTIFICATES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

const variable = (name: string): string | undefined => process.env[name] || process.env[name.toUpperCase()];

/** An entry of no_proxy: a domain with all below it, an address, or a network such as 10.0.0.0/8. */
function covers(entry: string, host: string): boolean {
  const [address = '', bits] = entry.split('/');
  const family = isIP(host);
  if (family === 0) return `.${host}`.endsWith(`.${entry.replace(/^\*?\.|\.$/g, '')}`);
  const [type, most] = family === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  if (isIP(address) !== family || !/^\d*$/.test(bits ?? '') || Number(bits) > most) return false;
  const network = new BlockList();
  network.addSubnet(address, bits ? Number(bits) : most, type);
  return network.check(host, type);
}

export function proxyFor({ protocol, hostname, host }: URL): string | undefined {
  const proxy = variable(`${protocol.slice(0, -1)}_proxy`) ?? variable('all_proxy');
  const name = hostname.replace(/^\[|\]$|\.$/g, '');
  const exceptions =
    variable('no_proxy')
      ?.toLowerCase()
      .split(/[\s,]+/) ?? [];
  if (!proxy || exceptions.some((entry) => entry === '*' || entry === host || covers(entry, name))) {
    return undefined;
  }
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

/** Node.js by itself trusts only its own list, which lacks a company's authority. */
export function trustedCertificates(): string[] {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const isFile = (path: string | undefined): path is string => !!path && !!stat(path)?.isFile();
  const files = [[SSL_CERT_FILE, ...SYSTEM_CERTIFICATES].find(isFile), NODE_EXTRA_CA_CERTS].filter(isFile);
  return [...rootCertificates, ...files.map((path) => readRegularText(realPath(path)))];
}
