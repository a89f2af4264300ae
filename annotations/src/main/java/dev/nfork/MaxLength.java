package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Bounds a {@link String} or a {@link ByteView} in the key of a {@link dev.nfork.state.SharedMap}.
 * The map compares it by its contents, and keeps a copy of them.
 *
 * {@snippet :
 * record Name(@MaxLength(value = 255, ignoreCase = true) ByteView labels) {}
 *
 * boolean isBlocked = blocked().get(new Name(packet.payload().slice(12, length))) != null;
 * }
 *
 * <p>A key that is too long is never in the map: {@code get} and {@code put} give null, and {@code
 * remove} and {@code refresh} give false. Null is a value like any other, and differs from empty.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.FIELD, ElementType.RECORD_COMPONENT})
public @interface MaxLength {
  /** The most bytes, from 1 to 4,096; of UTF-8, for text. Every entry has room for them. */
  int value();

  /**
   * Whether A to Z equal a to z, as in DNS (RFC 4343). No other letters are changed. The map then
   * keeps the key, and gives it back, in lower case.
   */
  boolean ignoreCase() default false;
}
