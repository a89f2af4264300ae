package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the handler for a packet whose set is not live. {@link Context#register} makes the set
 * live, and keeps its state. It may take the {@link Packet}, the new {@link PacketSetState}, the
 * {@link PacketSetKey} and the {@link Context}.
 *
 * <p>Without this handler, a set is registered on its first packet, which goes to the {@link
 * PacketHandler}, or is dropped as {@code table-full}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface InitPacketSetHandler {}
