package dev.nfork.testing;

import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.fingerprint.Watch;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.stored.Restorer;
import dev.nfork.internal.stored.StateFile;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.stored.StateWriter;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Handle;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.internal.worker.Worker;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.Arena;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Function;
import java.util.stream.IntStream;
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
  private final Line line;
  private final Lane lane;
  private final List<Worker<?>> workers;
  private final Crew crew;

  /** By stage. */
  private final List<Watch> watches;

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

  /**
   * The same for an NF or a chain by its name, as on the command line: {@code "quota,nat"}. In a
   * chain, settings, counters and drop reasons carry the stage's name.
   */
  public static Builder named(String name) {
    try {
      return new Builder(
          Catalog.find(name, Catalog.byName(Thread.currentThread().getContextClassLoader())));
    } catch (UsageException refusal) {
      throw new IllegalArgumentException(refusal.getMessage(), refusal);
    }
  }

  private NfTester(RunPlan plan, long startNanos) {
    portNames = plan.ports();
    List<Member> members = Member.allOf(plan.program());
    ports = new TestPorts(portNames, members.stream().map(Member::place).toList(), startNanos);
    watches = members.stream().map(member -> new Watch(member.program())).toList();
    line = new Line(plan.observedBy(this::watched), ports, this::keep, memory);
    try {
      crew = line.openAll();
      lane = line.lane(0);
      workers = line.workersOn(0);
      for (int stage = 0; stage < workers.size(); stage++) {
        watches.get(stage).addInstance(Handle.of(workers.get(stage)).instance());
      }
      crew.init();
      check(Watch::compareAll);
    } catch (RuntimeException | Error e) {
      free();
      throw e;
    }
  }

  private Observer watched(Core core) {
    watches.get(core.place().index()).follow(core);
    return Observer.NONE;
  }

  private void check(Function<Watch, Optional<String>> comparison) {
    watches.forEach(watch -> failOn(comparison.apply(watch)));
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
   * Return plain values, not state objects. In a chain, it is the first stage of that class.
   *
   * {@snippet :
   * long flows = nf.call(AntiDdos.class, it -> it.counts().read().flows);
   * }
   *
   * <p>Inside an assertion, use {@linkplain #call(Function, Object...) the other form}.
   */
  public <T, R extends @Nullable Object> R call(Class<T> networkFunction, Function<T, R> body) {
    settle();
    List<R> results = new ArrayList<>();
    int stage =
        IntStream.range(0, workers.size())
            .filter(i -> networkFunction.isInstance(Handle.of(workers.get(i)).instance()))
            .findFirst()
            .orElse(0);
    watches.forEach(Watch::resume);
    watches.get(stage).lendInstance();
    Handle.of(workers.get(stage))
        .call(instance -> results.add(body.apply(networkFunction.cast(instance))));
    check(Watch::compareSome);
    if (workers.size() > 1) {
      // It may have sent a packet to another stage.
      settle();
    }
    return results.getLast();
  }

  /**
   * The same, with the NF's class as the type of the lambda's parameter. Java looks at the result
   * of such a lambda before it chooses among the overloads of {@code assertEquals} or {@code
   * assertThat}, so this form can be their argument.
   *
   * {@snippet :
   * assertEquals(1L, nf.call((AntiDdos it) -> it.counts().read().flows));
   * }
   *
   * @param none leave this out: the compiler then passes an empty array of the NF's class
   */
  @SafeVarargs
  @SuppressWarnings({"unchecked", "varargs"}) // Only the array's class is used.
  public final <T, R extends @Nullable Object> R call(Function<T, R> body, T... none) {
    if (none.length > 0) {
      throw new IllegalArgumentException("call takes nothing after the lambda");
    }
    return call((Class<T>) none.getClass().getComponentType(), body);
  }

  /**
   * The state of the live set that a packet on a port would belong to, or null. Changing it has no
   * effect, and its holders are valid until the next packet. In a chain, give the packet as it
   * reaches the stage.
   */
  public <S> @Nullable S stateOf(Class<S> stateClass, String port, TestPacket packet) {
    settle();
    for (Worker<?> worker : workers) {
      Handle<?> handle = Handle.of(worker);
      Object state =
          handle.stateOf(new Arrival(packet.bytes(), indexOf(port) ^ handle.core().place().flip()));
      if (workers.size() == 1 || stateClass.isInstance(state)) {
        return stateClass.cast(state);
      }
    }
    return null;
  }

  /** How many packet sets are live. */
  public int liveSets() {
    return workers.stream().mapToInt(worker -> Handle.of(worker).liveSets()).sum();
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
    watches.forEach(Watch::resume);
    while (lane.step() > 0) {}
    check(Watch::compareSome);
  }

  /** The packets that handlers have made and sent since this was last called. */
  public List<Outcome> takeNewPackets() {
    return take(ports.newPackets);
  }

  /** The value of a counter of {@link dev.nfork.Context#count}. */
  public long counter(String name) {
    return line.summary(0).counters().getOrDefault(name, 0L);
  }

  /** How many packets have been dropped for a reason. */
  public long dropped(String reason) {
    return line.summary(0).dropped().getOrDefault(reason, 0L);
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

  /** All that {@code --file} would have of an output so far: its bytes, and any lines in UTF-8. */
  public byte[] outputBytes(String name) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (Message message : messages) {
      if (message instanceof Message.Data data && data.output().equals(name)) {
        file.writeBytes(data.bytes());
      } else if (message instanceof Message.Line text && text.output().equals(name)) {
        file.writeBytes((text.text() + "\n").getBytes(StandardCharsets.UTF_8));
      }
    }
    return file.toByteArray();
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
    watches.forEach(Watch::resume);
    for (int round = 0; round < Run.EXPIRY_ROUNDS; round++) {
      lane.expireAll();
    }
    lane.exit();
    check(Watch::compareAll);
  }

  /** Frees the NF's memory, without running any handler. */
  @Override
  public void close() {
    if (!closed) {
      free();
      watches.forEach(Watch::resume);
      check(Watch::compareAll);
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
