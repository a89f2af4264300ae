package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the handler that runs once for each registered set, when it has been idle, has been closed,
 * or the NF exits. It may take the {@link PacketSetState}, the {@link PacketSetKey} and the {@link
 * Context}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface ExpiredPacketSetHandler {}
