package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a handler that runs on one core once per period. An NF may have several. It may take the
 * {@link Context}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface PeriodicHandler {
  /** The period, such as {@code "1s"}, set at launch as {@code methodName.period}. */
  String value();
}
