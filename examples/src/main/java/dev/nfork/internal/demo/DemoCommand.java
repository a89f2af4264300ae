package dev.nfork.internal.demo;

import dev.nfork.internal.launcher.ExtraCommand;
import dev.nfork.internal.launcher.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A first run that needs nothing: it makes a capture, and runs the firewall on it. */
@Command(name = "demo", description = "Run the firewall on two cores over a made-up capture.")
@SuppressWarnings("NullAway.Init") // picocli sets the field.
public final class DemoCommand implements ExtraCommand {
  @Spec CommandSpec spec;

  /** For {@link java.util.ServiceLoader}. */
  public DemoCommand() {}

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("nfork-demo-");
    Path capture = folder.resolve("office.pcap");
    DemoCapture.write(capture);
    String[] run = {
      "run",
      "firewall",
      "--cores",
      "2",
      "--in",
      capture.toString(),
      "--split",
      DemoCapture.OFFICE,
      "--out",
      "lan=" + folder.resolve("let-in.pcap")
    };
    String nfork = Main.invocation();
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        """
        In a made-up capture, an office visits %d web pages while a scanner outside sends %d probes.
        A stateful firewall, written as one sequential Java class, handles it on two cores:

          %s %s

        """,
        DemoCapture.VISITS, DemoCapture.PROBES, nfork, String.join(" ", run));
    out.flush();
    int code = Main.execute(run, out, spec.commandLine().getErr());
    if (code == CommandLine.ExitCode.OK) {
      out.printf(
          """

          "no-session" counts packets from outside that answered nothing from inside: the probes.
          Wireshark opens the capture, and what was let in: %s

          Next:
            %2$s new my-nf          write your own (docs/tutorial.md walks through it)
            %2$s bench firewall     see how fast it is
            %2$s list               see the other network functions
          """,
          folder, nfork);
      out.flush();
    }
    return code;
  }
}
