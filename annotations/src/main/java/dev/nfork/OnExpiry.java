package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the method that is told when something in a structure times out, in the transaction that
 * removes it. For an {@link dev.nfork.state.Allocator} it takes the {@code int} index; for a {@link
 * dev.nfork.state.SharedMap}, the key, the value or both. It may also take the {@link Context}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface OnExpiry {
  /** The name of the structure's accessor. */
  String value();
}
