/** A place in one of the user's files. Lines and columns count from 1. */
export interface SourceLocation {
  file: string;
  line: number;
  column: number;
  /** The line itself, where the file could be read. */
  text?: string;
}

/**
 * A failure with a known cause. Scripts branch on `code`, which reads `layer.problem` and never changes;
 * people read `message`, which names the cause and what to do.
 */
export class KabukiError extends Error {
  override readonly name = "KabukiError";
  readonly code: string;
  readonly location: SourceLocation | undefined;

  constructor(code: string, message: string, options: { location?: SourceLocation; cause?: unknown } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.location = options.location;
  }
}

/** Goes by name, since a user's graph file may carry its own copy of the class. */
export function isKabukiError(error: unknown): error is KabukiError {
  return error instanceof Error && error.name === "KabukiError" && "code" in error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function formatLocation({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}
