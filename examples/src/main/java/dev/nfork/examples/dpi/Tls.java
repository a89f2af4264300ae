package dev.nfork.examples.dpi;

import dev.nfork.ByteView;
import dev.nfork.examples.text.Span;

/** The first record of a TLS connection (RFC 8446). */
final class Tls {
  private static final int RECORD_HEADER = 5;
  private static final int HANDSHAKE = 22;

  /** After the record's header, the handshake's, the version and the random bytes. */
  private static final int SESSION_ID = RECORD_HEADER + 4 + 2 + 32;

  private Tls() {}

  static boolean isRecord(ByteView bytes) {
    return bytes.length() > RECORD_HEADER
        && bytes.getUint8(0) >= 20
        && bytes.getUint8(0) <= 23
        && bytes.getUint8(1) == 3
        && bytes.getUint8(2) <= 4
        && bytes.getUint16(3) <= (1 << 14) + 2048;
  }

  static boolean isClientHello(ByteView bytes) {
    return isRecord(bytes) && bytes.getUint8(0) == HANDSHAKE && bytes.getUint8(RECORD_HEADER) == 1;
  }

  static int recordLength(ByteView bytes) {
    return RECORD_HEADER + bytes.getUint16(3);
  }

  /** The {@link Span} of the server's name (RFC 6066) among the first bytes of a ClientHello. */
  static long serverName(ByteView hello, int end) {
    int at = skip(hello, skip(hello, skip(hello, SESSION_ID, 1, end), 2, end), 1, end) + 2;
    for (; at + 9 <= end; at = skip(hello, at + 2, 2, end)) {
      if (hello.getUint16(at) == 0) {
        int nameEnd = at + 9 + hello.getUint16(at + 7);
        return nameEnd <= end ? Span.of(at + 9, nameEnd) : Span.NONE;
      }
    }
    return Span.NONE;
  }

  /** Past a vector whose length takes one or two bytes. */
  private static int skip(ByteView bytes, int at, int lengthBytes, int end) {
    return at + lengthBytes > end
        ? end
        : at + lengthBytes + (lengthBytes == 1 ? bytes.getUint8(at) : bytes.getUint16(at));
  }
}
