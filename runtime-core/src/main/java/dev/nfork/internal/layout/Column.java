package dev.nfork.internal.layout;

import dev.nfork.internal.memory.Memory;
import java.util.List;

/**
 * One field of a key or of a state class, and where its bits are. The components are keys of a
 * state file's header, so none may be renamed.
 *
 * @param bit where it starts, counted from the lowest bit of the first byte. No scalar spans two
 *     words, and all else starts on one
 * @param size the bits of a scalar or an address; the capacity of a holder; the most bytes of a
 *     bounded part
 * @param constants an enum's, which are stored as 1 and up, with 0 for null
 */
public record Column(String name, Type type, long bit, int size, List<String> constants) {
  public enum Type {
    BOOLEAN,
    BYTE,
    SHORT,
    CHAR,
    INT,
    FLOAT,
    LONG,
    DOUBLE,
    ENUM,
    /** An {@code int} that is an address. */
    IPV4,
    /** A {@code long} that is an Ethernet address. */
    MAC,
    /** The high half, and then the low. */
    ADDRESS,
    /** A length of four bytes, and then the bytes. */
    BYTES,
    INTS,
    LONGS,
    /** A key's {@code String}. This and those below are {@link Bounded}. */
    TEXT,
    CASELESS_TEXT,
    /** A key's {@code ByteView}. */
    OCTETS,
    CASELESS_OCTETS;

    /** The type that it is, however it is shown. */
    public Type stored() {
      return switch (this) {
        case IPV4 -> INT;
        case MAC -> LONG;
        case CASELESS_TEXT -> TEXT;
        case CASELESS_OCTETS -> OCTETS;
        default -> this;
      };
    }

    public boolean isBounded() {
      return stored() == TEXT || stored() == OCTETS;
    }

    /** Whether A to Z are stored as a to z. */
    public boolean ignoresCase() {
      return this == CASELESS_TEXT || this == CASELESS_OCTETS;
    }

    public boolean isHolder() {
      return this == BYTES || this == INTS || this == LONGS;
    }
  }

  public Column {
    constants = List.copyOf(constants);
  }

  public static Column of(String name, Type type, long bit, int size, String... constants) {
    return new Column(name, type, bit, size, List.of(constants));
  }

  /** The bits that it takes. */
  public long width() {
    return switch (type) {
      case BYTES, TEXT, CASELESS_TEXT, OCTETS, CASELESS_OCTETS ->
          Integer.SIZE + (long) size * Byte.SIZE;
      case INTS -> (long) size * Integer.SIZE;
      case LONGS -> (long) size * Long.SIZE;
      default -> size;
    };
  }

  /** The word in which it starts, given the address of its key or value. */
  public long start(long base) {
    return base + bit / Long.SIZE * Long.BYTES;
  }

  /** A scalar's bits, with no sign extended. */
  public long read(long base) {
    return Memory.getLong(start(base)) >>> bit & -1L >>> -size;
  }

  /** Sets a scalar that is 0. */
  public void write(long base, long bits) {
    Memory.putLong(start(base), Memory.getLong(start(base)) | (bits & -1L >>> -size) << bit);
  }
}
