package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks {@code static void name(V total, V part)}, which adds one core's part of a {@link
 * dev.nfork.state.Distributed} to the total. The total starts as a new {@code V}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Merge {
  /** The name of the structure's accessor. */
  String value();
}
