/** One way for a user of a timer to be served. */
export interface Placement {
  timer: number;
  channels: readonly number[];
  /** How the timer must count. Users share a timer only if this is equal. */
  timebase: string;
}

/** Each user's placements, best first. */
export type Choices<P extends Placement> = readonly (readonly P[])[];

interface Open<P> {
  user: number;
  left: readonly P[];
}

export function clash(a: Placement, b: Placement): boolean {
  return (
    a.timer === b.timer &&
    (a.timebase !== b.timebase || a.channels.some((channel) => b.channels.includes(channel)))
  );
}

/** Groups that have no timer in common, so that a dead end in one is not searched again for each choice in another. */
function independent<P extends Placement>(open: Open<P>[]): Open<P>[][] {
  const rest = new Set(open);
  const groups: Open<P>[][] = [];
  for (const seed of rest) {
    const group = [seed];
    rest.delete(seed);
    for (const { left } of group) {
      for (const other of rest) {
        if (!other.left.some(({ timer }) => left.some((own) => own.timer === timer))) continue;
        group.push(other);
        rest.delete(other);
      }
    }
    groups.push(group);
  }
  return groups;
}

function search<P extends Placement>(open: Open<P>[], found: P[], started: readonly number[]): boolean {
  return independent(open).every((group) => {
    const tightest = group.reduce((best, next) => (next.left.length < best.left.length ? next : best));
    // Joining a timer that already runs leaves more of them free.
    const joins = (placement: P): number => Number(started.includes(placement.timer));
    return tightest.left
      .toSorted((a, b) => joins(b) - joins(a))
      .some((placement) => {
        found[tightest.user] = placement;
        const others = group
          .filter((other) => other !== tightest)
          .map(({ user, left }) => ({ user, left: left.filter((other) => !clash(placement, other)) }));
        return (
          others.every(({ left }) => left.length) && search(others, found, [...started, placement.timer])
        );
      });
  });
}

/** A placement for every user with no clash, whenever there is one. */
export function allocate<P extends Placement>(choices: Choices<P>): P[] | undefined {
  const found: P[] = [];
  const open = choices.map((left, user) => ({ user, left }));
  return search(open, found, []) ? found : undefined;
}

/** As `allocate`, but each user in turn keeps the timer that it has, unless the rest then have no way. */
export function allocateKeeping<P extends Placement>(
  choices: Choices<P>,
  current: readonly (number | undefined)[],
): P[] | undefined {
  let best = allocate(choices);
  let narrowed = choices;
  for (const [user, timer] of current.entries()) {
    if (!best || timer === undefined) continue;
    const trial = narrowed.with(user, narrowed[user]?.filter((choice) => choice.timer === timer) ?? []);
    const found: P[] | undefined = best[user]?.timer === timer ? best : allocate(trial);
    if (found) [best, narrowed] = [found, trial];
  }
  return best;
}

/** Of users who cannot all be served: some who cannot, though they could without any one of them. */
export function contenders(choices: Choices<Placement>): number[] {
  let users = [...choices.keys()];
  for (const user of users.toReversed()) {
    const without = users.filter((other) => other !== user);
    if (!allocate(without.map((other) => choices[other] ?? []))) users = without;
  }
  return users;
}
