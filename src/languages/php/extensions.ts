/** The extensions that distributions ship apart from PHP, by the names of their functions and classes in PHP's manual. */
import type { Module } from '../../method.js';
import { wordSet } from '../../model/collections.js';

/** An extension, the beginnings of its functions' names, and its classes. */
const EXTENSIONS: readonly [name: string, functions?: string, classes?: string][] = [
  ['apcu', 'apcu_', 'APCUIterator'],
  ['bcmath', 'bc(?:add|sub|mul|div|mod|pow|powmod|sqrt|comp|scale)$'],
  ['bz2', 'bz(?:open|close|read|write|compress|decompress)$'],
  ['calendar', 'cal_(?:days_in_month|from_jd|to_jd|info)$|easter_da|gregoriantojd$|jdtogregorian$'],
  ['ctype', 'ctype_'],
  ['curl', 'curl_', 'CURLFile'],
  ['dba', 'dba_'],
  ['dom', 'dom_import_simplexml$', 'DOM(?:Document|XPath|Element|Implementation|Text|Attr)'],
  ['enchant', 'enchant_'],
  ['exif', 'exif_'],
  ['fileinfo', 'finfo_|mime_content_type$', 'finfo'],
  ['ftp', 'ftp_'],
  [
    'gd',
    'gd_info$|image(?:create|copy|color|ttf|filled|png$|jpeg$|gif$|webp$|destroy$|string$|line$|rotate$|scale$|s[xy]$)',
  ],
  ['gettext', '(?:d|dc|n|dn)?gettext$|(?:bind)?textdomain$'],
  ['gmp', 'gmp_'],
  ['iconv', 'iconv(?:_|$)'],
  ['imagick', undefined, 'Imagick(?:Draw|Pixel)?'],
  ['imap', 'imap_'],
  [
    'intl',
    'grapheme_|idn_to_|normalizer_|transliterator_|(?:numfmt|datefmt|msgfmt|collator)_',
    'Intl\\w+|Collator|NumberFormatter|Normalizer|Locale|MessageFormatter|Transliterator|UConverter|ResourceBundle',
  ],
  ['ldap', 'ldap_'],
  ['mbstring', 'mb_'],
  ['memcached', undefined, 'Memcached'],
  ['mysqli', 'mysqli_', 'mysqli'],
  ['odbc', 'odbc_'],
  ['pdo', undefined, 'PDO'],
  ['pgsql', 'pg_'],
  ['posix', 'posix_'],
  ['pspell', 'pspell_'],
  ['redis', undefined, 'Redis'],
  ['simplexml', 'simplexml_', 'SimpleXML(?:Element|Iterator)'],
  ['snmp', 'snmp[23]?_|snmp(?:get|set|walk)', 'SNMP'],
  ['soap', undefined, 'Soap(?:Client|Server|Header|Var|Param)'],
  ['sockets', 'socket_(?:create|connect|bind|listen|accept|select)'],
  ['sqlite3', undefined, 'SQLite3'],
  ['ssh2', 'ssh2_'],
  ['tidy', 'tidy_', 'tidy'],
  ['tokenizer', 'token_(?:get_all|name)$', 'PhpToken'],
  ['xml', 'xml_(?:parse|set_)'],
  ['xmlreader', undefined, 'XMLReader'],
  ['xmlwriter', 'xmlwriter_', 'XMLWriter'],
  ['xsl', undefined, 'XSLTProcessor'],
  ['yaml', 'yaml_(?:parse|emit)'],
  ['zip', undefined, 'ZipArchive'],
];

const patternsOf = (column: 1 | 2): (readonly [string, RegExp])[] =>
  EXTENSIONS.flatMap((row) =>
    row[column] ? [[row[0], new RegExp(`^(?:${row[column]})${column === 2 ? '$' : ''}`, 'i')] as const] : [],
  );
const PATTERNS = { function: patternsOf(1), class: patternsOf(2) };

/** A text without any of these names needs no extension. */
export const MAY_NAME_EXTENSION = new RegExp(
  `\\b(?:${EXTENSIONS.flatMap(([, functions, classes]) => [
    functions?.replaceAll('$', '\\b'),
    classes && `(?:${classes})\\b`,
  ])
    .filter(Boolean)
    .join('|')})`,
  'i',
);

export function extensionOf(kind: keyof typeof PATTERNS, name: string): string | undefined {
  return PATTERNS[kind].find(([, pattern]) => pattern.test(name))?.[0];
}

/** They are in phpX.Y-common, which provides each by its name. php-common is another package, without any. */
const IN_COMMON = wordSet(
  'calendar ctype exif ffi fileinfo ftp gettext iconv pdo phar posix shmop sockets sysvmsg sysvsem sysvshm tokenizer',
);

/** The driver that a data source of PDO names, such as `sqlite:a.db`. */
export function driverOf(source: string): string | undefined {
  const name = /^(dblib|firebird|mysql|odbc|pgsql|sqlite):/.exec(source)?.[1];
  return name && `pdo_${name}`;
}

/** Debian has a package for each version of PHP, and one without a version that is to be required. */
export function moduleOfExtension(name: string): Module {
  return {
    name: `${name}.so`,
    files: [`${name}.so`],
    folders: ['/usr/lib/php/[0-9]*', '/usr/{lib,lib64}/php/modules', '/usr/{lib,lib64}/php[0-9]/extensions'],
    capability: `php-${name}`,
    rename: IN_COMMON.has(name) ? ['^php\\d+\\.\\d+-common$', `php-${name}`] : ['^php\\d+\\.\\d+-', 'php-'],
  };
}
