package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks an abstract accessor whose value is given at launch, with {@code --set name=value}. Its
 * Javadoc is the description that {@code describe} prints.
 *
 * <p>The type is {@code boolean}, {@code int}, {@code long}, {@code double}, {@code String}, an
 * enum, {@link java.time.Duration}, {@link IpAddress}, {@link Prefix}, {@link PacketRule}, or a
 * {@link java.util.List} of one of these, written with commas. A whole number may have a unit, as
 * in {@code 10k} or {@code 64KiB}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Setting {
  /** The default, as it would be written on the command line. */
  String value();

  /**
   * A port whose own address is the default, in a run that gives it an {@code --address}. The
   * {@link #value} must then be one address, which says the IP version.
   */
  String addressOf() default "";

  /**
   * Whether it can be changed while the NF runs. A handler sees wholly the old settings or wholly
   * the new. No constructor or field initialiser may read it: derive values from it in the {@link
   * ReloadHandler}.
   */
  boolean live() default false;

  /**
   * Whether its value is never shown or saved. Keep what is derived from it in a {@link
   * dev.nfork.state.SharedRef} that only the init and reload handlers set.
   */
  boolean secret() default false;
}
