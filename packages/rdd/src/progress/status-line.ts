const ERASE_LINE = '\r\x1b[K';

type Write = NodeJS.WriteStream['write'];

/**
 * The last line of a terminal, on standard error. While it is open it watches what else the process
 * writes there, so that it can get out of the way first.
 */
export class StatusLine {
  private isShown = false;
  /** Whether someone else's line is unfinished, as a prompt is. */
  private isOccupied = false;
  private readonly writeError = process.stderr.write.bind(process.stderr);
  private readonly restorers = [process.stdout, process.stderr]
    .filter((stream) => stream.isTTY)
    .map((stream) => this.watch(stream));

  constructor() {
    process.on('exit', this.erase);
  }

  /** The last column stays free, since writing there may start a new line. */
  get width(): number {
    return (process.stderr.columns || 80) - 1;
  }

  show(text: string): void {
    if (this.isOccupied) return;
    this.writeError(`${ERASE_LINE}${text}`);
    this.isShown = true;
  }

  readonly erase = (): void => {
    if (this.isShown) this.writeError(ERASE_LINE);
    this.isShown = false;
  };

  close(): void {
    this.erase();
    process.off('exit', this.erase);
    for (const restore of this.restorers) restore();
  }

  private watch(stream: NodeJS.WriteStream): () => void {
    const { write } = stream;
    const watched = (...args: Parameters<Write>): boolean => {
      const last = args[0]?.at?.(-1);
      this.erase();
      if (last !== undefined) this.isOccupied = last !== '\n' && last !== '\n'.charCodeAt(0);
      return write.apply(stream, args);
    };
    stream.write = watched as Write;
    return () => {
      // If someone has wrapped ours in turn, it stays, and only passes writes on.
      if (stream.write === watched) stream.write = write;
    };
  }
}
