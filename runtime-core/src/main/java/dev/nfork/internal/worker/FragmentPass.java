package dev.nfork.internal.worker;

import dev.nfork.internal.port.Queues;
import dev.nfork.internal.reassembly.Joiner;
import org.jspecify.annotations.Nullable;

/** What an NF has asked to be done with fragments before its handlers: to join or follow them. */
final class FragmentPass {
  private final Burst<?> burst;
  private final @Nullable Joiner joiner;
  private final @Nullable Fragments follower;

  private FragmentPass(Wiring wiring, Queues queues, Burst<?> burst, Counts counts) {
    this.burst = burst;
    joiner = wiring.reassembly == null ? null : new Joiner(wiring.reassembly, queues, counts::drop);
    follower =
        wiring.declaration.followsFragments()
            ? new Fragments(queues, burst, counts, wiring.shared)
            : null;
  }

  /** Null if the NF takes fragments as they come. */
  static @Nullable FragmentPass of(Wiring wiring, Queues queues, Burst<?> burst, Counts counts) {
    return wiring.reassembly != null || wiring.declaration.followsFragments()
        ? new FragmentPass(wiring, queues, burst, counts)
        : null;
  }

  /** Takes a parsed burst, and returns how many packets stay, which are now first in it. */
  int sift(int count, long clockNanos) {
    int left = joiner == null ? count : burst.keep(joiner.sift(burst.packets, count, clockNanos));
    return follower == null ? left : follower.follow(left, clockNanos);
  }

  /** Null unless the NF follows fragments. */
  @Nullable RecentDatagrams datagrams() {
    return follower == null ? null : follower.datagrams;
  }

  /** Fills the burst with fragments that need wait no longer, and returns how many. */
  int takeReady() {
    return follower == null ? 0 : follower.takeReady();
  }

  /** Drops the fragments that have waited too long by then. */
  void expire(long nowNanos) {
    if (joiner != null) {
      joiner.expire(nowNanos);
    }
    if (follower != null) {
      follower.expire(nowNanos);
    }
  }
}
