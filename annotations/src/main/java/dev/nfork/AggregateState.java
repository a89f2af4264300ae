package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks an abstract accessor that returns a structure from {@link dev.nfork.state}, which all cores
 * share. Each parameter can be changed at launch, as in {@code --set macs.capacity=1000000}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface AggregateState {
  /** Elements of a vector, entries of a map, or indexes of an allocator; 65,536 by default. */
  int capacity() default 0;

  /**
   * How long a map entry or an allocated index lives without a refresh, such as {@code "300s"}; for
   * ever by default.
   */
  String timeout() default "";

  /**
   * The least time between two refreshes that take effect; 0 by default. A refresh is a write, so a
   * longer interval means fewer conflicts, and an entry may expire that much early.
   */
  String refreshInterval() default "";

  /** How old the value that {@code Distributed.read()} gives may be; 0 by default. */
  String maxStaleness() default "";

  /** How many consecutive indexes of an allocator form a group; by default, all of them. */
  int groupSize() default 0;
}
