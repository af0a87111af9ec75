/** The variables through which users choose programs. */
export const PREFERENCE =
  /^(?:\w*(?:EDITOR|PAGER|BROWSER|VIEWER|ASKPASS)|VISUAL|FCEDIT|TERMINAL|TERMCMD|MAILER|SHELL)$/;

/** The shell or the login sets these, so they are no switches that are off by default. */
export const ALWAYS_SET =
  /^(?:BASH\w*|COLUMNS|E?UID|FUNCNAME|HOME|HOSTNAME|HOSTTYPE|LANG|LINENO|LINES|LOGNAME|MACHTYPE|OPTARG|OPTIND|PATH|PIPESTATUS|PPID|RANDOM|REPLY|SECONDS|TERM|USER)$/;

/** A variable that holds a wrapper or nothing, as in `$SUDO parted`. */
export const PREFIX =
  /^(?:\w*_)?(?:SUDO|DOAS|AS_?ROOT|FAKEROOT|ROOT_?CMD|GAINROOT|IONICE|NICE|DEBUGGER)(?:_?(?:CMD|COMMAND|BIN|PREFIX))?$/i;

/** What a script sets these to holds for all that it starts. */
export const SEARCH_PATH = /^(?:PATH|LD_LIBRARY_PATH)$/;
