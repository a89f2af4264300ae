package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the handler that derives state from the {@linkplain Setting#live live} settings, and checks
 * them. It runs at launch, after the {@link InitHandler} and any restored state, and then once for
 * each change. It may take the {@link Context}, and may do what an init handler may.
 *
 * <p>It sees the new settings, and commits with them. An {@link IllegalArgumentException} from it
 * refuses the change with its message. Packets go on meanwhile, but from its first use of a
 * structure it holds off the writers of what it has used, so do slow work first.
 *
 * {@snippet :
 * @ReloadHandler
 * void rebuild() {
 *   blocked().set(Set.copyOf(blockList()));
 * }
 * }
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface ReloadHandler {}
