/** The variables through which users choose programs. */
export const PREFERENCE =
  /^(?:\w*(?:EDITOR|PAGER|BROWSER|VIEWER|ASKPASS)|VISUAL|FCEDIT|TERMINAL|TERMCMD|MAILER|SHELL)$/;
