package dev.nfork.spi;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a final class that an {@link dev.nfork.AggregateState} accessor can return. It has a public
 * constructor that takes a {@link Storage}, and is made once per core. Its fields are final: all
 * that changes is in {@link Records}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface Structure {
  /**
   * Its parameters besides {@code capacity}, each a positive whole number with its default, as in
   * {@code "depth=4"}. They are set at launch as {@code --set accessor.depth=5}.
   */
  String[] parameters() default {};
}
