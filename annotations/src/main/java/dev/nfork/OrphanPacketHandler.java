package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the handler for a packet in no set, which is every packet when there is no {@link
 * PacketSet}. It may take the {@link Packet} and the {@link Context}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface OrphanPacketHandler {}
