package dev.nfork.internal.sets;

import dev.nfork.PacketSetKey;
import dev.nfork.internal.layout.View;

/**
 * One handler's use of a packet set: the key, a copy of the state, and what the handler asked for.
 * The table changes only when the visit {@linkplain PacketSets#commit commits}. A worker has one
 * per packet of a burst.
 */
public final class Visit<S> extends SetKey {
  static final long KEEP_DEADLINE = -1;

  final View<S> view;
  private final S state;
  private final KeyFields fields;

  long hash;

  /** The address of the set's entry, or 0. Before the look-up it is a guess. */
  long entry;

  long nowNanos;

  /** The timeout that the handler set, or 0, or {@link #KEEP_DEADLINE}. */
  long newTimeoutNanos;

  boolean registered;
  boolean closed;

  Visit(SetRules rules, View<S> view) {
    super(rules);
    this.view = view;
    this.state = view.value();
    this.fields = new KeyFields(rules, this);
  }

  /** Forgets what an earlier handler asked for. */
  void start(long nowNanos) {
    this.nowNanos = nowNanos;
    newTimeoutNanos = 0;
    registered = false;
    closed = false;
  }

  /** The key as a handler sees it. */
  public PacketSetKey fields() {
    return fields;
  }

  public S state() {
    return state;
  }

  /** Whether the set was live before this handler. */
  public boolean isLive() {
    return entry != 0;
  }

  /** Whether the handler has closed a set that is live or that it registered. */
  public boolean isClosed() {
    return closed && (registered || isLive());
  }

  /** False means that the two packets are in different sets. */
  public boolean mayShareSetWith(Visit<S> other) {
    return hash == other.hash && !other.isOrphan();
  }

  public void close() {
    closed = true;
  }

  public boolean hasNewTimeout() {
    return newTimeoutNanos > 0;
  }

  public void setTimeoutNanos(long nanos) {
    newTimeoutNanos = nanos;
  }

  public void keepDeadline() {
    newTimeoutNanos = KEEP_DEADLINE;
  }

  /** Whether the packet goes the way that the set's first did. */
  public boolean fromInitiator() {
    return ((firstMeta() ^ meta) & SetKey.REVERSED) == 0;
  }

  int firstMeta() {
    return isLive() ? SetTable.meta(entry) : meta;
  }

  /** The same for all the packets of a set, in one run. */
  public long keyHash() {
    return hash;
  }

  /** The key's fields and their values, for people. */
  public String describeKey() {
    return fields.describe();
  }

  /** What the handler did to the set itself, for people. */
  public String describeFate() {
    return (registered ? ", registered" : isLive() ? "" : ", not registered")
        + (isClosed() ? ", closed" : "");
  }
}
