/** A model's state could not be saved or compared, or failed the rollback check. */
export class StateFault extends Error {
  constructor(
    readonly model: number,
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}
