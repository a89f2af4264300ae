package dev.nfork.testing;

import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.fingerprint.Watch;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.stored.Restorer;
import dev.nfork.internal.stored.StateFile;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.stored.StateWriter;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Handle;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.internal.worker.Tally;
import dev.nfork.internal.worker.Wiring;
import dev.nfork.internal.worker.Worker;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs an NF in a test: the real runtime on the test's own thread, with a clock that moves only
 * when the test says so. A method that runs handlers, and {@link #close}, throws {@link
 * AssertionError} if they have changed a constant, the NF's instance or a {@code SharedRef}'s
 * value.
 *
 * {@snippet :
 * try (NfTester nf = NfTester.of(Firewall.class).start()) {
 *   TestPacket query = TestPacket.udp("10.0.0.1", 1234, "192.0.2.7", 53);
 *   assertEquals(List.of("wan"), nf.receive("lan", query).ports());
 *   nf.advance(Duration.ofHours(1));
 *   assertEquals("no-session", nf.receive("wan", query.reply()).dropReason());
 * }
 * }
 */
public final class NfTester implements AutoCloseable {
  private final OffHeap memory = new OffHeap();
  private final List<Message> messages = new ArrayList<>();
  private final List<String> portNames;
  private final TestPorts ports;
  private final Wiring wiring;
  private final Worker<?> worker;
  private final Crew crew;
  private final Watch watch;
  private boolean exited;
  private boolean closed;

  /**
   * Begins to set up a test of a class marked {@link dev.nfork.NetworkFunction}. It throws if the
   * launcher would refuse the NF's code, in other jars too.
   */
  public static Builder of(Class<?> networkFunction) {
    for (Program program : ServiceLoader.load(Program.class, networkFunction.getClassLoader())) {
      if (program.declaration().type() == networkFunction) {
        Verifier.require(networkFunction);
        return new Builder(program);
      }
    }
    throw new IllegalArgumentException(
        networkFunction.getName()
            + " has not been through NFork's annotation processor: mark it @NetworkFunction, and"
            + " build with Maven or turn annotation processing on in the IDE");
  }

  private NfTester(RunPlan plan, long startNanos) {
    portNames = plan.ports();
    ports = new TestPorts(portNames, startNanos);
    watch = new Watch(plan.program());
    wiring = new Wiring(plan.observedBy(this::watched), ports, this::keep, memory);
    try {
      worker = Worker.create(wiring, 0);
      watch.addInstance(Handle.of(worker).instance());
      crew = new Crew(wiring, List.of(worker));
      worker.init(crew);
      failOn(watch.compareAll());
    } catch (RuntimeException | Error e) {
      free();
      throw e;
    }
  }

  private Observer watched(Core core) {
    watch.follow(core);
    return Observer.NONE;
  }

  private static void failOn(Optional<String> breach) {
    if (breach.isPresent()) {
      throw new AssertionError(
          "the NF is not safe on several cores: "
              + breach.get()
              + ". Keep what changes in a structure, and give a SharedRef only immutable values.");
    }
  }

  private boolean keep(Message message) {
    if (message instanceof Message.Failure) {
      System.err.println(MessageFormat.of(message));
    }
    return messages.add(message);
  }

  /**
   * Gives the NF a packet on a port, and says what became of it. For fragments that may have to
   * wait for others, give a list.
   */
  public Outcome receive(String port, TestPacket packet) {
    List<Outcome> outcomes = receive(port, List.of(packet));
    return outcomes.isEmpty() ? new Outcome(packet, List.of(), null) : outcomes.getFirst();
  }

  /**
   * Gives the NF packets that arrive together, and says what became of each, in the order in which
   * they were handled.
   */
  public List<Outcome> receive(String port, List<TestPacket> packets) {
    int index = indexOf(port);
    packets.forEach(packet -> ports.add(index, packet));
    settle();
    return take(ports.outcomes);
  }

  private int indexOf(String port) {
    return indexOf(port, portNames);
  }

  private static int indexOf(String port, List<String> portNames) {
    if (!portNames.contains(port)) {
      throw new IllegalArgumentException(Spelling.unknown("port", port, portNames));
    }
    return portNames.indexOf(port);
  }

  /**
   * Runs code on the NF's own instance as a handler would run, to read or set its aggregate state.
   * Return plain values, not state objects.
   *
   * {@snippet :
   * long flows = nf.call(AntiDdos.class, it -> it.counts().read().flows);
   * }
   */
  public <T, R extends @Nullable Object> R call(Class<T> networkFunction, Function<T, R> body) {
    settle();
    List<R> results = new ArrayList<>();
    watch.resume();
    watch.lendInstance();
    Handle.of(worker).call(instance -> results.add(body.apply(networkFunction.cast(instance))));
    failOn(watch.compareSome());
    return results.getLast();
  }

  /**
   * The state of the live set that a packet on a port would belong to, or null. Changing it has no
   * effect, and its holders are valid until the next packet.
   */
  public <S> @Nullable S stateOf(Class<S> stateClass, String port, TestPacket packet) {
    settle();
    return stateClass.cast(Handle.of(worker).stateOf(new Arrival(packet.bytes(), indexOf(port))));
  }

  /** How many packet sets are live. */
  public int liveSets() {
    return Handle.of(worker).liveSets();
  }

  /** Lets time pass. All that falls due happens in order: expiry and periodic handlers. */
  public void advance(Duration time) {
    if (time.isNegative()) {
      throw new IllegalArgumentException("time cannot go back");
    }
    ports.nowNanos += time.toNanos();
    settle();
  }

