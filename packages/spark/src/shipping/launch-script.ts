/** How a task's process is started, and ended. Settings reach it as files, never as shell text. */

export const LAUNCH_SCRIPT_FILE = 'launch.sh';
export const LAUNCH_OPTIONS_FILE = 'launch.json';
export const LAUNCHER_FILE = 'spark-task.cjs';
/** Node's path and then its options, one a line. */
export const NODE_COMMAND_FILE = 'node-command';

/** What the script prints if it cannot start Node. */
export const NO_NODE = 'FIRESTEEL_NO_NODE';

export interface LaunchOptions {
  /** The engine's path on the driver. */
  readonly engine: string;
  /** The name of the folder that archives are unpacked in. */
  readonly mirror: string;
  readonly nodeModules?: string;
}

/**
 * Spark notices that a task was cancelled only as it takes the next row for the script's input, and
 * it is then that it ends the script. So the input goes on with rows of padding, each as large as
 * Spark's buffer, which `watch` takes one at a time while the task runs. The pauses grow with the
 * task's age, to a sixteenth of it, so that these rows last for about a day.
 */
export const PADDING = { rows: 192, rowLength: 8192 };

/** How long the process of a young task may outlive its cancelled job. */
export const LINGER_MS = 750;

/** The shell that Spark starts reads this, with `archives` set. */
export const LAUNCH_SCRIPT = `
node=()
while IFS= read -r word; do node+=("$word"); done <${NODE_COMMAND_FILE}
if [[ ! -e node-checked ]]; then
  version=$("\${node[0]}" --version 2>&1)
  if [[ ! $version =~ ^v([2-9][0-9]|[0-9]{3})\\. ]]; then
    echo "${NO_NODE} on $HOSTNAME: $version" >&2
    cat >/dev/null
    exit 127
  fi
  : >node-checked
fi

scratch=task-$$-$RANDOM
watch() {
  local tick=0 due=0
  while sleep 0.25 && kill -0 $$; do
    [[ -e /proc/$PPID ]] || kill -0 $PPID || kill -KILL $$
    if [[ -d $scratch ]] && ((++tick >= due)); then
      read -r _
      ((due = tick + tick / 16))
    fi
  done
  kill -KILL -- -$$
  rm -rf "$scratch"
}
watch <&0 >/dev/null 2>&1 &

# In a process group of its own, so that the commands that a task starts end with it.
group=$(type -P setsid)
exec \${group:+"$group"} "\${node[@]}" ${LAUNCHER_FILE} "$archives" "$scratch" 3>&1 1>&2
`;

/** Spark puts a session's files in a folder that is named for it, within or at the working folder. */
export function launchCommand(serverSideId: string, archiveCount: number): string {
  const folder = serverSideId.replace(/[^\da-f-]/gi, '');
  return `cd ./${folder} 2>/dev/null; archives=${archiveCount}; . ./${LAUNCH_SCRIPT_FILE}`;
}
