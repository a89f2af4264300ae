package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test with a lab of its own. */
abstract class LiveTest {
  @TempDir Path folder;
  @AutoClose Lab lab;

  Lab.Host client;
  Lab.Host middle;
  Lab.Host server;

  @BeforeEach
  final void openLab() throws Exception {
    lab = new Lab(folder);
    lab.requireTools("ping");
    client = lab.host();
    middle = lab.host();
    server = lab.host();
  }

  /** The client's eth0 to the middle's lan0, and the server's eth0 to its wan0. */
  final void wireInLine() throws Exception {
    lab.connect(client, "eth0", middle, "lan0");
    lab.connect(server, "eth0", middle, "wan0");
  }

  /** Runs a command that must succeed, on a socket in the lab's folder. */
  final String ctl(String socket, String words) {
    Cli run = Cli.run("ctl %s %s", folder.resolve(socket), words);
    assertThat(run.code()).as(run.err()).isZero();
    return run.out();
  }

  /** With a deadline, ping fails unless it gets as many replies as the count. */
  static String ping(Lab.Host from, String arguments) throws Exception {
    String report = from.run("ping -n -c 3 -i 0.05 -w 20 " + arguments);
    assertThat(report).doesNotContain("DUP!", "wrong data");
    return report;
  }

  static void assertNoAnswer(Lab.Host from, String address) throws Exception {
    assertThat(from.start("ping -n -c 2 -i 0.05 -W 0.5 " + address).awaitExit()).isEqualTo(1);
  }
}
