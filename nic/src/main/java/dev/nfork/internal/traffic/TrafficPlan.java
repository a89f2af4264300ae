package dev.nfork.internal.traffic;

import dev.nfork.Traffic;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.rss.RssFields;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What to generate.
 *
 * @param clientPort where clients' frames arrive, and those of even-numbered stations
 * @param serverPort where replies arrive, and the frames of odd-numbered stations
 * @param server the IPv4 address that all flows go to, or 0 for one each
 * @param scripts if given, the frames that each flow sends over and over, in place of the pattern's
 * @param zipf the exponent of the flows' popularity; 0 for uniform
 * @param newFlowEvery one frame in this many starts a new flow in place of an old one; 0 for none
 * @param rss what a NIC would hash for this NF
 * @param roams whether a frame may be sent by another core than the one that made it
 */
public record TrafficPlan(
    int cores,
    Traffic.Pattern pattern,
    boolean tcp,
    int clientPort,
    int serverPort,
    int server,
    int flows,
    double zipf,
    int newFlowEvery,
    @Nullable IntFunction<List<Arrival>> scripts,
    Shape shape,
    RssFields rss,
    boolean roams,
    Function<OffHeap, Router> routers) {
  public static final int MAX_FLOWS = 1 << 24;

  /** Says where RSS would put a frame. Each thread needs its own. */
  public interface Router {
    /** The core that owns the frame, or {@code anyCore} if it could go to any. */
    int coreOf(Frame frame, int anyCore);
  }

  public TrafficPlan withScripts(IntFunction<List<Arrival>> frames) {
    return new TrafficPlan(
        cores,
        Traffic.Pattern.ONE_WAY,
        tcp,
        clientPort,
        serverPort,
        server,
        flows,
        zipf,
        0,
        frames,
        shape,
        rss,
        roams,
        routers);
  }

  /** Whether the servers send too. Stations and scripts have their own replies. */
  boolean hasReplies() {
    return pattern == Traffic.Pattern.SESSIONS
        || (shape.bothWays() && pattern == Traffic.Pattern.ONE_WAY && scripts == null);
  }
}