  /**
   * Changes a live setting, as {@code ctl set} does.
   *
   * @throws IllegalArgumentException with the reason, if the change is refused
   */
  public void set(String name, String value) {
    set(Map.of(name, value));
  }

  /**
   * The same for several, which change all together or not at all. A secret one can be among them.
   */
  public void set(Map<String, String> settings) {
    settle();
    try {
      crew.change(running -> running.withTexts(settings));
    } catch (UsageException refusal) {
      throw new IllegalArgumentException(refusal.getMessage(), refusal);
    }
    settle();
  }

  /**
   * Saves the state, as {@code ctl save} does, for another tester to {@linkplain Builder#state
   * start from}.
   */
  public void save(Path file) {
    settle();
    StateFile.write(file, out -> StateWriter.write(crew, out));
  }

  private void settle() {
    if (exited) {
      throw new IllegalStateException("the NF has exited");
    }
    watch.resume();
    while (worker.step() > 0) {}
    failOn(watch.compareSome());
  }

  /** The packets that handlers have made and sent since this was last called. */
  public List<Outcome> takeNewPackets() {
    return take(ports.newPackets);
  }

  /** The value of a counter of {@link dev.nfork.Context#count}. */
  public long counter(String name) {
    return Tally.of(wiring, List.of(worker), 0).counters().getOrDefault(name, 0L);
  }

  /** How many packets have been dropped for a reason. */
  public long dropped(String reason) {
    return Tally.of(wiring, List.of(worker), 0).dropped().getOrDefault(reason, 0L);
  }

  /** The lines logged so far. */
  public List<String> log() {
    return messagesOf(Message.Log.class).stream().map(Message.Log::text).toList();
  }

  /** The lines written so far to an output of {@link dev.nfork.Context#write}. */
  public List<String> output(String name) {
    return messagesOf(Message.Line.class).stream()
        .filter(line -> line.output().equals(name))
        .map(Message.Line::text)
        .toList();
  }

  /** The fields of each alert of this name so far: strings, longs and doubles. */
  public List<Map<String, Object>> alerts(String name) {
    return messagesOf(Message.Raised.class).stream()
        .filter(alert -> alert.name().equals(name))
        .map(alert -> Map.copyOf(alert.fields()))
        .toList();
  }

  /** Expires every set and runs the exit handler. What they did can still be inspected. */
  public void exit() {
    settle();
    exited = true;
    watch.resume();
    worker.expireAll();
    worker.exit();
    failOn(watch.compareAll());
  }

  /** Frees the NF's memory, without running any handler. */
  @Override
  public void close() {
    if (!closed) {
      free();
      watch.resume();
      failOn(watch.compareAll());
    }
  }

  private void free() {
    closed = true;
    exited = true;
    memory.close();
    ports.close();
  }

  private <T extends Message> List<T> messagesOf(Class<T> kind) {
    return messages.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  private static List<Outcome> take(List<Outcome> outcomes) {
    List<Outcome> taken = List.copyOf(outcomes);
    outcomes.clear();
    return taken;
  }

  /** What the command line would say. */
  public static final class Builder {
    private final Program program;
    private final Map<String, String> settings = new LinkedHashMap<>();
    private final Map<String, Integer> mtus = new LinkedHashMap<>();
    private List<String> ports;
    private @Nullable Path state;
    private int batch = RunPlan.DEFAULT_BATCH;

    /** It does not check the NF's code, so that NFork's own tests can run what it would refuse. */
    Builder(Program program) {
      this.program = program;
      List<String> declared = program.declaration().ports();
      ports = declared.isEmpty() ? List.of("lan", "wan") : declared;
    }

    /** As {@code --set name=value}. */
    public Builder set(String name, String value) {
      settings.put(name, value);
      return this;
    }

    /** Names the ports of an NF that does not name its own; by default, lan and wan. */
    public Builder ports(String... names) {
      if (!program.declaration().ports().isEmpty()) {
        throw new IllegalStateException("this NF names its own ports: " + ports);
      }
      ports = List.of(names).stream().distinct().sorted().toList();
      return this;
    }

    /** As {@code --mtu port=mtu}. Without it, a port takes packets of any length. */
    public Builder mtu(String port, int mtu) {
      mtus.put(port, mtu);
      return this;
    }

    /** As {@code --batch}, for packets that arrive together. */
    public Builder batch(int packets) {
      if (packets < 1) {
        throw new IllegalArgumentException("a batch has at least one packet");
      }
      batch = packets;
      return this;
    }

    /** Starts from a state file, which must exist. The clock goes on from when that was saved. */
    public Builder state(Path file) {
      state = file;
      return this;
    }

    /** Checks the settings, and runs the init and reload handlers. */
    public NfTester start() {
      RunPlan plan =
          new RunPlan(program, program.declaration().settings(settings), ports, 1, batch, 0, 0);
      mtus.forEach((port, mtu) -> plan.mtus().give(indexOf(port, ports), mtu));
      if (state == null) {
        return new NfTester(plan, TestPorts.START_NANOS);
      }
      try (Arena mapping = Arena.ofConfined()) {
        StateImage image = StateFile.read(state, mapping);
        Restorer restorer =
            new Restorer(
                "in " + state, warning -> System.err.println("nfork: warning: " + warning));
        return new NfTester(plan.with(restorer.from(image)), image.header().savedNanos());
      }
    }
  }
}
