package dev.nfork.examples.loadbalancer;

import dev.nfork.AddressHolder;
import dev.nfork.IpAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which backends are healthy, and the look-up table over those (Eisenbud and others, NSDI 2016,
 * section 3.4). Its hashes have no secret, so that all instances agree.
 *
 * @param edition one more than that of the table before it
 * @param backends sorted
 * @param table a character for each slot, which names a backend by its position. Unlike an array, a
 *     string can be saved
 */
record Maglev(int edition, List<IpAddress> backends, List<Boolean> healthy, String table) {
  private static final char FIRST = '0';

  /** At least one backend is healthy. */
  static Maglev after(
      @Nullable Maglev last, List<IpAddress> backends, List<Boolean> healthy, int size) {
    char[] table = new char[size];
    int[] positions = new int[backends.size()];
    int[] skips = new int[backends.size()];
    for (int i = 0; i < backends.size(); i++) {
      long name = digest(backends.get(i));
      positions[i] = (int) Long.remainderUnsigned(mix(name + 1), size);
      skips[i] = (int) Long.remainderUnsigned(mix(name + 2), size - 1) + 1;
    }
    boolean[] taken = new boolean[size];
    for (int filled = 0, i = 0; filled < size; i = (i + 1) % backends.size()) {
      if (healthy.get(i)) {
        while (taken[positions[i]]) {
          positions[i] = (positions[i] + skips[i]) % size;
        }
        taken[positions[i]] = true;
        table[positions[i]] = (char) (FIRST + i);
        filled++;
      }
    }
    return new Maglev(last == null ? 1 : last.edition + 1, backends, healthy, new String(table));
  }

  /** Its position, or -1 if it has been removed. */
  int indexOf(AddressHolder backend) {
    for (int low = 0, high = backends.size() - 1; low <= high; ) {
      int middle = (low + high) >>> 1;
      int order = backends.get(middle).compareTo(backend.get());
      if (order == 0) {
        return middle;
      }
      low = order < 0 ? middle + 1 : low;
      high = order < 0 ? high : middle - 1;
    }
    return -1;
  }

  IpAddress backendOf(IpAddress client, int clientPort, int servicePort, int protocol) {
    long flow = mix(digest(client) + ((long) clientPort << 24 | servicePort << 8 | protocol));
    return backends.get(
        table.charAt((int) Math.unsignedMultiplyHigh(flow, table.length())) - FIRST);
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
