package dev.nfork.examples.live;

import dev.nfork.internal.fixtures.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Hosts in network namespaces, joined by veth pairs, for tests of live NFs. A namespace has no
 * name, and lasts only as long as its processes: labs cannot clash, and closing one leaves nothing
 * behind. Its holder also ends by itself, should the JVM be killed.
 */
final class Lab implements AutoCloseable {
  private static final int MAX_LIFE_SECONDS = 900;
  private static final Duration GUEST_PATIENCE = Duration.ofMinutes(7);

  private final Path folder;
  private final List<Program> programs = new ArrayList<>();

  /** Skips the test if this machine cannot run it; in CI, fails it. */
  Lab(Path folder) throws IOException, InterruptedException {
    this.folder = folder;
    require(
        "PATH=$PATH:/sbin ldconfig -p | grep -q librte_ethdev", "needs DPDK: apt install dpdk-dev");
    requireTools("ip", "ethtool", "unshare", "nsenter");
    require("unshare --net ip link add type veth", "needs root, to make network namespaces");
  }

  void requireTools(String... tools) throws IOException, InterruptedException {
    for (String tool : tools) {
      require("command -v " + tool, "needs " + tool);
    }
  }

  /** A new namespace, with only its loopback interface. */
  Host host() throws IOException, InterruptedException {
    String script =
        "ip link set lo up; echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad; echo Ready $$; exec"
            + " sleep "
            + MAX_LIFE_SECONDS;
    Program holder = start(List.of("unshare", "--net", "sh", "-ec", script));
    holder.awaitLine("Ready");
    return new Host(Long.parseLong(holder.output().strip().substring("Ready ".length())));
  }

  /** Joins two hosts with a veth pair that is up, and has its default offloads. */
  void connect(Host one, String oneEnd, Host other, String otherEnd)
      throws IOException, InterruptedException {
    one.run(
        "ip link add %s type veth peer name %s netns %s".formatted(oneEnd, otherEnd, other.pid));
    one.run("ip link set " + oneEnd + " up");
    other.run("ip link set " + otherEnd + " up");
  }

  /** Makes a host a switch, with a kernel bridge named br0. */
  Host networkSwitch() throws IOException, InterruptedException {
    Host host = host();
    host.script("ip link add br0 type bridge; ip link set br0 up");
    return host;
  }

  /** Joins an interface of a host to a switch. */
  void plug(Host host, String end, Host networkSwitch) throws IOException, InterruptedException {
    String socket = "p" + programs.size();
    connect(host, end, networkSwitch, socket);
    networkSwitch.run("ip link set " + socket + " master br0");
  }

  @Override
  public void close() {
    programs.reversed().forEach(Program::kill);
  }

  private Program start(List<String> command) throws IOException {
    Program program = new Program(command, folder);
    programs.add(program);
    return program;
  }

  private void require(String script, String reason) throws IOException, InterruptedException {
    boolean met = start(List.of("sh", "-c", script)).awaitExit() == 0;

    Tools.require(met, reason);
  }

  static List<String> nfork() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String jar = Objects.requireNonNull(System.getProperty("nfork.jar"), "nfork.jar is not set");
    return List.of(java, "-jar", jar);
  }

  private static String resource(String name) {
    return Path.of("src/test/resources/live", name).toAbsolutePath().toString();
  }

  /** One namespace. Commands run in the lab's folder, split into words at spaces, with no shell. */
  final class Host {
    /** The process that holds the namespace. */
    private final long pid;

    private Host(long pid) {
      this.pid = pid;
    }

    /** Runs a command that must succeed, and returns its output. */
    String run(String command) throws IOException, InterruptedException {
      return start(command).awaitSuccess();
    }

    Program start(String command) throws IOException {
      return enter(List.of(), command);
    }

    /** Runs shell commands that must all succeed. */
    String script(String commands) throws IOException, InterruptedException {
      return Lab.this
          .start(List.of("nsenter", "--net", "--target", "" + pid, "sh", "-ec", commands))
          .awaitSuccess();
    }

    /** Gives eth0 an address, and a default route unless the gateway is empty. */
    void configure(String address, String gateway) throws IOException, InterruptedException {
      script(
          "ip addr add "
              + address
              + " dev eth0"
              + (gateway.isEmpty() ? "" : "; ip route add default via " + gateway));
    }

    /** Starts {@code web.py} with these arguments. */
    Program startWeb(String arguments) throws IOException, InterruptedException {
      return startScript("web.py", arguments);
    }

    /** The same for {@code talk.py}. */
    Program startTalk(String arguments) throws IOException, InterruptedException {
      return startScript("talk.py", arguments);
    }

    private Program startScript(String script, String arguments)
        throws IOException, InterruptedException {
      requireTools("python3", "curl");
      Program web = enter(List.of("python3", resource(script)), arguments);
      web.awaitLine(arguments.startsWith("serve") ? "Ready" : "before");
      return web;
    }

    /** Runs one transfer from this host, and returns the client's report. */
    String iperf(Host server, String address, String options)
        throws IOException, InterruptedException {
      requireTools("iperf3");
      Program sink = server.start("iperf3 --server --one-off --forceflush --bind " + address);
      sink.awaitLine("Server listening");
      String report = run("iperf3 --client " + address + " --connect-timeout 20000 " + options);
      sink.awaitSuccess();
      return report;
    }

    /**
     * Starts an NF on two workers, and waits until it is ready. It writes its counts to a new file.
     */
    RunningNf startNf(String arguments) throws IOException, InterruptedException {
      return startNf(arguments, 2);
    }

    RunningNf startNf(String arguments, int cores) throws IOException, InterruptedException {
      Path json = Files.createTempFile(folder, "counts", ".json");
      Program nf =
          startNfork("run " + arguments + " --cores " + cores + " --seconds 300 --json " + json);
      nf.awaitLine("Ready");
      return new RunningNf(nf, json);
    }

    /** Starts the examples jar, with no JVM flags. */
    Program startNfork(String arguments) throws IOException {
      return enter(nfork(), arguments);
    }

    /** Starts the examples jar in the emulated machine of {@code guest.sh}. */
    Program startGuest(String arguments) throws IOException, InterruptedException {
      requireTools("qemu-system-x86_64");
      require(
          "ls /boot/vmlinuz-*[0-9]-amd64 /dev/net/tun /sbin/modprobe /bin/busybox && ! ldd"
              + " /bin/busybox",
          "needs /dev/net/tun, and: apt install linux-image-amd64 busybox-static");
      List<String> command = new ArrayList<>(List.of("sh", resource("guest.sh")));
      command.addAll(nfork());
      return enter(command, arguments).withPatience(GUEST_PATIENCE);
    }

    /** Takes an interface from another host, as its eth0. */
    void adopt(Host owner, String name, int mtu) throws IOException, InterruptedException {
      owner.run("ip link set " + name + " netns " + pid);
      run("ip link set " + name + " name eth0 mtu " + mtu + " up");
    }

    private Program enter(List<String> first, String rest) throws IOException {
      List<String> command = new ArrayList<>(List.of("nsenter", "--net", "--target", "" + pid));
      command.addAll(first);
      command.addAll(List.of(rest.split(" ", -1)));
      return Lab.this.start(command);
    }
  }
}
