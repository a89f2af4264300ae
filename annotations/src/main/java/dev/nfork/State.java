package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class whose instances are the values of a structure. Assigning to a field is the write.
 *
 * <p>Fields are primitives, enums, or {@code final} holders that are changed in place: {@link
 * AddressHolder}, {@link Bytes}, {@link IntArray}, {@link LongArray}. A new value has what the
 * field initialisers give it, or zeros. An instance is valid until its handler returns.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface State {}
