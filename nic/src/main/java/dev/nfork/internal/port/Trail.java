package dev.nfork.internal.port;

/** The bits of {@link Frame#trail}. A new frame starts with those of its cause. */
public final class Trail {
  /** It came in at the chain's wan. It is the lowest bit, and so that port's number. */
  public static final int FROM_WAN = 1;

  /** It is on its way from wan to lan. */
  public static final int INBOUND = 1 << 1;

  /** It has come from another stage. */
  public static final int PASSED = 1 << 2;

  /** A stage has made it. */
  public static final int MADE = 1 << 3;

  public static final int HAS_VIA = 1 << 4;

  /** The unit of a byte that holds the stage it is in. */
  public static final int STAGE = 1 << 8;

  /** The unit of the rest, which counts how often it has changed its direction. */
  public static final int TURN = 1 << 16;

  /** Enough for any answer to an answer, and a bound on what a loop that multiplies can make. */
  public static final int MAX_TURNS = 12;

  private Trail() {}

  /** That of a frame that arrives at one of the chain's ports. */
  public static int start(int port) {
    return port * (FROM_WAN | INBOUND);
  }

  public static int stageOf(int trail) {
    return trail / STAGE & 0xFF;
  }

  public static int withStage(int trail, int stage) {
    return (trail & ~(0xFF * STAGE)) | stage * STAGE;
  }

  /** Whether it may not turn again. */
  public static boolean isSpent(int trail) {
    return trail >= MAX_TURNS * TURN;
  }
}
