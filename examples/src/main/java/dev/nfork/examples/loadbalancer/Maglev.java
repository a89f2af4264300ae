package dev.nfork.examples.loadbalancer;

import dev.nfork.IpAddress;
import java.util.Arrays;
import java.util.List;

/**
 * Which backends are healthy, and the look-up table over those (Eisenbud and others, NSDI 2016,
 * section 3.4). Immutable. Its hashes have no secret, so that all instances agree.
 */
final class Maglev {
  private final boolean[] healthy;
  private final char[] table;

  /** The backends are sorted, and at least one is healthy. */
  Maglev(List<IpAddress> backends, boolean[] healthy, int size) {
    this.healthy = healthy.clone();
    table = new char[size];
    int[] positions = new int[backends.size()];
    int[] skips = new int[backends.size()];
    for (int i = 0; i < backends.size(); i++) {
      long name = digest(backends.get(i));
      positions[i] = (int) Long.remainderUnsigned(mix(name + 1), size);
      skips[i] = (int) Long.remainderUnsigned(mix(name + 2), size - 1) + 1;
    }
    boolean[] taken = new boolean[size];
    for (int filled = 0, i = 0; filled < size; i = (i + 1) % backends.size()) {
      if (healthy[i]) {
        while (taken[positions[i]]) {
          positions[i] = (positions[i] + skips[i]) % size;
        }
        taken[positions[i]] = true;
        table[positions[i]] = (char) i;
        filled++;
      }
    }
  }

  boolean isHealthy(int backend) {
    return healthy[backend];
  }

  boolean has(boolean[] health) {
    return Arrays.equals(healthy, health);
  }

  int backendOf(IpAddress client, int clientPort, int servicePort, int protocol) {
    long flow = mix(digest(client) + ((long) clientPort << 24 | servicePort << 8 | protocol));
    return table[(int) Math.unsignedMultiplyHigh(flow, table.length)];
  }

  private static long digest(IpAddress address) {
    return mix(mix(address.high()) + address.low());
  }

  /** The finaliser of SplitMix64. */
  private static long mix(long value) {
    long bits = (value ^ value >>> 30) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ bits >>> 27) * 0x94D049BB133111EBL;
    return bits ^ bits >>> 31;
  }
}
