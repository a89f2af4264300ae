package dev.nfork;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Describes the built-in traffic that suits an NF, for {@code bench} and the other commands that
 * need no capture. Without it, flows go one way, on the port and with the protocol of the first
 * {@link PacketSet}, or else as UDP into port 0.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface Traffic {
  /** Who talks to whom. */
  Pattern pattern() default Pattern.ONE_WAY;

  /** The port on which clients' packets arrive; by default, as without this annotation. */
  String port() default "";

  /** TCP or UDP; by default, as without this annotation. */
  Protocol[] protocol() default {};

  /**
   * The name of an {@link IpAddress} setting that all flows go to; by default each has a server of
   * its own.
   */
  String server() default "";

  /**
   * What the two ends of each flow say, over and over: {@code "> text"} from the client, {@code "<
   * text"} from the server, a byte per character. {@code {flow}} stands for the flow's number, in
   * eight digits. Over TCP, a handshake comes first and a close last. With messages, {@code
   * pattern}, {@code server} and {@code newFlowEvery} do not apply.
   */
  String[] messages() default {};

  /** The servers' port, for flows with {@link #messages}. */
  int serverPort() default 80;

  /** One packet in this many starts a new flow in place of an old one; none by default. */
  int newFlowEvery() default 0;

  /**
   * Settings under which the NF forwards all of this traffic, each as {@code name=value}. A value
   * may be {@code {flows}}, the number of flows.
   */
  String[] settings() default {};

  /**
   * Marks a static method that takes the {@code int} number of flows, and returns the value that a
   * setting should have for built-in traffic.
   */
  @Documented
  @Retention(RetentionPolicy.CLASS)
  @Target(ElementType.METHOD)
  @interface Setting {
    /** The setting's name. */
    String value();
  }

  /** Who talks to whom. */
  enum Pattern {
    /** Each flow is a client that sends to a server. */
    ONE_WAY,
    /** The servers answer too, on the next port. */
    SESSIONS,
    /** Each flow is an Ethernet station that sends to a station on the other of two ports. */
    STATIONS
  }
}
