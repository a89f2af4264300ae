package dev.nfork;

import java.time.Duration;
import java.util.List;

/**
 * What a handler may ask of the runtime. Whatever it does here takes effect only when its
 * transaction commits. A context is valid until its handler returns.
 */
public interface Context {
  /**
   * Nanoseconds since 1970: the capture's time on a capture. It never steps back on one core, and
   * stands still during a handler.
   */
  long now();

  /** The number of ports. */
  int portCount();

  /**
   * Makes the packet's set live, and keeps its state. For an {@link InitPacketSetHandler}.
   *
   * @return false when the table is full
   */
  boolean register();

  /** Ends the packet's set after this handler. Its {@link ExpiredPacketSetHandler} runs next. */
  void close();

  /** Changes how long the packet's set lives without a packet, from now on. */
  void setIdleTimeout(Duration timeout);

  /** Whether the packet travels the same way as the first packet of its set. */
  boolean fromInitiator();

  /**
   * A new frame of zero bytes, 14 to 2,048 long, to fill and send. One handler may make 64.
   *
   * @throws IllegalStateException when there is no buffer for it
   */
  Packet newPacket(int length);

  /** A new packet with the same bytes. */
  Packet copy(Packet packet);

  /** Adds one to a counter, which the summary shows. Use a few constant names. */
  void count(String counter);

  /** Adds to a counter. */
  void count(String counter, long amount);

  /** Writes a line to the log. */
  void log(String line);

  /** Raises an alert, to which fields can be added. */
  Alert alert(String name);

  /**
   * Appends a line to a named output, which {@code --file name=PATH} sends to a file. Without that
   * option the line is discarded.
   */
  void write(String output, String line);

  /** 64 random bits, which are not fit for keys. A capture run draws the same ones every time. */
  long random();

  /** A random number from 0 to {@code bound - 1}. */
  int random(int bound);

  /**
   * For an {@link InitHandler}: the lines of a text file, such as a list of rules. It may be UTF-8
   * or UTF-16, with any line ends. A file that cannot be read stops the launch with a message.
   */
  List<String> readLines(String file);
}
