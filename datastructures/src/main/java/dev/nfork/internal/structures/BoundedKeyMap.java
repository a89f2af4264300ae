package dev.nfork.internal.structures;

import dev.nfork.ByteView;
import dev.nfork.internal.layout.Bounded;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.tx.Held;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A map whose key has {@link Bounded} parts, which follow its scalars. A look-up packs, hashes and
 * compares only the words that each part's length covers. In the packed key the others are stale,
 * and in an entry they are zero.
 *
 * <p>A part that is too long is packed as a length that no entry has, so only an insertion has to
 * look for it.
 */
public abstract class BoundedKeyMap<K, V> extends MapHandle<K, V> {
  private static final int TOO_LONG = -2;

  /** The first word of each part, and then the end of the last. */
  private final int[] starts;

  protected BoundedKeyMap(Core core, String name, int keyWords, Layout<V> layout, int... parts) {
    super(core, name, keyWords, layout);
    starts = Arrays.copyOf(parts, parts.length + 1);
    starts[parts.length] = keyWords;
  }

  /** This must be inlined into the handler, as its callers are, or a slice would be allocated. */
  protected final void pack(int start, int bound, boolean ignoreCase, @Nullable ByteView bytes) {
    int length = bytes == null ? Bounded.NULL : bytes.length();
    if (bytes == null || length > bound) {
      packLength(start, length > bound ? TOO_LONG : length, 0);
      return;
    }
    packLength(start, length, fold(ignoreCase, eightAt(bytes, 0, length)));
    int word = start + 1;
    for (int at = Long.BYTES - Bounded.LENGTH_BYTES; at < length; at += Long.BYTES) {
      setKeyWord(word++, fold(ignoreCase, eightAt(bytes, at, length)));
    }
  }

  /** The first is lowest, and those past the end are zero. */
  private static long eightAt(ByteView bytes, int at, int length) {
    if (length >= Long.BYTES) {
      int from = Math.min(at, length - Long.BYTES);
      return Long.reverseBytes(bytes.getLong(from)) >>> ((at - from) * Byte.SIZE);
    }
    long eight = 0;
    for (int i = length - 1; i >= at; i--) {
      eight = eight << Byte.SIZE | bytes.getUint8(i);
    }
    return eight;
  }

  protected final void pack(int start, int bound, boolean ignoreCase, @Nullable String text) {
    if (text == null) {
      packLength(start, Bounded.NULL, 0);
      return;
    }
    packLength(start, 0, 0);
    int end = Bounded.LENGTH_BYTES;
    long eight = 0;
    for (int i = 0; i < text.length(); ) {
      int point = text.codePointAt(i);
      i += Character.charCount(point);
      int encoded = Bounded.encode(point);
      do {
        if (end - Bounded.LENGTH_BYTES == bound) {
          packLength(start, TOO_LONG, 0);
          return;
        }
        eight |= (encoded & 0xFFL) << (end * Byte.SIZE);
        if (++end % Long.BYTES == 0) {
          setKeyWord(start + end / Long.BYTES - 1, fold(ignoreCase, eight));
          eight = 0;
        }
        encoded >>>= Byte.SIZE;
      } while (encoded != 0);
    }
    if (end % Long.BYTES != 0) {
      setKeyWord(start + end / Long.BYTES, fold(ignoreCase, eight));
    }
    setKeyWord(start, keyWord(start) | (end - Bounded.LENGTH_BYTES));
  }

  /** Starts a part, with the low four of the bytes. */
  private void packLength(int start, int length, long bytes) {
    setKeyWord(start, bytes << Integer.SIZE | Integer.toUnsignedLong(length));
    if (start == 0) {
      // The inline words always count, so none may be stale.
      setKeyWord(1, 0);
    }
  }

  private static long fold(boolean ignoreCase, long bytes) {
    return ignoreCase ? Bounded.lowerCase(bytes) : bytes;
  }

  /** A copy, which the handler may keep and change. */
  protected final @Nullable ByteView unpackBytes(int start) {
    return (int) keyWord(start) == Bounded.NULL ? null : ByteView.of(contents(start));
  }

  protected final @Nullable String unpackText(int start) {
    return (int) keyWord(start) == Bounded.NULL ? null : Bounded.decode(contents(start));
  }

  private byte[] contents(int start) {
    byte[] bytes = new byte[(int) keyWord(start)];
    for (int i = 0; i < bytes.length; i++) {
      int at = Bounded.LENGTH_BYTES + i;
      bytes[i] = (byte) (keyWord(start + at / Long.BYTES) >>> (at * Byte.SIZE));
    }
    return bytes;
  }

  // Each of the loops below goes through the scalars, as part -1, and then through each part.

  /** Where a part's words start, apart from the inline ones. */
  private int from(int part) {
    return part < 0 ? INLINE_WORDS : Math.max(INLINE_WORDS, starts[part]);
  }

  /** Where the words that count end in the packed key. */
  private int to(int part) {
    return part < 0 ? starts[0] : to(part, keyWord(starts[part]));
  }

  /** The first word may have been peeked at, and so hold any length. */
  private int to(int part, long firstWord) {
    int most = starts[part + 1] - starts[part];
    int length = Math.min(Math.max((int) firstWord, 0), most * Long.BYTES);
    return starts[part] + Math.min(Bounded.words(length), most);
  }

  @Override
  final long hashRest(long start) {
    long result = start;
    for (int part = -1; part < starts.length - 1; part++) {
      for (int i = from(part), end = to(part); i < end; i++) {
        result = mix(result, restWord(i));
      }
    }
    return result;
  }

  @Override
  final long hashOf(Held<?> entry) {
    long result = mix(entry.word(FIRST), entry.word(FIRST + 1));
    for (int part = -1; part < starts.length - 1; part++) {
      int end = part < 0 ? starts[0] : to(part, entry.word(FIRST + starts[part]));
      for (int i = from(part); i < end; i++) {
        result = mix(result, entry.word(FIRST + i));
      }
    }
    return result;
  }

  @Override
  final boolean restSeemsAt(long address) {
    for (int part = -1; part < starts.length - 1; part++) {
      for (int i = from(part), end = to(part); i < end; i++) {
        if (wordAt(address, FIRST + i) != restWord(i)) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  final boolean isIn(Held<?> entry) {
    for (int part = -1; part < starts.length - 1; part++) {
      for (int i = part < 0 ? 0 : starts[part], end = to(part); i < end; i++) {
        if (entry.word(FIRST + i) != keyWord(i)) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  final boolean fits() {
    for (int part = 0; part < starts.length - 1; part++) {
      if ((int) keyWord(starts[part]) == TOO_LONG) {
        return false;
      }
    }
    return true;
  }

  @Override
  final void writeTo(Held<?> entry) {
    for (int part = 0; part < starts.length - 1; part++) {
      for (int i = to(part); i < starts[part + 1]; i++) {
        setKeyWord(i, 0);
      }
    }
    super.writeTo(entry);
  }
}
