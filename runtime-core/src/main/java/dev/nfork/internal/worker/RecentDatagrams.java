package dev.nfork.internal.worker;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.packet.DatagramKey;
import dev.nfork.internal.packet.PacketBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The fragmented datagrams that one core saw last. The oldest makes way, whatever the hash. */
final class RecentDatagrams {
  static final class Datagram {
    private final long[] key = new long[DatagramKey.WORDS];
    private int chain = NONE;
    private int next = NONE;

    /** Tells it from earlier datagrams that had this object. */
    long serial;

    long deadlineNanos;
    boolean hasFirst;
    long ports;
    int waiting;
  }

  private static final int CAPACITY = 4096;
  private static final int NONE = -1;

  private final Datagram[] ring =
      Stream.generate(Datagram::new).limit(CAPACITY).toArray(Datagram[]::new);
  private final int[] chains = new int[2 * CAPACITY];
  private final long[] key = new long[DatagramKey.WORDS];
  private final KeyedHash hash;
  private long added;

  RecentDatagrams(KeyedHash hash) {
    this.hash = hash;
    Arrays.fill(chains, NONE);
  }

  /** A fragment's datagram, which is new and has the deadline given unless one is live. */
  Datagram of(PacketBuffer fragment, long nowNanos, long deadlineNanos) {
    int chain = (int) KeyedHash.reduce(DatagramKey.read(fragment, key, hash), chains.length);
    for (int at = chains[chain]; at != NONE; at = ring[at].next) {
      if (ring[at].deadlineNanos > nowNanos && Arrays.equals(ring[at].key, key)) {
        return ring[at];
      }
    }
    return add(chain, deadlineNanos);
  }

  /** Each whose first fragment has come: its key, its ports and its deadline. */
  Stream<List<Long>> followed(long nowNanos) {
    return Stream.of(ring)
        .filter(each -> each.hasFirst && each.deadlineNanos > nowNanos)
        .map(
            each ->
                LongStream.concat(
                        LongStream.of(each.key), LongStream.of(each.ports, each.deadlineNanos))
                    .boxed()
                    .toList());
  }

  /** Takes one of those from another run. */
  void follow(List<Long> words) {
    Arrays.setAll(key, words::get);
    Datagram datagram =
        add((int) KeyedHash.reduce(DatagramKey.hash(key, hash), chains.length), words.getLast());
    datagram.hasFirst = true;
    datagram.ports = words.get(DatagramKey.WORDS);
  }

  private Datagram add(int chain, long deadlineNanos) {
    int index = (int) (added++ % CAPACITY);
    Datagram datagram = ring[index];
    if (datagram.chain != NONE) {
      unchainOldest(index, datagram.chain);
    }
    System.arraycopy(key, 0, datagram.key, 0, DatagramKey.WORDS);
    datagram.chain = chain;
    datagram.next = chains[chain];
    chains[chain] = index;
    datagram.serial = added;
    datagram.deadlineNanos = deadlineNanos;
    datagram.hasFirst = false;
    datagram.waiting = 0;
    return datagram;
  }

  /** The oldest is the last of its chain. */
  private void unchainOldest(int index, int chain) {
    if (chains[chain] == index) {
      chains[chain] = NONE;
      return;
    }
    int before = chains[chain];
    while (ring[before].next != index) {
      before = ring[before].next;
    }
    ring[before].next = NONE;
  }
}
