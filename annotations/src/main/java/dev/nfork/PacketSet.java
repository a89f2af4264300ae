package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Groups packets that agree on some header fields. One core handles all of a set's packets, in
 * arrival order, so its {@link PacketSetState} is never shared. Other packets are orphans.
 *
 * <p>Repeat the annotation for different fields on different ports; the first that matches a packet
 * applies. Declarations share their sets if they list the same fields, or the same with source and
 * destination exchanged and the exchanged field first: {@code SRC_IP} on one port and {@code
 * DST_IP} on another give one set per host.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
@Repeatable(PacketSet.List.class)
public @interface PacketSet {
  /**
   * The fields that identify a set. A packet that lacks one of them is an orphan. With none, which
   * needs {@link #ports}, all packets there are one set.
   */
  Field[] fields();

  /** The ports on which this declaration applies; all of them by default. */
  String[] ports() default {};

  /** The protocols to which it applies; by default, all that have the fields. */
  Protocol[] protocols() default {};

  /**
   * Whether both directions are one set. Each source field then needs its destination field. {@link
   * Context#fromInitiator} tells the directions apart.
   */
  boolean symmetric() default false;

  /**
   * Whether an ICMP error goes to the {@link PacketHandler} of the live set that a reply to the
   * quoted packet would belong to. It does not restart the set's timeout. With no such set, it is
   * an orphan.
   */
  boolean icmpErrors() default false;

  /**
   * How long a set lives without a packet, such as {@code "30s"}; 60 s by default. There is one
   * value per NF, set at launch as {@code packetSet.idleTimeout}.
   */
  String idleTimeout() default "";

  /**
   * How many sets can be live; 65,536 by default. There is one value per NF, set at launch as
   * {@code packetSet.capacity}. Each core holds its share, with a margin for uneven hashing.
   */
  int capacity() default 0;

  /** Holds repeated declarations. */
  @Documented
  @Retention(RetentionPolicy.CLASS)
  @Target(ElementType.TYPE)
  @interface List {
    /** The declarations, in order. */
    PacketSet[] value();
  }
}
