package dev.nfork.internal.effects;

/** Takes committed messages from every core. */
public interface MessageSink {
  /** Returns false if the message was lost because too many are waiting. */
  boolean offer(Message message);

  /** Whether it wants a {@link Message.Dropped} for each drop. */
  default boolean keepsDrops() {
    return false;
  }
}
