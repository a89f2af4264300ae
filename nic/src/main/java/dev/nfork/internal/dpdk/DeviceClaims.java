package dev.nfork.internal.dpdk;

import dev.nfork.internal.host.Claims;
import dev.nfork.internal.text.UsageException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps a second instance off a device. Two on one interface would each forward every frame, and on
 * a PCI NIC the second would reset it under the first.
 */
final class DeviceClaims implements AutoCloseable {
  private final Claims interfaces = new Claims(Claims.Kind.INTERFACE);
  private final Claims nics = new Claims(Claims.Kind.PCI_DEVICE);

  private final long predecessor;

  private DeviceClaims(long predecessor) {
    this.predecessor = predecessor;
  }

  /**
   * Claims all of the devices, or none.
   *
   * @throws UsageException if another instance has one, and is not the process with this id
   */
  static DeviceClaims take(List<DeviceName> names, long predecessor) {
    DeviceClaims claims = new DeviceClaims(predecessor);
    try {
      claims.takeEach(names);
      return claims;
    } catch (RuntimeException e) {
      claims.close();
      throw e;
    }
  }

  /** Throws as {@link #take} would, but claims nothing, and so keeps no other instance out. */
  static void check(List<DeviceName> names, long predecessor) {
    try (DeviceClaims claims = new DeviceClaims(predecessor)) {
      claims.forEach(
          names, (kind, number, name) -> refuseIfHeld(claims.rivals(kind, number), name));
    }
  }

  private void takeEach(List<DeviceName> names) {
    forEach(names, (kind, number, name) -> refuseIfHeld(takeUnlessHeld(kind, number), name));
  }

  private interface Visitor {
    void visit(Claims kind, long number, String name);
  }

  private void forEach(List<DeviceName> names, Visitor visitor) {
    Map<Integer, String> seen = new HashMap<>();
    for (DeviceName name : names) {
      int index = Netlink.indexOf(name.interfaceName());
      if (name.kind() == DeviceName.Kind.PCI) {
        visitor.visit(nics, numberOf(name.name()), name.name());
      } else if (index != 0) {
        String other = seen.put(index, name.interfaceName());
        if (other != null && name.kind() != DeviceName.Kind.VIRTUAL) {
          throw new UsageException(
              "%s and %s are one interface. Give each port a device of its own."
                  .formatted(other, name.interfaceName()));
        }
        visitor.visit(interfaces, index, name.interfaceName());
      }
    }
  }

  /** Returns the other holders, if it gave way to any. */
  private List<Long> takeUnlessHeld(Claims claims, long number) {
    return claims.inTurn(
        () -> {
          // In this order, no two can both find it free, even out of turn.
          claims.take(number);
          List<Long> others = rivals(claims, number);
          if (!others.isEmpty()) {
            claims.release(number);
          }
          return others;
        });
  }

  private List<Long> rivals(Claims claims, long number) {
    return claims.otherHolders(number).stream().filter(pid -> pid != predecessor).toList();
  }

  private static void refuseIfHeld(List<Long> holders, String name) {
    if (!holders.isEmpty()) {
      throw new UsageException(
          ("%s is in use by another NFork instance (process %d). Stop that one, replace it with"
                  + " `--take-over`, or give this one another device.")
              .formatted(name, holders.getFirst()));
    }
  }

  /** Of an address such as {@code 0000:3b:00.1}. */
  private static long numberOf(String address) {
    String[] parts = address.split("[:.]", -1);
    return (Long.parseLong(parts[0], 16) & 0xFF_FFFF) << 16
        | Long.parseLong(parts[1], 16) << 8
        | Long.parseLong(parts[2], 16) << 3
        | Long.parseLong(parts[3], 16);
  }

  /** Claims an interface that has appeared since, and says whether it was free. */
  boolean takeInterface(int index) {
    return takeUnlessHeld(interfaces, index).isEmpty();
  }

  void releaseInterface(int index) {
    interfaces.release(index);
  }

  @Override
  public void close() {
    interfaces.close();
    nics.close();
  }
}
