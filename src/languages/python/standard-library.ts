import { wordSet } from '../../model/collections.js';

/** The modules that Python 3 has or had, as `sys.stdlib_module_names` lists them, and those of Python 2. */
const STANDARD = wordSet(`
  __future__ __main__ abc aifc annotationlib antigravity argparse array ast asynchat asyncio asyncore atexit
  audioop base64 bdb binascii binhex bisect builtins bz2 calendar cgi cgitb chunk cmath cmd code codecs codeop
  collections colorsys compileall compression concurrent configparser contextlib contextvars copy copyreg
  cProfile crypt csv ctypes curses dataclasses datetime dbm decimal difflib dis distutils doctest
  dummy_threading email encodings ensurepip enum errno faulthandler fcntl filecmp fileinput fnmatch formatter
  fractions ftplib functools gc genericpath getopt getpass gettext glob graphlib grp gzip hashlib heapq hmac
  html http idlelib imaplib imghdr imp importlib inspect io ipaddress itertools json keyword lib2to3 linecache
  locale logging lzma macpath mailbox mailcap marshal math mimetypes mmap modulefinder msilib msvcrt
  multiprocessing netrc nis nntplib nt ntpath nturl2path numbers opcode operator optparse os ossaudiodev parser
  pathlib pdb pickle pickletools pipes pkgutil platform plistlib poplib posix posixpath pprint profile pstats
  pty pwd py_compile pyclbr pydoc pydoc_data pyexpat queue quopri random re readline reprlib resource
  rlcompleter runpy sched secrets select selectors shelve shlex shutil signal site smtpd smtplib sndhdr socket
  socketserver spwd sqlite3 sre_compile sre_constants sre_parse ssl stat statistics string stringprep struct
  subprocess sunau symbol symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile termios test
  textwrap this threading time timeit tkinter token tokenize tomllib trace traceback tracemalloc tty turtle
  turtledemo types typing unicodedata unittest urllib uu uuid venv warnings wave weakref webbrowser winreg
  winsound wsgiref xdrlib xml xmlrpc zipapp zipfile zipimport zlib zoneinfo`);
const PYTHON_2 = wordSet(`
  __builtin__ anydbm BaseHTTPServer CGIHTTPServer commands ConfigParser Cookie cookielib copy_reg cPickle
  cStringIO dbhash dummy_thread exceptions gdbm htmlentitydefs htmllib HTMLParser httplib md5 mimetools Queue
  repr rfc822 robotparser sets sgmllib sha SimpleHTTPServer SimpleXMLRPCServer SocketServer StringIO thread
  tkFileDialog tkFont Tkinter tkMessageBox ttk urllib2 urlparse UserDict UserList UserString xmlrpclib`);
const PRIVATE = wordSet(`
  abc aix_support ast asyncio bisect blake2 bootlocale bootsubprocess bz2 codecs codecs_cn codecs_hk codecs_iso2022
  codecs_jp codecs_kr codecs_tw collections collections_abc colorize compat_pickle compression contextvars crypt csv
  ctypes curses curses_panel datetime dbm decimal dummy_thread elementtree frozen_importlib frozen_importlib_external
  functools gdbm hashlib heapq hmac imp interpreters io json locale lsprof lzma markupbase md5 msi multibytecodec
  multiprocessing opcode operator osx_support overlapped pickle posixshmem posixsubprocess py_abc pydatetime pydecimal
  pyio pylong pyrepl queue random scproxy sha1 sha2 sha256 sha3 sha512 signal sitebuiltins socket sqlite3 sre ssl stat
  statistics string strptime struct symtable sysconfig thread threading_local tkinter tokenize tracemalloc typing uuid
  warnings weakref weakrefset winapi winreg wmi zoneinfo zstd`);

/** What Python 3.6, which long-term distributions still have, lacks in whole or in part. */
export const RECENT =
  /^(?:contextvars|dataclasses|graphlib|importlib\.(?:metadata|resources)|tomllib|typing|zoneinfo)(?:\.|$)/;

/** Distributions ship these parts of it in packages of their own. */
export const SPLIT_OFF = wordSet('distutils ensurepip idlelib lib2to3 tkinter turtle');

/** The well-known parts that Debian's python3-minimal leaves to python3. */
export const BEYOND_MINIMAL = wordSet(
  'asyncio bz2 concurrent ctypes curses dataclasses dbm decimal difflib ftplib getpass gettext gzip html http json lzma multiprocessing pprint queue shutil smtplib sqlite3 tarfile tomllib unittest uuid xml xmlrpc zoneinfo',
);

/** These need a file that is shipped apart, although the module itself is not. venv calls ensurepip. */
export const SPLIT_INSIDE: readonly [module: RegExp, file: string][] = [
  [/^dbm\.gnu\b/, 'lib-dynload/_gdbm.*.so'],
  [/^venv\.__main__$/, 'ensurepip/__init__.py'],
];

export function isStandard(top: string): boolean {
  return STANDARD.has(top) || (top.startsWith('_') && PRIVATE.has(top.slice(1)));
}

export function isPython2(top: string): boolean {
  return PYTHON_2.has(top);
}

const REMOVED: Record<string, ReadonlySet<string>> = {
  '3.12': wordSet('asynchat asyncore imp smtpd'),
  '3.13':
    wordSet(`aifc audioop cgi cgitb chunk crypt imghdr mailcap nis nntplib ossaudiodev pipes sndhdr spwd sunau
    telnetlib uu xdrlib`),
};

/** The first version of Python without the module. */
export function removedIn(top: string): string | undefined {
  return Object.keys(REMOVED).find((version) => REMOVED[version]!.has(top));
}
