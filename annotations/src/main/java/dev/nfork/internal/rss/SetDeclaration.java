package dev.nfork.internal.rss;

import dev.nfork.Field;
import dev.nfork.Protocol;
import java.util.List;

/** One {@link dev.nfork.PacketSet} annotation, without the values that are per NF. */
public record SetDeclaration(
    List<Field> fields,
    List<String> ports,
    List<Protocol> protocols,
    boolean symmetric,
    boolean icmpErrors) {
  private static final List<Field> SOURCES = List.of(Field.SRC_MAC, Field.SRC_IP, Field.SRC_PORT);
  private static final List<Field> DESTINATIONS =
      List.of(Field.DST_MAC, Field.DST_IP, Field.DST_PORT);

  public boolean appliesOn(String port) {
    return ports.isEmpty() || ports.contains(port);
  }

  /** Whether the destination is always the first of a key's two sides. */
  public boolean isDestinationFirst() {
    for (Field field : fields) {
      if (SOURCES.contains(field) || DESTINATIONS.contains(field)) {
        return !symmetric && DESTINATIONS.contains(field);
      }
    }
    return false;
  }
}
