package dev.nfork.examples.text;

import dev.nfork.ByteView;
import dev.nfork.IpAddress;
import org.jspecify.annotations.Nullable;

/**
 * A DNS message (RFC 1035) that fills a view from some start. A position of {@link #BROKEN} stays
 * so.
 */
public final class Dns {
  public static final int PORT = 53;
  public static final int BROKEN = -1;

  private static final int HEADER_BYTES = 12;
  private static final int RECORD_BYTES = 10;
  private static final int TYPE_A = 1;
  private static final int TYPE_AAAA = 28;

  private Dns() {}

  /** Whether the counts fit the records, which end where the view does. */
  public static boolean isWellFormed(ByteView view, int start) {
    int at = firstAnswer(view, start);
    if (at == BROKEN || (view.getUint8(start + 2) >> 3 & 0xF) > 5) {
      return false;
    }
    int records =
        view.getUint16(start + 6) + view.getUint16(start + 8) + view.getUint16(start + 10);
    for (int i = 0; i < records && at != BROKEN; i++) {
      at = nextRecord(view, at);
    }
    return at == view.length() && at > start + HEADER_BYTES;
  }

  public static boolean isResponse(ByteView view, int start) {
    return start + HEADER_BYTES <= view.length() && view.getUint8(start + 2) >= 0x80;
  }

  public static int answerCount(ByteView view, int start) {
    return view.getUint16(start + 6);
  }

  /** The {@link Span} of the first name, as it is on the wire. */
  public static long firstName(ByteView view, int start) {
    return Span.of(
        start + HEADER_BYTES,
        Math.max(start + HEADER_BYTES, afterName(view, start + HEADER_BYTES)));
  }

  /** Where the questions end. */
  public static int firstAnswer(ByteView view, int start) {
    int at = start + HEADER_BYTES <= view.length() ? start + HEADER_BYTES : BROKEN;
    for (int i = 0; at != BROKEN && i < view.getUint16(start + 4); i++) {
      at = afterName(view, at);
      at = at != BROKEN && at + 4 <= view.length() ? at + 4 : BROKEN;
    }
    return at;
  }

  public static int nextRecord(ByteView view, int record) {
    int fixed = afterName(view, record);
    if (fixed == BROKEN || fixed + RECORD_BYTES > view.length()) {
      return BROKEN;
    }
    int end = fixed + RECORD_BYTES + view.getUint16(fixed + 8);
    return end <= view.length() ? end : BROKEN;
  }

  /** The address in a whole record, or null if it is of another type. */
  public static @Nullable IpAddress address(ByteView view, int record) {
    int fixed = afterName(view, record);
    int type = view.getUint16(fixed);
    int length = view.getUint16(fixed + 8);
    int data = fixed + RECORD_BYTES;
    if (type == TYPE_A && length == 4) {
      return IpAddress.ipv4(view.getInt(data));
    }
    return type == TYPE_AAAA && length == 16
        ? new IpAddress(view.getLong(data), view.getLong(data + 8))
        : null;
  }

  /** A pointer ends a name, and is not followed. */
  private static int afterName(ByteView view, int name) {
    for (int at = name; at != BROKEN && at < view.length(); at += view.getUint8(at) + 1) {
      int label = view.getUint8(at);
      if (label == 0 || label >= 0x40) {
        return label == 0 ? at + 1 : label >= 0xC0 && at + 2 <= view.length() ? at + 2 : BROKEN;
      }
    }
    return BROKEN;
  }
}
