package dev.nfork.internal.standby;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.peer.Parcels;
import dev.nfork.internal.text.UsageException;
import org.jspecify.annotations.Nullable;

/**
 * The standby's side of one session. A snapshot goes to a new mirror, which replaces the last only
 * once it is whole.
 */
final class Follower implements AutoCloseable {
  private final Replica replica;
  private final Parcels out;
  private final Freshness freshness;
  private final Notices notices;
  private @Nullable Mirror mirror;

  /** Whether the mirror is the replica's. */
  private boolean isWhole;

  /** It belongs to the next epoch. */
  private Protocol.@Nullable Description change;

  Follower(Replica replica, Parcels out, Freshness freshness, Notices notices) {
    this.replica = replica;
    this.out = out;
    this.freshness = freshness;
    this.notices = notices;
  }

  /** Throws {@link IllegalArgumentException} for a parcel that makes no sense. */
  void read(int kind, long address, long bytes, long nowNanos) {
    if (kind == Protocol.SNAPSHOT) {
      begin(Parcels.parse(Protocol.Description.class, address, bytes));
    } else if (mirror == null) {
      // The active side has yet to hear the refusal.
    } else if (kind == Protocol.ROWS && !isWhole) {
      mirror.apply(address, bytes);
    } else if (kind == Protocol.CHANGE) {
      change = Parcels.parse(Protocol.Description.class, address, bytes);
    } else if (kind == Protocol.EPOCH && bytes >= Protocol.EPOCH_HEAD_BYTES) {
      applyEpoch(mirror, address, bytes, nowNanos);
    } else {
      throw new IllegalArgumentException("it has sent a parcel of kind " + kind + " out of turn");
    }
  }

  private void begin(Protocol.Description all) {
    close();
    try {
      replica.check(all.header());
      mirror = new Mirror(all);
      freshness.beginSnapshot();
    } catch (UsageException e) {
      freshness.lose();
      notices.trouble(String.valueOf(e.getMessage()));
      out.add(Protocol.REFUSAL, new Protocol.Refusal(String.valueOf(e.getMessage())));
    }
  }

  private void applyEpoch(Mirror target, long head, long bytes, long nowNanos) {
    target.apply(head + Protocol.EPOCH_HEAD_BYTES, bytes - Protocol.EPOCH_HEAD_BYTES);
    target.setTime(Memory.getLong(head + Protocol.NOW), nowNanos);
    if (change != null) {
      target.describe(change);
      if (isWhole && !change.settings().isEmpty()) {
        replica.adoptSettings(target);
      }
      change = null;
    }
    if (!isWhole && Memory.getLong(head + Protocol.IS_WHOLE) != 0) {
      isWhole = true;
      replica.replaceWith(target);
    }
    if (isWhole) {
      if (freshness.reach(nowNanos - Memory.getLong(head + Protocol.TRANSIT))) {
        notices.inSync("this standby is in sync");
      }
      out.begin(Protocol.APPLIED);
      Memory.putLong(out.bytes().claim(Long.BYTES), Memory.getLong(head + Protocol.STAMP));
      out.end();
    }
  }

  /** Gives up a mirror that is not whole. */
  @Override
  public void close() {
    if (mirror != null && !isWhole) {
      mirror.close();
    }
    mirror = null;
    change = null;
    isWhole = false;
  }
}
