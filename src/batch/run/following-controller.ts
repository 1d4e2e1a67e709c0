/** A controller that also aborts when `leader` does. */
export class FollowingController extends AbortController {
  /** Aborts, and takes its listener off a leader that lives on. */
  readonly close: () => void;

  constructor(leader: AbortSignal | undefined) {
    super();
    this.close = () => {
      leader?.removeEventListener('abort', this.close);
      this.abort();
    };
    leader?.addEventListener('abort', this.close);
    if (leader?.aborted) this.close();
  }
}
