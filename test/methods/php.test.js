import { cases } from '../support/languages.js';

cases('PHP', '#!/usr/bin/php\n<?php', [
  ['echo MB_STRLEN("a"); new \\Collator("en");', 'php-intl error, php-mbstring error'],
  ['// mb_strlen()\n$a->mb_strlen(); echo "mb_strlen()"; ?> mb_strlen()', ''],
  ['namespace App; new Locale();', ''],
  ['namespace App; use Locale as L; L::getDefault();', 'php-intl error'],
  ['if (function_exists("mb_strlen")) mb_substr("a", 1);', 'php-mbstring probed'],
  [
    'function f() { if (!extension_loaded("mbstring")) return; mb_substr("a", 1); } f();',
    'php-mbstring probed',
  ],
  ['if (!extension_loaded("intl")) die("no intl");', 'php-intl error'],
  ['if (!function_exists("mb_strlen")) { function mb_strlen($a) {} } mb_strlen("a");', ''],
  ['require_once "Log/autoload.php";', 'php-log error'],
  ['include "/usr/share/php/Log/autoload.php";', 'php-log failure-ignored'],
  [
    'require __DIR__ . "/../share/demo/a.php";',
    'tool error',
    { 'usr/share/demo/a.php': '<?php exec("tool $a");' },
  ],
]);

cases('the way to a line of PHP', '#!/usr/bin/php\n<?php', [
  ['if ($broken) { exec("tool"); exit(1); }', 'tool error-path'],
  ['if ($broken) { exec("tool"); die("no"); }', 'tool error-path'],
  ['try { work(); } catch (Exception $e) { exec("tool"); }', 'tool fallback'],
  ['try { work(); } finally { exec("tool"); }', 'tool error'],
  ['try { mb_strlen("a"); } catch (Error $e) {}', 'php-mbstring caught'],
  ['try { mb_strlen("a"); } catch (Exception $e) {}', 'php-mbstring error'],
  ['$ready && exec("tool");', 'tool condition'],
  ['$a = $ready ? exec("tool") : 1;', 'tool condition'],
  ['switch ($argv[1]) { case "--help": exec("tool"); }', 'tool help'],
  ['function f() { exec("tool"); }', 'tool uncalled'],
  ['function f() { exec("tool"); } F();', 'tool error'],
  ['class A { function f() { exec("tool"); } }', 'tool in-function'],
  ['$f = function () { exec("tool"); }; $g = fn() => exec("other");', 'other in-function, tool in-function'],
  ['if (file_exists("/usr/share/php/Log/autoload.php")) require "Log/autoload.php";', 'php-log probed'],
  ['if (!class_exists("Log")) require "Log/autoload.php";', 'php-log error'],
  ['$has = extension_loaded("mbstring"); mb_strlen("a");', 'php-mbstring probed-elsewhere'],
  ['class A extends Collator {}', 'php-intl error'],
  ['$a = `tool -v`;', 'tool error'],
  [
    'require dirname(__FILE__) . "/../share/demo/a.php";',
    'tool error',
    { 'usr/share/demo/a.php': '<?php exec("tool");' },
  ],
]);
