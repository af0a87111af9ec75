/** Completion for bash and zsh, made from the table of commands. It is static: a Tab does not start Node. */
import type { Command } from './command.js';

export function completionScript(commands: readonly Command[], shell: 'bash' | 'zsh'): string {
  const shown = commands.filter(({ hidden }) => !hidden);
  const optionsOf = ({ options }: Command): string[] =>
    Object.entries(options).flatMap(([name, { description }]) => {
      if (!description) return [];
      return description.includes(`--no-${name}`) ? [`--no-${name}`] : [`--${name}`];
    });
  return `${shell === 'zsh' ? 'autoload -U +X bashcompinit && bashcompinit\n' : ''}_reqprov() {
  local current=\${COMP_WORDS[COMP_CWORD]} choices
  case \${COMP_WORDS[COMP_CWORD-1]} in
    --format) choices='text json deb' ;;
    completion) choices='bash zsh' ;;
    *)
      if [ "$COMP_CWORD" -eq 1 ]; then
        choices='${shown.map(({ name }) => name).join(' ')} --help --version'
      elif [ "\${current#-}" != "$current" ]; then
        case \${COMP_WORDS[1]} in
${shown.map((command) => `          ${command.name}) choices='${[...optionsOf(command), '--help'].join(' ')}' ;;`).join('\n')}
        esac
      fi ;;
  esac
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -o default -F _reqprov reqprov`;
}
