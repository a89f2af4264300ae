package dev.nfork.internal.program;

import dev.nfork.Context;
import dev.nfork.Packet;
import dev.nfork.PacketSetKey;
import dev.nfork.internal.layout.Layout;

/**
 * One core's instance of an NF, behind fixed signatures. The worker calls each inside a
 * transaction. Generated code overrides those that the NF has.
 *
 * @param <S> the packet-set state, or {@code Object}
 */
public interface Handlers<S> {
  /** The layout of the packet-set state, or {@link Layout#NONE}. */
  Layout<S> setLayout();

  /** The NF's own object, for a test to call. */
  Object instance();

  default void init(Context context) {}

  default void reload(Context context) {}

  default void exit(Context context) {}

  default void firstPacket(Packet packet, S state, PacketSetKey key, Context context) {
    if (context.register()) {
      packet(packet, state, key, context);
    } else {
      packet.drop("table-full");
    }
  }

  default void packet(Packet packet, S state, PacketSetKey key, Context context) {}

  default void expired(S state, PacketSetKey key, Context context) {}

  default void orphan(Packet packet, Context context) {}

  default boolean hasPrefetch() {
    return false;
  }

  default void prefetch(Packet packet) {}

  /** Runs the handler at this position in {@link Declaration#periodic}. */
  default void periodic(int index, Context context) {}
}
