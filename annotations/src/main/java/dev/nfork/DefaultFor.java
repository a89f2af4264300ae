package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a static method that computes the default of a structure's or the packet set's parameter
 * from settings. Its parameters are named and typed as the {@link Setting}s that it needs. An
 * {@link IllegalArgumentException} from it stops the launch with its message.
 *
 * {@snippet :
 * @DefaultFor("ports.capacity")
 * static int portCount(int firstPort, int lastPort) {
 *   return lastPort - firstPort + 1;
 * }
 * }
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface DefaultFor {
  /** The parameter, as {@code --set} names it. */
  String value();
}
